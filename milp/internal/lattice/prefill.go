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
	bids, sets := l.bids(), make([][]int32, len(l.outsized))
	l.deal(l.bestFilling(bids), bids, func(b bid, i int) { sets[i] = append(sets[i], b.job) })
	for i, set := range sets {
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
}

// bid is a job with its loads and its dual.
type bid struct {
	job                int32
	nominal, deviation int64
	dual               float64
}

// bids returns those of all jobs, by falling deviation. They are read many times, and in that order.
func (l *Lattice) bids() []bid {
	t := &l.model.Types[0]
	bids := make([]bid, len(t.Order))
	for i, job := range t.Order {
		bids[i] = bid{job, t.Nominal[job], t.Deviation[job], l.dual(job)}
	}
	l.meter.Spend(int64(20 * len(bids)))
	return bids
}

// surplus returns by how much the dual exceeds the filling's price.
func (b bid) surplus(f filling) float64 {
	return b.dual - float64(f.price*float64(b.nominal+max(0, b.deviation-f.threshold)))
}

// bestFilling tries some thresholds, and seeks for each the price at which the machines just fill up.
func (l *Lattice) bestFilling(bids []bid) (best filling) {
	const parts, bisections, cheapest, dearest = 12, 12, 0.5, 5000 // the prices are those of a whole machine
	thresholds := make([]int64, parts+1)
	for k := range thresholds {
		thresholds[k] = int64(float64(bids[0].deviation) * float64(k) / parts)
	}
	most, capacity := 0.0, float64(l.outsized[0].capacity)
	for _, threshold := range slices.Compact(thresholds) {
		low, high := cheapest/capacity, dearest/capacity
		for range bisections {
			f, worth := filling{threshold, math.Sqrt(low * high)}, 0.0
			if l.deal(f, bids, func(b bid, _ int) { worth += b.dual }) {
				low = f.price
			} else {
				high = f.price
			}
			if worth >= most {
				best, most = f, worth
			}
		}
	}
	return best
}

// deal fills one outsized machine after another, and passes each job to take with that machine's index. It reports whether they ran out of room.
func (l *Lattice) deal(f filling, bids []bid, take func(bid, int)) (full bool) {
	l.meter.Spend(int64(2 * len(bids)))
	at, count, room := 0, 0, l.outsized[0].capacity
	for i := 0; i < len(bids); {
		b := bids[i]
		load := b.nominal
		if count < l.model.Gamma {
			load += b.deviation
		}
		switch {
		case b.surplus(f) < 0:
			i++
		case load <= room:
			take(b, at)
			i, count, room = i+1, count+1, room-load
		case at+1 < len(l.outsized):
			at, count, room = at+1, 0, l.outsized[at+1].capacity
		default:
			return true
		}
	}
	return false
}

// proofDuals returns those of the jobs. The LP has not held down the duals of the prefilled ones, which an ordinary machine can use.
// Cutting them to their price would let an outsized machine earn more at another threshold, so they go only a part of the way.
func (l *Lattice) proofDuals() []float64 {
	const cut = 0.3
	duals := l.Duals()
	if l.outsized != nil {
		bids := l.bids()
		f := l.bestFilling(bids)
		for _, b := range bids {
			duals[b.job] -= float64(cut * max(0, b.surplus(f)))
		}
	}
	return duals
}
