// Package bestsets lists the most profitable sets of jobs that fit a machine, where sets are short. The lists only guide.
package bestsets

import (
	"slices"

	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/knapsack"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

// Lister serves one machine type after another.
type Lister struct {
	model *subproblem.Model
	meter *workshare.Meter
	most  int // sets for each machine
	// depth is the part of the best profit that a set may lack. It carries over between types.
	depth float64

	solver  knapsack.Solver
	problem knapsack.Problem
	none    knapsack.Penalties
}

// NewLister returns a lister of up to about so many sets at a time.
func NewLister(m *subproblem.Model, most int, meter *workshare.Meter) *Lister {
	return &Lister{model: m, meter: meter, most: most, depth: 0.02}
}

// List returns the sets, mostly at least half as many as it may, and the best profit. Each set is in the type's order.
func (l *Lister) List(t *subproblem.Loads, capacity int64, duals []int32) (sets [][]int32, best int32) {
	const deeper, shallower, leastDepth, enoughTries, mostTries = 1.15, 1.4, 1e-4, 8, 40
	p := &l.problem
	p.Items, p.Capacity, p.Gamma, p.Late = p.Items[:0], capacity, l.model.Gamma, -1
	for _, job := range t.Order {
		p.Items = append(p.Items, knapsack.Item{Nominal: t.Nominal[job], Deviation: t.Deviation[job], Job: job})
	}
	p.Prepare()
	l.none.Reset(l.model.Jobs, nil)
	best = l.solver.Remember(p, duals)
	for tries := 0; ; tries++ {
		sets = sets[:0]
		all := l.solver.List(&l.none, best-int32(float64(best)*l.depth), func(jobs []int32, _ int32) bool {
			sets = append(sets, slices.Clone(jobs))
			return len(sets) <= l.most
		})
		going := l.meter.Spend(l.solver.Work + int64(40*len(sets)))
		l.solver.Work = 0
		switch {
		case !going || tries > mostTries || all && (len(sets) > l.most/2 || tries > enoughTries):
			return sets, best
		case all:
			l.depth = min(l.depth*deeper, 1)
		default:
			l.depth = max(l.depth*deeper/shallower, leastDepth)
		}
	}
}
