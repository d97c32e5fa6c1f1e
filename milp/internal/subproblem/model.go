// Package subproblem is the data that bounding, branching and the portfolio
// share: the instance at some resolution, and one node of the search.
package subproblem

import (
	"cmp"
	"slices"
	"sort"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/limits"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/verify"
)

// Loads holds a machine type's loads in the units of a model.
type Loads struct {
	Machines           []int
	divisor            int64
	longest            int64 // of the jobs, with its deviation
	Nominal, Deviation []int64
	Order              []int32 // the allowed jobs by falling deviation
	Rank               []int32 // each allowed job's place in order
}

// Model is the instance at some resolution. Dividing a type's loads and its
// capacity by a divisor and rounding down only makes fitting easier, so what a
// coarse model refutes is refuted for good. It keeps the knapsacks small
// where the numbers are large.
type Model struct {
	Jobs, Machines, Gamma int
	Types                 []Loads
	TypeOf                []int
	Exact                 bool
}

// FewTypes is how many machine types can afford a large table each.
const FewTypes = 8

// NewModel returns a model in which the capacities come to about resolution, and to at most twice that
// on unrelated machines. A resolution of 0 keeps the loads as they are, and so does a meter that stops.
func NewModel(p *problem.Problem, capacities []int64, resolution int64, meter *workshare.Meter) *Model {
	const manyJobs = 1 << 11
	var mean float64 // of the capacities, where types are to share their loads
	if p.Instance.Kind() != robsched.Unrelated && resolution > 0 && (len(p.Types) > FewTypes || p.Jobs > manyJobs) {
		for k, t := range p.Types {
			mean += float64(max(0, capacities[k])) * float64(len(t.Machines)) / float64(p.Machines)
		}
	}
	return newModel(p, meter, func(k int) int64 {
		if resolution == 0 || !meter.Running() {
			return 1
		}
		return divisorFor(capacities[k], int64(mean), resolution)
	})
}

// NewDivided returns the model with one divisor for all types.
func NewDivided(p *problem.Problem, divisor int64, meter *workshare.Meter) *Model {
	return newModel(p, meter, func(int) int64 { return divisor })
}

func newModel(p *problem.Problem, meter *workshare.Meter, divisorOf func(k int) int64) *Model {
	m := &Model{Jobs: p.Jobs, Machines: p.Machines, Gamma: p.Gamma, Types: make([]Loads, len(p.Types)), TypeOf: p.TypeOf, Exact: true}
	uniform, byDivisor := p.Instance.Kind() != robsched.Unrelated, map[int64]Loads{}
	for k, source := range p.Types {
		divisor := divisorOf(k)
		m.Exact = m.Exact && divisor == 1
		t, known := byDivisor[divisor]
		if !known {
			t = Loads{divisor: 1, Nominal: source.Nominal, Deviation: source.Deviation, Order: source.Order, Rank: make([]int32, p.Jobs)}
			if divisor > 1 {
				t.coarsen(divisor)
				meter.Spend(int64(150 * len(t.Order)))
			}
			for place, job := range t.Order {
				t.Rank[job], t.longest = int32(place), max(t.longest, t.Nominal[job]+t.Deviation[job])
			}
		}
		if t.Machines = source.Machines; uniform {
			byDivisor[divisor] = t
		}
		m.Types[k] = t
	}
	return m
}

// divisorFor returns the divisor of a type. Given a mean capacity, all types near it get the same one.
// That costs each the same part of its capacity, since a larger machine has more jobs to round.
func divisorFor(capacity, mean, resolution int64) int64 {
	const near = 4
	if mean == 0 {
		return max(1, capacity/resolution)
	}
	divisor := max(1, mean/resolution)
	for capacity/divisor > near*resolution {
		divisor *= near
	}
	for divisor > 1 && capacity/divisor < resolution/near {
		divisor = max(1, divisor/near)
	}
	return divisor
}

// Shares reports whether two types have the very same loads, as those of uniform machines do.
func (t *Loads) Shares(other *Loads) bool {
	return len(t.Order) > 0 && len(other.Order) > 0 && &t.Order[0] == &other.Order[0]
}

func (t *Loads) coarsen(divisor int64) {
	t.divisor = divisor
	t.Nominal, t.Deviation, t.Order = slices.Clone(t.Nominal), slices.Clone(t.Deviation), slices.Clone(t.Order)
	for _, job := range t.Order {
		peak := (t.Nominal[job] + t.Deviation[job]) / divisor
		t.Nominal[job] /= divisor
		t.Deviation[job] = peak - t.Nominal[job]
	}
	slices.SortFunc(t.Order, func(a, b int32) int {
		return cmp.Or(cmp.Compare(t.Deviation[b], t.Deviation[a]), cmp.Compare(t.Nominal[b], t.Nominal[a]), int(a-b))
	})
}

// Scaled converts capacities to the model's units. A negative one becomes 0, which
// only makes fitting easier; it is [RootNode] that keeps all jobs off such a machine.
func (m *Model) Scaled(capacities []int64) []int64 {
	scaled := make([]int64, len(capacities))
	for k, capacity := range capacities {
		scaled[k] = max(0, capacity) / m.Types[k].divisor
	}
	return scaled
}

// Mean returns that of the machines' capacities, which are by type.
func (m *Model) Mean(capacities []int64) (mean float64) {
	for k, capacity := range capacities {
		mean += float64(capacity) * float64(len(m.Types[k].Machines)) / float64(m.Machines)
	}
	return mean
}

// Widened returns the largest capacities that the model cannot tell from these.
func (m *Model) Widened(capacities []int64) []int64 {
	wide := m.Scaled(capacities)
	for k := range wide {
		if wide[k] = min((wide[k]+1)*m.Types[k].divisor-1, robsched.MaxTotal); capacities[k] < 0 {
			wide[k] = -1
		}
	}
	return wide
}

// SurelyCheckable reports whether the checker's knapsacks stay within their limit at these capacities, whatever the duals.
func (m *Model) SurelyCheckable(capacities []int64) bool {
	return limits.KnapsackFits(m.Jobs, m.Gamma, slices.Max(m.Scaled(capacities)))
}

// Sort puts jobs in the type's order. They are usually few and nearly sorted.
func (t *Loads) Sort(jobs []int32) {
	if len(jobs) > 24 {
		slices.SortFunc(jobs, func(a, b int32) int { return int(t.Rank[a] - t.Rank[b]) })
		return
	}
	for i := 1; i < len(jobs); i++ {
		for k := i; k > 0 && t.Rank[jobs[k]] < t.Rank[jobs[k-1]]; k-- {
			jobs[k], jobs[k-1] = jobs[k-1], jobs[k]
		}
	}
}

// Load returns the cost of sorted jobs.
func (t *Loads) Load(jobs []int32, gamma int) int64 {
	var load int64
	for i, job := range jobs {
		if load += t.Nominal[job]; i < gamma {
			load += t.Deviation[job]
		}
	}
	return load
}

// Room returns the capacity that sorted jobs leave, and their threshold: the
// deviation above which a further job would overrun.
func (t *Loads) Room(jobs []int32, gamma int, capacity int64) (room, threshold int64) {
	if gamma > 0 && len(jobs) >= gamma {
		threshold = t.Deviation[jobs[gamma-1]]
	}
	return capacity - t.Load(jobs, gamma), threshold
}

// Adding returns the load that a job adds to a machine with this threshold.
func (t *Loads) Adding(job int32, threshold int64) int64 {
	return t.Nominal[job] + max(0, t.Deviation[job]-threshold)
}

// NoPivot is the pivot of a set with fewer than gamma jobs. It comes after every rank.
const NoPivot = 1 << 30

// Pivot returns the rank of the gamma-th of the sorted jobs: the last to overrun.
func (t *Loads) Pivot(jobs []int32, gamma int) int32 {
	if gamma == 0 || len(jobs) < gamma {
		return NoPivot
	}
	return t.Rank[jobs[gamma-1]]
}

// Certificate returns the certificate for steps that refute every makespan
// below the bound in this model. A nil model stands for the loads as they are.
func (m *Model) Certificate(p *problem.Problem, bound robsched.Time, steps []verify.Step) *verify.Certificate {
	in := p.Instance
	c := &verify.Certificate{
		Version: verify.Version, Jobs: in.Jobs(), Machines: in.Machines(), Gamma: in.Gamma(),
		Fingerprint: verify.Fingerprint(in), Bound: bound.String(), Steps: steps,
	}
	units, same := make([]string, len(p.Types)), true
	for k, t := range p.Types {
		divisor := int64(1)
		if m != nil {
			divisor = m.Types[k].divisor
		}
		units[k] = in.Time(t.Machines[0], divisor).String()
		same = same && units[k] == units[0]
	}
	if c.Units = units[:1]; !same {
		c.Units = PerMachine(p, units)
	}
	return c
}

// PerMachine spreads values for the types over the machines.
func PerMachine[T any](p *problem.Problem, byType []T) []T {
	values := make([]T, p.Machines)
	for machine, k := range p.TypeOf {
		values[machine] = byType[k]
	}
	return values
}

// Unscaled converts a load to the instance's units.
func (t *Loads) Unscaled(load int64) int64 { return load * t.divisor }

// Threshold returns the deviation of a machine's pivot at this rank.
func (t *Loads) Threshold(rank int32) int64 {
	if int(rank) >= len(t.Order) {
		return 0
	}
	return t.Deviation[t.Order[rank]]
}

// Middle returns the last rank whose threshold is above the mean of those of
// two ranks, which must differ.
func (t *Loads) Middle(first, last int32) int32 {
	mean := (t.Threshold(first) + t.Threshold(last)) / 2
	return int32(sort.Search(len(t.Order), func(rank int) bool { return t.Threshold(int32(rank)) <= mean })) - 1
}

// Committed returns the load of gamma thresholds and the pinned jobs, on a
// machine whose pivot is at first or later.
func (t *Loads) Committed(pinned []int32, gamma int, first int32, threshold int64) float64 {
	load := float64(gamma) * float64(threshold)
	for _, job := range pinned {
		if load += float64(t.Nominal[job]); t.Rank[job] < first {
			load += float64(t.Deviation[job] - threshold)
		}
	}
	return load
}
