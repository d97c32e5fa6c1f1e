package portfolio

import (
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/milp/internal/bounding"
	"github.com/robsched/robsched/milp/internal/branching"
	"github.com/robsched/robsched/milp/internal/subproblem"
	"github.com/robsched/robsched/verify"
)

// climb chooses the makespans at which the root is solved. Refuting is quick until
// the LP is nearly tight, and its work carries over, so the steps are short.
type climb struct {
	stride, growth float64 // as parts of the gap
	longest        float64 // as a part of the bound
	leap           float64 // by how much of itself the bound seems able to rise

	best  *frontier // the lowest that was not refuted
	spare float64   // the part of the machines that its LP leaves idle
}

func (p *prover) newClimb() *climb {
	c := &climb{stride: 0.12, growth: 1, longest: 0.004}
	switch {
	case p.tightRoot():
		c.stride, c.growth = 0.25, 2.5
	case p.quickLP():
	case p.suitsBeliefs(): // one step too far takes long
		c.longest /= 2
	case p.jobsPerMachine() <= bounding.MostSmoothedJobs: // the diver waits for the frontier
		c.stride, c.longest = 0.25, 0.01
	}
	return c
}

// nextRoot returns the next makespan to try. ok is false once a finer bound is better left to a tree.
func (p *prover) nextRoot(c *climb, bound, ceiling robsched.Time) (target robsched.Time, ok bool) {
	const closeEnough = 2e-5
	below := c.best != nil && c.best.target.Cmp(ceiling) < 0
	if below {
		ceiling = c.best.target
	}
	gap, part := robsched.Progress{Makespan: ceiling, LowerBound: bound}.Gap(), c.stride
	switch {
	case below && gap < closeEnough:
		return target, false
	case c.best != nil && c.best.root.Smoothed() && p.coarseGap(): // the diver gains nothing until the model is finer
		return target, false
	case c.best != nil && p.tightRoot(): // just below the LP's own bound
		return p.problem.Between(bound, ceiling, min(max(0, 1-1.3*c.spare/gap), 0.8)), !p.coarseGap()
	case !p.quickLP() && c.leap > c.longest/8: // the LP can take seconds, so the weights first give all that they can
		part = 0
	case below:
		part = 0.4
	case c.best == nil:
		part = min(part, c.longest/gap)
	}
	return p.problem.Between(bound, ceiling, max(part, min(0.7, c.leap/gap))), true
}

// raiseAtRoot raises the bound with the root LP for as long as that works, and
// returns the lowest makespan at which it did not. It returns nil if the run is over.
func (p *prover) raiseAtRoot() *frontier {
	for c := p.newClimb(); ; {
		bound, makespan := p.holder.Bracket()
		if bound.Cmp(makespan) >= 0 || !p.Meter.Spend(int64(5000*len(p.problem.Types))) {
			return nil
		}
		target, ok := p.nextRoot(c, bound, makespan)
		if !ok {
			return c.best
		}
		if p.tightRoot() && p.gap() < p.rounding() {
			p.refine()
			continue
		}
		capacities := p.Model.Widened(p.problem.Capacities(target))
		v := p.solveRoot(capacities)
		switch c.leap = 0; {
		case v == bounding.Stopped:
			return nil
		case v.Refuted():
			if c.stride = min(c.stride*c.growth, 0.999); v == bounding.Outweighed && p.Holding > 0 {
				c.leap = (p.LastRatio() - 1) / 2
			}
			p.raise(refutation{bound: p.problem.Beyond(capacities), model: p.Model, proof: &branching.Proof{Steps: []verify.Step{p.ClosingStep(v)}}})
		default:
			c.best, c.spare = &frontier{target: target, model: p.Model, root: p.warm, bounded: v == bounding.Undecided}, max(0, 1-p.Stretch)
			p.Round(p.suggest)
			p.publish(c.best, nil)
		}
		if p.account(v.Refuted()); p.tightRoot() {
			p.Meter.SetShare(3) // no other member can help with the root, so it keeps a core
		}
		if v == bounding.Unbounded { // a lower target would hardly shrink the knapsack
			return c.best
		}
		if v.Refuted() && c.best != nil && p.tightRoot() { // a tree does better than a bisection
			return c.best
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
