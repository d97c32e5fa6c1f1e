package problem

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"github.com/robsched/robsched"
)

// A makespan is always the end of a whole load on some machine, so the optimum lies on
// the grid of such times. The methods here move along that grid exactly.

// Capacities returns, for each type, the largest load that ends within t. It is -1
// for a type that is not ready by then: that takes no job, not even one of no length.
func (p *Problem) Capacities(t robsched.Time) []int64 {
	capacities := make([]int64, len(p.Types))
	for k := range p.Types {
		capacities[k] = p.Instance.Capacity(p.Types[k].Machines[0], t)
	}
	return capacities
}

// CapacitiesBelow returns, for each type, the largest load that ends before t, or -1.
func (p *Problem) CapacitiesBelow(t robsched.Time) []int64 {
	capacities := make([]int64, len(p.Types))
	for k := range p.Types {
		capacities[k] = p.CapacityBelow(p.Types[k].Machines[0], t)
	}
	return capacities
}

// CapacityBelow is [Problem.CapacitiesBelow] for one machine.
func (p *Problem) CapacityBelow(machine int, t robsched.Time) int64 {
	capacity := p.Instance.Capacity(machine, t)
	if capacity >= 0 && p.Instance.End(machine, capacity).Cmp(t) == 0 {
		capacity--
	}
	return capacity
}

// Beyond returns the smallest makespan of a schedule that exceeds some
// capacity: the bound that holds once no schedule fits these capacities.
func (p *Problem) Beyond(capacities []int64) robsched.Time {
	// A capacity of MaxTotal cannot be exceeded, so it counts only if all are such.
	unlimited := slices.Min(capacities) >= robsched.MaxTotal
	var least robsched.Time
	found := false
	for k, capacity := range capacities {
		if capacity >= robsched.MaxTotal && !unlimited {
			continue
		}
		if t := p.Instance.End(p.Types[k].Machines[0], capacity+1); !found || t.Cmp(least) < 0 {
			least, found = t, true
		}
	}
	return least
}

// Above returns the first grid value greater than t.
func (p *Problem) Above(t robsched.Time) robsched.Time { return p.Beyond(p.Capacities(t)) }

// Below returns the last grid value less than t, or 0.
func (p *Problem) Below(t robsched.Time) robsched.Time { return p.longest(p.CapacitiesBelow(t)) }

// Ceil returns the first grid value that is at least t.
func (p *Problem) Ceil(t robsched.Time) robsched.Time { return p.Beyond(p.CapacitiesBelow(t)) }

// Floor returns the last grid value that is at most t, which must not be negative.
func (p *Problem) Floor(t robsched.Time) robsched.Time { return p.longest(p.Capacities(t)) }

func (p *Problem) longest(capacities []int64) robsched.Time {
	var most robsched.Time
	for k, capacity := range capacities {
		if u := p.Instance.End(p.Types[k].Machines[0], capacity); capacity >= 0 && u.Cmp(most) > 0 {
			most = u
		}
	}
	return most
}

// Between returns the last grid value at most the given fraction of the way
// from low to high. If low is on the grid, low < high and 0 <= fraction < 1,
// the result lies in [low, high).
func (p *Problem) Between(low, high robsched.Time, fraction float64) robsched.Time {
	t := high.Rat()
	t.Sub(t, low.Rat()).Mul(t, new(big.Rat).SetFloat64(fraction)).Add(t, low.Rat())
	return p.Floor(robsched.TimeFromRat(t))
}

// Level returns about the makespan at which the machines hold a load between them.
// It is given like Relative's, and only guides.
func (p *Problem) Level(load float64) float64 {
	types := slices.Clone(p.Types)
	slices.SortStableFunc(types, func(a, b Type) int { return cmp.Compare(a.Ready, b.Ready) })
	level, speed := math.Inf(1), 0.0
	for _, t := range types {
		if t.Ready >= level {
			break
		}
		own := float64(len(t.Machines)) / t.Rate
		load, speed = load+float64(own*t.Ready), speed+own
		level = load / speed
	}
	return level
}

// Relative returns about the load that a machine of type 0 does in the time. It only guides.
func (p *Problem) Relative(t robsched.Time) float64 {
	load, _ := new(big.Rat).Quo(t.Rat(), p.Instance.Time(0, 1).Rat()).Float64()
	return load
}
