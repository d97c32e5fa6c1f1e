package subsolvers

import (
	"sync/atomic"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/milp/internal/branching"
	"github.com/robsched/robsched/verify"
)

// PivotBranching is best-first branch-and-bound on the machines' pivots. Its bound is Lagrangian, with a fractional
// knapsack for each machine, and so is strong where machines have many jobs. It quits once another's bound is well ahead.
type PivotBranching struct {
	// FinishesLeaves has branch-and-price settle the leaves that branching on pivots no longer helps.
	FinishesLeaves bool

	tree  atomic.Pointer[branching.PivotTree]
	begun atomic.Bool // the tree is made, or there is none
}

// Run implements [Subsolver].
func (s *PivotBranching) Run(w *Worker) {
	if w.Index == 0 {
		bound, makespan := w.Bracket()
		s.tree.Store(branching.NewPivotTree(w.Meter, w.Problem, bound, makespan, w.Board.Costs))
		s.begun.Store(true)
	}
	for !s.begun.Load() && w.Meter.Running() {
		w.Meter.Idle()
	}
	if t := s.tree.Load(); t != nil {
		s.grow(w, t)
	}
}

func (s *PivotBranching) grow(w *Worker, t *branching.PivotTree) {
	const fairTry = 30 // branches
	g := branching.NewGrower(t, w.Meter)
	g.Thresholds = w.Board.thresholds.put
	if s.FinishesLeaves {
		g.Found = func(schedule robsched.Schedule) { w.offer(schedule) }
	}
	if w.Index == 0 { // the root can take seconds, and earns no share until it is solved
		w.Expect(Decisive)
	}
	for branches := 0; w.Meter.Running(); {
		_, before, _ := t.State()
		var duals []float64
		if _, makespan := w.Bracket(); !g.Grow(makespan) {
			w.Meter.Idle()
		} else if duals = t.RootDuals(); duals == nil {
			branches++
		}
		own, level, ended := t.State()
		bound, makespan := w.Bracket()
		if duals != nil && own.Cmp(bound) >= 0 { // weaker ones would undo the work on the root LP
			w.Board.pivotDuals.put(duals)
		}
		switch lead := own.Cmp(bound); {
		case lead > 0:
			w.Prove(own, func() *verify.Certificate { return t.Model.Certificate(w.Problem, own, t.Steps(own)) })
		case lead == 0 && level > before:
			w.Credit((level - before) / (max(level, w.Problem.Relative(makespan)) - before))
		}
		if ended || branches > fairTry && gapBetween(own, bound) > w.gap()/2 {
			return
		}
		if g.Searched { // the bound stands still until the last leaf closes
			w.Expect(Decisive)
		} else {
			w.Expect(Usual)
		}
	}
}
