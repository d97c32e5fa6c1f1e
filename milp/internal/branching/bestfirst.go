package branching

import (
	"math"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/bounding"
	"github.com/robsched/robsched/milp/internal/subproblem"
	"github.com/robsched/robsched/verify"
)

// PivotTree splits on pivots, and bounds each case by fractional knapsacks.
// Its nodes are too dear to be solved again for each makespan, so each has a
// bound of its own, and the lowest leaf is split next.
type PivotTree struct {
	*Searcher
	// Thresholds receives, for each case solved, a likely threshold for each machine.
	Thresholds func(thresholds []int64)
	// Found, if set, has branch-and-price search the leaves that pivot splits no longer help, and receives its schedules.
	Found func(robsched.Schedule)
	// Searched is set once that has begun.
	Searched bool

	problem      *problem.Problem
	start, limit robsched.Time // the bound known at the start, and the best makespan
	settled      bool          // solving the root again gains little
	limits       []int64       // the capacities of limit, in the model's units
	root         *branch
	numbers      int // the weights held
}

type branch struct {
	node    *subproblem.Node // nil once it is split
	own     robsched.Time    // what closing proves
	bound   robsched.Time    // the better of own and what the cases prove
	closing []verify.Step
	tree    *Tree // the search of a leaf, while it lasts
	split   verify.Step
	cases   []*branch
	retries int // how often it was solved again, for want of a split
}

// maxNumbers keeps the tree's memory, and its certificate, near 200 MB. A weight
// takes bytesPerNumber, as it is held once in floating point and once as a whole number.
const maxNumbers, bytesPerNumber = 12 << 20, 16

// A leaf within nearGap of the makespan that can be neither split nor searched is solved again, up to mostRetries
// times and with ever less smoothing. Where many jobs are alike, smoothing costs the bound a part in proportion to it.
const nearGap, mostRetries = 5e-4, 4

// stages returns the smoothing for a root or for another case. The last stage
// is as sharp as the gap makes worthwhile.
func (t *PivotTree) stages(b *branch, guess robsched.Time) []bounding.Smoothing {
	ranges := min(max(robsched.Progress{Makespan: t.limit, LowerBound: guess}.Gap()/20, 3e-5), 1e-3)
	jobs := float64(0.25 * math.Sqrt(ranges))
	if b.retries > 0 {
		return []bounding.Smoothing{{Jobs: math.Ldexp(jobs, -b.retries), Ranges: ranges, Steps: 40}}
	}
	if b == t.root {
		return []bounding.Smoothing{{Jobs: 2 * jobs, Ranges: 4 * ranges, Steps: 20}, {Jobs: jobs, Ranges: ranges, Steps: 40}}
	}
	return []bounding.Smoothing{{Jobs: jobs, Ranges: ranges, Steps: 14}}
}

// NewPivotTree returns a tree for the makespans from a known bound up to a limit.
// The weights are a guess at what each job costs.
func NewPivotTree(meter *workshare.Meter, p *problem.Problem, bound, limit robsched.Time, weights []float64) *PivotTree {
	t := &PivotTree{Searcher: NewSearcher(meter), problem: p, start: bound}
	const unitsPerJob = 1 << 16
	t.Model = subproblem.NewModel(p, p.Capacities(limit), unitsPerJob*int64(p.Jobs/p.Machines+1), meter)
	t.limits = t.Model.Scaled(p.Capacities(limit))
	t.root = &branch{node: subproblem.RootNode(t.Model, p.Capacities(limit), &subproblem.Node{Weights: weights})}
	return t
}

// Grow improves the root or splits the lowest leaf, for the makespans below that
// of a known schedule. It reports false if the tree can do no more.
func (t *PivotTree) Grow(makespan robsched.Time) bool {
	t.limit, t.limits = makespan, t.Model.Scaled(t.problem.Capacities(makespan))
	if t.root.cases == nil && !t.settled {
		before, gap := t.root.own, robsched.Progress{Makespan: makespan, LowerBound: t.root.own}.Gap()
		guess := slices.MaxFunc([]robsched.Time{before, t.start}, robsched.Time.Cmp)
		going := t.solve(t.root, guess)
		t.settled = robsched.Progress{Makespan: t.root.own, LowerBound: before}.Gap() < gap/50
		return going
	}
	return t.numbers < maxNumbers && t.grow(t.root)
}

func (t *PivotTree) grow(b *branch) bool {
	if b.cases == nil {
		return b.bound.Cmp(t.limit) < 0 && t.divide(b)
	}
	going := t.grow(b.lowest())
	b.update()
	return going
}

func (b *branch) lowest() *branch {
	return slices.MinFunc(b.cases, func(x, y *branch) int { return x.bound.Cmp(y.bound) })
}

func (b *branch) update() {
	if least := b.lowest().bound; least.Cmp(b.bound) > 0 {
		b.bound = least
	}
}

func (t *PivotTree) divide(b *branch) bool {
	if b.tree != nil {
		return t.search(b)
	}
	t.Capacities = t.limits
	if !t.Enter(b.node) {
		return false
	}
	split, found := t.rangeSplit()
	near := robsched.Progress{Makespan: t.limit, LowerBound: b.bound}.Gap() < nearGap
	switch {
	case t.canSearch() && (!found || near && t.slight(b, split)):
		return t.search(b)
	case !found:
		b.retries++
		return near && b.retries <= mostRetries && t.solve(b, b.bound)
	}
	var cases []*branch
	for _, n := range split.Nodes(b.node, t.Model) {
		c := &branch{node: n}
		if cases = append(cases, c); !t.solve(c, b.bound) {
			return false
		}
	}
	b.split, b.cases, b.node = split.step(b.node), cases, nil
	b.update()
	return true
}

// solve bounds a leaf, with weights that are tuned to a guess at its bound.
func (t *PivotTree) solve(b *branch, guess robsched.Time) bool {
	t.Capacities = t.limits
	if !t.Enter(b.node) || len(t.Free) == 0 {
		return false
	}
	t.Capacities = t.Model.Scaled(t.problem.Capacities(guess))
	if !t.WeighRanges(t.limits, t.stages(b, guess)) {
		return false
	}
	proof := t.ProveRanges(t.limits)
	var low robsched.Time
	for high := t.limit; low.Cmp(high) < 0 && (robsched.Progress{Makespan: high, LowerBound: low}).Gap() > 1e-7; {
		middle := t.problem.Between(low, high, 0.5)
		if capacities := t.problem.Capacities(middle); proof.Refutes(t.Model.Scaled(capacities)) {
			low = t.problem.Beyond(t.Model.Widened(capacities))
		} else {
			high = middle
		}
		t.Work += int64(2000 * len(t.Model.Types))
	}
	if low.Cmp(t.limit) > 0 {
		low = t.limit
	}
	if low.Cmp(b.own) >= 0 {
		b.own, b.bound, b.closing = low, low, []verify.Step{proof.Step}
	}
	t.numbers += t.Model.Jobs
	t.Thresholds(t.likelyThresholds())
	return t.Spend()
}

// RootWeights returns the weights of the root until it is split, and then nil.
func (t *PivotTree) RootWeights() []float64 {
	if t.root.node == nil {
		return nil
	}
	return t.root.node.Weights
}

// Bound returns what the tree proves.
func (t *PivotTree) Bound() robsched.Time { return t.root.bound }

// Proof returns the steps that prove Bound.
func (t *PivotTree) Proof() *Proof { return &Proof{Steps: t.root.appendSteps(nil, t.root.bound)} }

func (b *branch) appendSteps(steps []verify.Step, bound robsched.Time) []verify.Step {
	if b.own.Cmp(bound) >= 0 {
		return append(steps, b.closing...)
	}
	return b.cases[1].appendSteps(b.cases[0].appendSteps(append(steps, b.split), bound), bound)
}
