package portfolio

import (
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/bounding"
	"github.com/robsched/robsched/milp/internal/branching"
	"github.com/robsched/robsched/milp/internal/subproblem"
	"github.com/robsched/robsched/verify"
)

// prover is the member that raises the lower bound.
type prover struct {
	*solver
	*branching.Searcher
	resolution int64
	stride     float64 // from the bound to the next tree's target, as a part of the makespan
	lastTree   int     // its nodes
	standing   *standing
	warm       *subproblem.Node // the last root, for its weights and columns
}

func (s *solver) prove(meter *workshare.Meter, stream uint64) {
	p := &prover{solver: s, standing: s.standing(meter).yieldToThresholds(), Searcher: s.newSearcher(meter, stream), warm: &subproblem.Node{Weights: slices.Clone(s.pricing.Costs)}}
	if s.suitsRanges() && !s.quickLP() { // one root can take seconds, which the pivot tree may use better
		meter.Steer(p.standing.share)
		if s.suitsAssigning() { // its first steps would earn it turns, but only repeat the pivot tree's
			p.standing.fix(leastShare)
		}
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

// raiseAtRoot raises the bound with the root LP for as long as that works, and
// returns the lowest makespan at which it did not. It returns nil if the run is over.
func (p *prover) raiseAtRoot() *frontier {
	var best *frontier
	// Refuting is quick until the LP is nearly tight, and its work carries over, so the steps are short.
	longestStep := 0.004                  // as a part of the bound
	stride, growth := 0.12, 1.0           // as parts of the gap
	if p.suitsBeliefs() && !p.quickLP() { // one step too far takes the whole time
		longestStep /= 2
	}
	if p.tightRoot() {
		stride, growth = 0.25, 2.5
	}
	leap := 0.0       // by how much of itself the bound seems able to rise
	var spare float64 // the part of the machines that the frontier's LP leaves idle
	for {
		bound, ceiling := p.holder.Bracket()
		if bound.Cmp(ceiling) >= 0 || !p.Meter.Spend(int64(5000*len(p.problem.Types))) {
			return nil
		}
		if p.tightRoot() && best != nil && p.coarseGap() {
			return best
		}
		if p.tightRoot() && p.gap() < p.rounding() {
			p.refine()
			continue
		}
		part := stride
		if best != nil && best.target.Cmp(ceiling) < 0 {
			ceiling, part = best.target, 0.4
			const closeEnough = 2e-5 // a finer bound is left to the tree
			if (robsched.Progress{Makespan: ceiling, LowerBound: bound}).Gap() < closeEnough {
				return best
			}
		}
		gap := robsched.Progress{Makespan: ceiling, LowerBound: bound}.Gap()
		if best == nil {
			part = min(part, longestStep/gap)
		}
		if best != nil && p.tightRoot() { // a tree will do better than a bisection, so one refutation is enough
			part, leap = max(0, 1-1.3*spare/gap), 0
		}
		if !p.quickLP() && leap > longestStep/8 { // the LP can take seconds, so the weights first give all that they can
			part = 0
		}
		target := p.problem.Between(bound, ceiling, max(part, min(0.7, leap/gap)))
		capacities := p.Model.Widened(p.problem.Capacities(target))
		v := p.solveRoot(capacities)
		switch leap = 0; {
		case v == bounding.Stopped:
			return nil
		case v.Refuted():
			if stride = min(stride*growth, 0.999); v == bounding.Outweighed && p.Holding > 0 {
				leap = (p.LastRatio() - 1) / 2
			}
			p.raise(refutation{bound: p.problem.Beyond(capacities), model: p.Model, proof: &branching.Proof{Steps: []verify.Step{p.ClosingStep(v)}}})
		default:
			best = &frontier{target: target, model: p.Model, root: p.warm, bounded: v == bounding.Undecided}
			spare = max(0, 1-p.Stretch)
			p.Round(p.suggest)
			p.publish(best, nil)
		}
		if p.account(v.Refuted()); p.tightRoot() {
			p.Meter.SetShare(3) // no other member can help with the root, so it keeps a core
		}
		if v == bounding.Unbounded || v.Refuted() && best != nil && p.tightRoot() { // a lower target would hardly shrink the knapsack
			return best
		}
	}
}

func (p *prover) solveRoot(capacities []int64) bounding.Verdict {
	p.Capacities = p.Model.Scaled(capacities)
	root := subproblem.RootNode(p.Model, capacities, p.warm)
	if weights := p.weights.Swap(nil); weights != nil && !p.quickLP() {
		root.Weights, root.Step = *weights, 0.004
	}
	if !p.Enter(root) {
		return bounding.Overloaded
	}
	p.warm, p.Solution = root, p.Solution[:0]
	if len(p.Free) == 0 {
		return bounding.Undecided
	}
	v := p.Bound(bounding.RootAccuracy)
	weights := slices.Clone(root.Weights)
	p.rootWeights.Store(&weights)
	return v
}
