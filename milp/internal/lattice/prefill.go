package lattice

import (
	"math"
	"slices"
)

// Prefill fills the machines that are far larger than the mean, and so takes them out of the LP. The knapsack's time grows
// with the largest machine, the lattice's error with its jobs, and one draw says little about so many.
func (l *Lattice) Prefill(capacities []int64) {
	const outsized = 2
	limit := outsized * l.model.Mean(capacities)
	for machine, k := range l.model.TypeOf {
		if float64(capacities[k]) > limit {
			l.outsized = append(l.outsized, outsizedMachine{machine, capacities[k]})
		}
	}
	if l.outsized == nil {
		return
	}
	for i, set := range l.bestFilling(l.Duals()).sets {
		l.place(set, l.outsized[i].machine)
	}
	// Nothing moves the duals of a row that is now empty, so they take the scale that Solve will give to the others.
	scale := float64(l.model.Machines-len(l.outsized)) / (l.dualTotal() + 1e-9)
	for row := range l.duals {
		l.duals[row] *= scale
	}
}

type outsizedMachine struct {
	machine  int
	capacity int64
}

// filling gives the outsized machines the jobs whose duals pay a price for their load at a threshold.
type filling struct {
	threshold int64
	price     float64

	sets  [][]int32
	worth float64 // the total of their duals
	full  bool    // some such jobs are left
}

// bestFilling tries some thresholds, and seeks for each the price at which the machines just fill up.
func (l *Lattice) bestFilling(duals []float64) (best filling) {
	const thresholds, bisections, cheapest, dearest = 12, 12, 0.5, 5000 // the prices are those of a whole machine
	t, capacity := &l.model.Types[0], float64(l.outsized[0].capacity)
	for k := range thresholds + 1 {
		low, high := cheapest/capacity, dearest/capacity
		for range bisections {
			f := filling{threshold: int64(float64(t.Deviation[t.Order[0]]) * float64(k) / thresholds), price: math.Sqrt(low * high)}
			if l.deal(&f, duals); f.worth >= best.worth {
				best = f
			}
			if f.full {
				low = f.price
			} else {
				high = f.price
			}
		}
	}
	return best
}

// deal fills one machine after another by falling deviation.
func (l *Lattice) deal(f *filling, duals []float64) {
	t := &l.model.Types[0]
	jobs := slices.DeleteFunc(slices.Clone(t.Order), func(job int32) bool { return duals[job] < f.price*float64(t.Adding(job, f.threshold)) })
	for _, m := range l.outsized {
		count := 0
		for room := m.capacity; count < len(jobs); count++ {
			job := jobs[count]
			if room -= t.Nominal[job]; count < l.model.Gamma {
				room -= t.Deviation[job]
			}
			if room < 0 {
				break
			}
			f.worth += duals[job]
		}
		f.sets, jobs = append(f.sets, jobs[:count]), jobs[count:]
	}
	f.full = len(jobs) > 0
	l.meter.Spend(int64(5 * len(t.Order)))
}

// proofDuals returns those of the jobs. The LP has not held down the duals of the prefilled ones, which an ordinary machine can use.
// Cutting them to their price would let an outsized machine earn more at another threshold, so they go only a part of the way.
func (l *Lattice) proofDuals() []float64 {
	const cut = 0.3
	duals := l.Duals()
	if l.outsized != nil {
		f := l.bestFilling(duals)
		for job, dual := range duals {
			duals[job] -= float64(cut * max(0, dual-float64(f.price*float64(l.model.Types[0].Adding(int32(job), f.threshold)))))
		}
	}
	return duals
}
