package subsolvers

import (
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/milp/internal/bounding"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

// RootLP has the parameters for raising the bound with the configuration LP alone. Refuting a
// makespan is quick until the LP is nearly tight, and its work carries over, so the steps are short.
type RootLP struct {
	// Quick is set where the simplex method solves a node in milliseconds.
	Quick bool
	// Tight is set where the root is often all but the optimum, and its time goes into the knapsacks.
	Tight bool
	// Awaited is set where the best schedules come from dives, which cannot start before the first root is solved.
	Awaited bool
	// Stride is the first step as a part of the gap, and LongestStep limits a step as a part of the bound.
	Stride, LongestStep float64
	// Trees is set where each machine type can afford a knapsack of its own, as it needs below the root.
	Trees bool
}

// rootSolver solves the root at one makespan after another, in ever finer models.
type rootSolver struct {
	*Worker
	RootLP
	bounder    *bounding.Bounder
	resolution int64
	warm       *subproblem.Node // the last root, for its duals and columns
}

func newRootSolver(w *Worker, parameters RootLP, b *bounding.Bounder) *rootSolver {
	return &rootSolver{Worker: w, RootLP: parameters, bounder: b, warm: &subproblem.Node{Duals: slices.Clone(w.Board.Costs)}}
}

// solveAlone leaves a root on the board where no branch-and-price does.
func (r *rootSolver) solveAlone() {
	for going := r.refine(); going; {
		going = r.raise() != nil && r.tooCoarse() && !r.bounder.Model.Exact && r.refine()
	}
}

// ascent is the state of the search for the LP's own bound.
type ascent struct {
	stride float64 // as a part of the gap
	leap   float64 // by how much of itself the bound seems able to rise
	best   *root   // the lowest that was not refuted
	spare  float64 // the part of the machines that its LP leaves idle
}

// workPerType is the work of turning a makespan into capacities and back.
const workPerType = 5000

// raise raises the bound for as long as the root LP can, and returns the lowest
// root that it could not refute. It returns nil if the run is over, or the checker could not follow.
func (r *rootSolver) raise() *root {
	const tightGrowth, longestStride = 2.5, 0.999
	b := r.bounder
	for a := (ascent{stride: r.Stride}); ; {
		bound, makespan := r.Bracket()
		if bound.Cmp(makespan) >= 0 || !r.Meter.Spend(int64(workPerType*len(r.Problem.Types))) {
			return nil
		}
		target, ok := r.nextTarget(a, bound, makespan)
		if !ok {
			return a.best
		}
		if r.Tight && r.gap() < r.rounding() {
			r.refine()
			continue
		}
		capacities := b.Model.Widened(r.Problem.Capacities(target))
		v := r.solve(capacities)
		a.leap = 0
		switch {
		case v == bounding.Stopped:
			return nil
		case v.Refuted():
			if r.Tight {
				a.stride = min(a.stride*tightGrowth, longestStride)
			}
			if v == bounding.FarkasProof && b.Supply > 0 {
				a.leap = (b.LastRatio() - 1) / 2
			}
			if !r.refute(capacities, b.Model, proofOf(b.ClosingStep(v))) {
				return nil
			}
		default:
			a.best, a.spare = &root{target: target, model: b.Model, node: r.warm, solved: v == bounding.Undecided}, max(0, 1-b.Objective)
			b.Round(r.suggest)
			if r.Board.root.Swap(a.best) == nil && r.Awaited {
				r.Expect(Promising)
			}
		}
		if v == bounding.TooLarge { // a lower target would hardly shrink the knapsack
			return a.best
		}
		if v.Refuted() && a.best != nil && r.Tight { // a tree does better than a bisection
			return a.best
		}
	}
}

// nextTarget returns the next makespan to try. ok is false once a finer bound is better left to a tree.
func (r *rootSolver) nextTarget(a ascent, bound, ceiling robsched.Time) (target robsched.Time, ok bool) {
	const (
		closeEnough = 2e-5
		bisection   = 0.4 // below the middle, as refuting is the quicker answer
		longestLeap = 0.7
		// A tight root is tried just below the LP's own bound, as its idle machines suggest that.
		caution, highestTight = 1.3, 0.8
	)
	below := a.best != nil && a.best.target.Cmp(ceiling) < 0
	if below {
		ceiling = a.best.target
	}
	gap, part := gapBetween(bound, ceiling), a.stride
	switch {
	case below && gap < closeEnough:
		return target, false
	case a.best != nil && a.best.node.Smoothed() && r.tooCoarse(): // a dive gains nothing until the model is finer
		return target, false
	case a.best != nil && r.Tight:
		return r.Problem.Between(bound, ceiling, min(max(0, 1-caution*a.spare/gap), highestTight)), !r.tooCoarse()
	case !r.Quick && a.leap > r.LongestStep/8: // the LP can take seconds, so the duals first give all that they can
		part = 0
	case below:
		part = bisection
	case a.best == nil:
		part = min(part, r.LongestStep/gap)
	}
	return r.Problem.Between(bound, ceiling, max(part, min(longestLeap, a.leap/gap))), true
}

func (r *rootSolver) solve(capacities []int64) bounding.Verdict {
	const nearlyRight = 0.004 // the first subgradient step from the pivot tree's duals
	b := r.bounder
	b.Capacities = b.Model.Scaled(capacities)
	n := subproblem.RootNode(b.Model, capacities, r.warm)
	if duals := r.Board.pivotDuals.take(); duals != nil && !r.Quick {
		n.Duals, n.Step = duals, nearlyRight
	}
	if !b.Enter(n) {
		return bounding.Overloaded
	}
	r.warm, b.Solution = n, b.Solution[:0]
	if len(b.Free) == 0 {
		return bounding.Undecided
	}
	v := b.Bound(bounding.RootAccuracy)
	r.Board.rootDuals.Store(new(slices.Clone(n.Duals)))
	return v
}
