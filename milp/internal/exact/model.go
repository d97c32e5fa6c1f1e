package exact

import (
	"cmp"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/problem"
)

// table holds a machine type's loads in the units of a model.
type table struct {
	machines           []int
	divisor            int64
	nominal, deviation []int64
	order              []int32 // the allowed jobs by falling deviation
	rank               []int32 // each allowed job's place in order
}

// model is the instance at some resolution. Dividing a type's loads and its
// capacity by a divisor and rounding down only makes fitting easier, so what a
// coarse model refutes is refuted for good. It keeps the knapsacks small
// where the numbers are large.
type model struct {
	jobs, machines, gamma int
	types                 []table
	typeOf                []int
	exact                 bool
}

// newModel returns a model in which the capacities come to at most about
// twice resolution. A resolution of 0 keeps the loads as they are.
func newModel(p *problem.Problem, capacities []int64, resolution int64) *model {
	m := &model{jobs: p.Jobs, machines: p.Machines, gamma: p.Gamma, types: make([]table, len(p.Types)), typeOf: p.TypeOf, exact: true}
	for k, source := range p.Types {
		t := table{machines: source.Machines, divisor: 1, nominal: source.Nominal, deviation: source.Deviation, order: source.Order}
		if resolution > 0 && capacities[k] >= 2*resolution {
			t.coarsen(capacities[k] / resolution)
			m.exact = false
		}
		if k > 0 && len(t.order) > 0 && len(m.types[0].order) > 0 && &t.order[0] == &m.types[0].order[0] {
			t.rank = m.types[0].rank
		} else {
			t.rank = make([]int32, p.Jobs)
			for place, job := range t.order {
				t.rank[job] = int32(place)
			}
		}
		m.types[k] = t
	}
	return m
}

func (t *table) coarsen(divisor int64) {
	t.divisor = divisor
	t.nominal, t.deviation, t.order = slices.Clone(t.nominal), slices.Clone(t.deviation), slices.Clone(t.order)
	for _, job := range t.order {
		peak := (t.nominal[job] + t.deviation[job]) / divisor
		t.nominal[job] /= divisor
		t.deviation[job] = peak - t.nominal[job]
	}
	slices.SortFunc(t.order, func(a, b int32) int {
		return cmp.Or(cmp.Compare(t.deviation[b], t.deviation[a]), cmp.Compare(t.nominal[b], t.nominal[a]), int(a-b))
	})
}

// scaled converts capacities, which are not negative, to the model's units.
func (m *model) scaled(capacities []int64) []int64 {
	scaled := make([]int64, len(capacities))
	for k, capacity := range capacities {
		scaled[k] = capacity / m.types[k].divisor
	}
	return scaled
}

// widened returns the largest capacities that the model cannot tell from these.
func (m *model) widened(capacities []int64) []int64 {
	wide := m.scaled(capacities)
	for k := range wide {
		wide[k] = min((wide[k]+1)*m.types[k].divisor-1, robsched.MaxTotal)
	}
	return wide
}

// sort puts jobs in the type's order. They are usually few and nearly sorted.
func (t *table) sort(jobs []int32) {
	if len(jobs) > 24 {
		slices.SortFunc(jobs, func(a, b int32) int { return int(t.rank[a] - t.rank[b]) })
		return
	}
	for i := 1; i < len(jobs); i++ {
		for k := i; k > 0 && t.rank[jobs[k]] < t.rank[jobs[k-1]]; k-- {
			jobs[k], jobs[k-1] = jobs[k-1], jobs[k]
		}
	}
}

// load returns the cost of sorted jobs.
func (t *table) load(jobs []int32, gamma int) int64 {
	var load int64
	for i, job := range jobs {
		if load += t.nominal[job]; i < gamma {
			load += t.deviation[job]
		}
	}
	return load
}

// room returns the capacity that sorted jobs leave, and their threshold: the
// deviation above which a further job would overrun.
func (t *table) room(jobs []int32, gamma int, capacity int64) (room, threshold int64) {
	if gamma > 0 && len(jobs) >= gamma {
		threshold = t.deviation[jobs[gamma-1]]
	}
	return capacity - t.load(jobs, gamma), threshold
}

// adding returns the load that a job adds to a machine with this threshold.
func (t *table) adding(job int32, threshold int64) int64 {
	return t.nominal[job] + max(0, t.deviation[job]-threshold)
}

// noPivot is the pivot of a set with fewer than gamma jobs. It comes after every rank.
const noPivot = 1 << 30

// pivot returns the rank of the gamma-th of the sorted jobs: the last to overrun.
func (t *table) pivot(jobs []int32, gamma int) int32 {
	if gamma == 0 || len(jobs) < gamma {
		return noPivot
	}
	return t.rank[jobs[gamma-1]]
}
