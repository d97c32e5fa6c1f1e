package exact

import (
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/verify"
)

// prover is the member that raises the lower bound.
type prover struct {
	*solver
	*worker
	resolution int64
	stride     float64 // from the bound to the next tree's target, as a part of the makespan
	lastTree   int     // its nodes
	warm       *node   // the last root, for its weights and columns
}

func (s *solver) prove(meter *workshare.Meter, stream uint64) {
	p := &prover{solver: s, worker: newWorker(meter, s.seed, stream), warm: &node{weights: slices.Clone(s.market.Costs)}}
	for p.refine(); meter.Spend(1000); {
		l := p.climb()
		if l == nil {
			return
		}
		p.publish(l, nil)
		meter.SetShare(p.promise(l))
		if !p.model.exact && p.coarseGap() {
			p.refine()
			continue
		}
		if hopeless := p.branch(l); hopeless {
			if p.model.exact {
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
	if p.resolution *= 4; p.resolution == 0 {
		p.resolution = max(1024, 128*p.jobsPerMachine())
	}
	var cells float64
	for _, capacity := range capacities {
		cells += float64(capacity) * float64(p.problem.Jobs) * float64(1+min(int64(p.problem.Gamma), 2*p.jobsPerMachine()))
	}
	resolution := p.resolution
	if cells < cheapCells || resolution > finest || p.problem.Jobs <= fewJobs {
		resolution = 0
	}
	p.model = newModel(p.problem, capacities, resolution)
	p.warm = &node{weights: p.warm.weights, columns: slices.Clone(p.warm.columns)}
	for i := range p.warm.columns { // the order of the jobs depends on the rounding
		c := &p.warm.columns[i]
		c.jobs = slices.Clone(c.jobs)
		p.model.types[c.kind].sort(c.jobs)
	}
}

// coarseGap reports whether the model's rounding is a large part of the gap.
func (p *prover) coarseGap() bool {
	bound, makespan := p.holder.Bracket()
	rounding := float64(p.jobsPerMachine()) / float64(p.resolution)
	return robsched.Progress{Makespan: makespan, LowerBound: bound}.Gap() < 4*rounding
}

// climb raises the bound with the root LP for as long as that works, and
// returns the lowest makespan at which it did not. It returns nil if the run is over.
func (p *prover) climb() *lead {
	var best *lead
	leap := 0.0 // by how much of itself the bound seems able to rise
	for {
		bound, ceiling := p.holder.Bracket()
		if bound.Cmp(ceiling) >= 0 || !p.meter.Spend(int64(5000*len(p.problem.Types))) {
			return nil
		}
		// Refuting is quick until the LP is nearly tight, and its work carries over, so the steps are short.
		const longestStep = 0.004
		part := 0.12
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
		target := p.problem.Between(bound, ceiling, min(0.7, max(part, leap/gap)))
		capacities := p.model.widened(p.problem.Capacities(target))
		v := p.solveRoot(capacities)
		switch leap = 0; {
		case v == stopped:
			return nil
		case v.refuted():
			if v == outweighed && p.holding > 0 {
				leap = (p.lastRatio() - 1) / 2
			}
			p.raise(refutation{p.problem.Beyond(capacities), p.model, &proof{steps: []verify.Step{p.closing(v)}}})
		default:
			best = &lead{target: target, model: p.model, root: p.warm, bounded: v == undecided}
			p.round(p.suggest)
			p.publish(best, nil)
		}
	}
}

func (p *prover) solveRoot(capacities []int64) verdict {
	p.capacities = p.model.scaled(capacities)
	root := rootNode(p.model, p.capacities, p.warm)
	if !p.look(root) {
		return overloaded
	}
	p.warm, p.solution = root, p.solution[:0]
	if len(p.free) == 0 {
		return undecided
	}
	return p.bound(rootAccuracy)
}
