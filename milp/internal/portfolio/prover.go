package portfolio

import (
	"slices"

	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/branching"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

// prover is the member that raises the lower bound.
type prover struct {
	*solver
	*branching.Searcher
	resolution int64
	stride     float64 // from the bound to the next tree's target, as a part of the makespan
	lastTree   int64   // its work
	standing   *standing
	warm       *subproblem.Node // the last root, for its weights and columns
}

func (s *solver) prove(meter *workshare.Meter, stream uint64) {
	p := &prover{solver: s, standing: s.standing(meter).yieldToThresholds(), Searcher: s.newSearcher(meter, stream), warm: &subproblem.Node{Weights: slices.Clone(s.pricing.Costs)}}
	if s.suitsRanges() && !s.quickLP() { // one root can take seconds, which the pivot tree may use better
		meter.Steer(p.standing.share)
	}
	for p.refine(); meter.Spend(1000); {
		l := p.raiseAtRoot()
		if l == nil {
			return
		}
		p.publish(l, nil)
		if p.coarseGap() {
			p.refine()
			continue
		}
		if hopeless := p.branch(l); hopeless {
			if p.Model.Exact {
				p.holder.Notice("the search for a better bound has reached its size limit; only the schedule can still improve")
				return
			}
			p.refine()
		}
	}
}

// jobsPerMachine is rounded up.
func (s *solver) jobsPerMachine() int64 {
	return int64(s.problem.Jobs+s.problem.Machines-1) / int64(s.problem.Machines)
}

// refine moves to the first model, or to a finer one.
func (p *prover) refine() {
	const (
		cheapCells = 16 << 20 // a round of pricing in about two milliseconds
		finest     = 1 << 19
		fewJobs    = 20 // so few have few subsets, whatever their numbers
	)
	_, makespan := p.holder.Bracket()
	capacities := p.problem.Capacities(makespan)
	switch first := max(1024, 128*p.jobsPerMachine()); {
	case p.resolution == 0:
		p.resolution = first
	case p.resolution == first && p.tightRoot(): // a finer model makes these knapsacks little slower, and each costs a root
		p.resolution *= 32
	default:
		p.resolution *= 4
	}
	var cells float64
	for _, capacity := range capacities {
		cells += float64(float64(capacity) * float64(p.problem.Jobs) * float64(1+min(int64(p.problem.Gamma), 2*p.jobsPerMachine())))
	}
	resolution := p.resolution
	if cells < cheapCells || resolution > finest || p.problem.Jobs <= fewJobs {
		resolution = 0
	}
	p.Model = subproblem.NewModel(p.problem, capacities, resolution, p.Meter)
	p.warm = &subproblem.Node{Weights: p.warm.Weights, Width: p.warm.Width, Columns: slices.Clone(p.warm.Columns)}
	for i := range p.warm.Columns { // the order of the jobs depends on the rounding
		c := &p.warm.Columns[i]
		c.Jobs = slices.Clone(c.Jobs)
		p.Model.Types[c.Kind].Sort(c.Jobs)
	}
}

// rounding is about the part of the makespan that the model's coarseness hides.
func (p *prover) rounding() float64 {
	if p.Model.Exact {
		return 0
	}
	return float64(p.jobsPerMachine()) / float64(p.resolution)
}

// coarseGap reports whether the model's rounding is a large part of the gap.
func (p *prover) coarseGap() bool {
	if !p.quickLP() { // a finer root then gains more than a tree
		return p.gap() < 12*p.rounding()
	}
	return p.gap() < 4*p.rounding()
}

// tightRoot reports whether there are few machines with many jobs each. The root
// LP is then often all but the optimum, and its time goes into the knapsacks.
func (s *solver) tightRoot() bool { return s.quickLP() && s.suitsRanges() }
