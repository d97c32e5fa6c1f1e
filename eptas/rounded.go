package eptas

import (
	"maps"
	"math"
	"math/big"
	"slices"

	"github.com/robsched/robsched/eptas/internal/packing"
)

// rounded is the paper's instance I1 for one guess on identical machines.
// Loads are not scaled: the paper's 1 is the capacity.
type rounded struct {
	step
	capacity int64
	// machines is at most the number of jobs, since more cannot help.
	machines  int
	nominal   []int64
	deviation []int64
	// thresholds is the paper's Delta: 0 and the deviations up to capacity / gamma, in falling order.
	thresholds []int64
}

func newRounded(s step) *rounded {
	loads := &s.Types[0]
	r := &rounded{
		step: s, capacity: s.Capacities(s.guess)[0], machines: max(1, min(s.Machines, s.Jobs)),
		nominal: loads.Nominal, deviation: make([]int64, s.Jobs),
	}
	thresholds := map[int64]bool{0: true}
	if s.Gamma > 0 {
		grid := newDeviationGrid(s.inner, r.capacity, s.Gamma)
		for job, deviation := range loads.Deviation {
			if r.deviation[job] = grid.round(deviation); r.deviation[job] <= r.capacity/int64(s.Gamma) {
				thresholds[r.deviation[job]] = true
			}
		}
	}
	r.thresholds = slices.Sorted(maps.Keys(thresholds))
	slices.Reverse(r.thresholds)
	return r
}

// deviationGrid holds the values e * capacity / gamma * (1+e)^i, each raised to a whole load.
type deviationGrid struct {
	inner precision
	// first is the least whole load that is not below base.
	first int64
	base  float64
}

func newDeviationGrid(inner precision, capacity int64, gamma int) deviationGrid {
	base := inner.rat()
	base.Mul(base, big.NewRat(capacity, int64(gamma)))
	l := deviationGrid{inner: inner, first: new(big.Int).Quo(base.Num(), base.Denom()).Int64()}
	if !base.IsInt() {
		l.first++
	}
	l.base, _ = base.Float64()
	return l
}

// round returns 0 below the grid, and otherwise the last value on it that is
// at most deviation. Floating point finds that value, and integers confirm
// what the proof needs of it; at the rare edge where they do not, the
// deviation stays as it is.
func (g deviationGrid) round(deviation int64) int64 {
	if deviation < g.first {
		return 0
	}
	if g.base == 0 {
		return deviation
	}
	step := math.Log1p(float64(g.inner) / float64(one))
	exponent := math.Floor(math.Log(float64(deviation)/g.base) / step)
	value := max(g.first, int64(math.Ceil(g.base*math.Exp(exponent*step))))
	if value > deviation || deviation > value+g.inner.of(value) {
		return deviation
	}
	return value
}

// class is a machine with this threshold in the paper's instance I2
// (Definition 1). Jobs past the last are dummy jobs: they fill a clone, and no
// other machine may take them.
func (r *rounded) class(threshold int64, clone bool) packing.Class {
	room := r.capacity - int64(r.Gamma)*threshold + r.inner.of(r.capacity)
	// A dummy job must have a size, even where the room rounds down to nothing.
	capacity := max(room, 1)
	return packing.Class{
		Threshold: threshold, Capacity: capacity, Slack: r.inner.of(room),
		Size: func(job int) int64 {
			if job < r.Jobs {
				if size := sizeAt(threshold, r.nominal[job], r.deviation[job]); size <= room {
					return size
				}
			} else if clone {
				return capacity
			}
			return -1
		},
	}
}

// addMachines adds count machines of a class to p, numbered from first on.
func addMachines(p *packing.Problem, class packing.Class, first, count int) {
	machines := make([]int, count)
	for i := range machines {
		machines[i] = first + i
	}
	class.Pool = len(p.Pools)
	p.Pools, p.Classes = append(p.Pools, machines), append(p.Classes, class)
}
