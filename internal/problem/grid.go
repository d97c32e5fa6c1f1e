package problem

import (
	"math/big"
	"slices"

	"github.com/robsched/robsched"
)

// A makespan is always a whole load on some machine, so the optimum lies on
// the grid of such times. The methods here move along that grid exactly.

// Capacities returns, for each type, the largest load that ends within t.
func (p *Problem) Capacities(t robsched.Time) []int64 {
	capacities := make([]int64, len(p.Types))
	for k := range p.Types {
		capacities[k] = p.Instance.Capacity(p.Types[k].Machines[0], t)
	}
	return capacities
}

// CapacitiesBelow returns, for each type, the largest load that ends before t.
// They are -1 if t is 0.
func (p *Problem) CapacitiesBelow(t robsched.Time) []int64 {
	capacities := p.Capacities(t)
	for k, capacity := range capacities {
		if capacity >= 0 && p.Instance.Time(p.Types[k].Machines[0], capacity).Cmp(t) == 0 {
			capacities[k]--
		}
	}
	return capacities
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
		if t := p.Instance.Time(p.Types[k].Machines[0], capacity+1); !found || t.Cmp(least) < 0 {
			least, found = t, true
		}
	}
	return least
}

// Above returns the first grid value greater than t.
func (p *Problem) Above(t robsched.Time) robsched.Time { return p.Beyond(p.Capacities(t)) }

// Below returns the last grid value less than t, which must be positive.
func (p *Problem) Below(t robsched.Time) robsched.Time { return p.longest(p.CapacitiesBelow(t)) }

// Ceil returns the first grid value that is at least t.
func (p *Problem) Ceil(t robsched.Time) robsched.Time { return p.Beyond(p.CapacitiesBelow(t)) }

// Floor returns the last grid value that is at most t, which must not be negative.
func (p *Problem) Floor(t robsched.Time) robsched.Time { return p.longest(p.Capacities(t)) }

func (p *Problem) longest(capacities []int64) robsched.Time {
	var most robsched.Time
	for k, capacity := range capacities {
		if u := p.Instance.Time(p.Types[k].Machines[0], capacity); u.Cmp(most) > 0 {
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

// Relative returns about the load that a machine of type 0 does in the time. It only guides.
func (p *Problem) Relative(t robsched.Time) float64 {
	load, _ := new(big.Rat).Quo(t.Rat(), p.Instance.Time(0, 1).Rat()).Float64()
	return load
}
