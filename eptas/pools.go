package eptas

import (
	"cmp"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/eptas/internal/packing"
	"github.com/robsched/robsched/internal/problem"
)

// pool is a set of machines that a step treats as one type.
type pool struct {
	loads    *problem.Type
	machines []int
	// Within the guess, each machine finishes a load from least to capacity.
	least, capacity int64
}

// pools groups the machines by type. Uniform machines whose capacities are
// within a factor 1 + inner/4 share a pool, however many speeds there are.
func (s step) pools() []pool {
	var types []pool
	for k, capacity := range s.Capacities(s.guess) {
		types = append(types, pool{&s.Types[k], slices.Clone(s.Types[k].Machines), capacity, capacity})
	}
	if s.Instance.Kind() != robsched.Uniform {
		return types
	}
	slices.SortStableFunc(types, func(a, b pool) int { return cmp.Compare(a.capacity, b.capacity) })
	pools := []pool{types[0]}
	for _, t := range types[1:] {
		if last := &pools[len(pools)-1]; t.capacity-last.least <= s.inner.of(last.least)/4 {
			last.machines, last.capacity = append(last.machines, t.machines...), t.capacity
		} else {
			pools = append(pools, t)
		}
	}
	return pools
}

// overPools returns the packing problem in which each pool has the given classes.
func (s step) overPools(classes func(pool) []packing.Class) *packing.Problem {
	p := &packing.Problem{Jobs: s.Jobs}
	for index, pool := range s.pools() {
		p.Pools = append(p.Pools, pool.machines)
		for _, class := range classes(pool) {
			class.Pool = index
			p.Classes = append(p.Classes, class)
		}
	}
	return p
}
