package thresholds

import "math"

// market judges a change of thresholds without solving the LP: the machine that
// changes bids for jobs again, while all others keep their prices.
type market struct {
	*assignment
	point  point
	rivals []rivals // by job
	held   []bid    // by machine, at its own threshold; the price is 0 until that is known
	offers []offer
}

// rivals is a job's cheapest machine, with its cost there and on the next.
type rivals struct {
	machine       int32
	least, second float64
}

// offer is a job that a machine wins at any lower price for a unit of load.
type offer struct{ price, size float64 }

// bid is the price at which a machine just fills up, and what its jobs would cost elsewhere.
type bid struct{ price, worth float64 }

// change is a machine's new threshold, with the price to start from.
type change struct {
	machine          int
	threshold, price float64
}

// widest is the factor by which a bid may differ from the machine's price.
const widest = 4

func (a *assignment) market(p point) *market {
	m := &market{assignment: a, point: p, rivals: make([]rivals, a.problem.Jobs), held: make([]bid, len(p.prices))}
	for job := range m.rivals {
		r := rivals{least: math.Inf(1), second: math.Inf(1)}
		for _, o := range a.pairs[a.starts[job]:a.starts[job+1]] {
			if cost := p.prices[o.machine] * o.size(p.thresholds[o.machine]); cost < r.least {
				r = rivals{o.machine, cost, r.least}
			} else if cost < r.second {
				r.second = cost
			}
		}
		r.second = min(r.second, widest*r.least)
		m.rivals[job] = r
	}
	a.meter.Spend(int64(3 * len(a.pairs)))
	return m
}

// judge sets the changes' prices, and returns the worth that they lose over the square of their
// length. Every short step loses little, so it is the curvature that shows a way to another optimum.
func (m *market) judge(changes []change) (resistance float64) {
	loss, length := 1e-3, 1e-9
	for k := range changes {
		c := &changes[k]
		old, held := m.point.thresholds[c.machine], &m.held[c.machine]
		if held.price == 0 {
			*held = m.bid(c.machine, old)
		}
		next := m.bid(c.machine, c.threshold)
		c.price = m.point.prices[c.machine] * next.price / held.price
		loss, length = loss+held.worth-next.worth, length+float64(held.price*math.Abs(c.threshold-old))
	}
	return loss / (length * length)
}

// bid solves a machine's fractional knapsack for a threshold, by bisection on the price.
func (m *market) bid(machine int, threshold float64) bid {
	m.offers = m.offers[:0]
	for _, at := range m.ordered[machine] {
		o := &m.pairs[at]
		r := &m.rivals[o.job]
		cost, size := r.least, o.size(threshold)
		if int(r.machine) == machine {
			cost = r.second
		}
		m.offers = append(m.offers, offer{cost / (size + 1e-9), size})
	}
	room := float64(m.point.makespan*m.speeds[machine]) - m.waits[machine] - float64(float64(m.problem.Gamma)*threshold)
	low, high := m.point.prices[machine]/widest, m.point.prices[machine]*widest
	open, worth, work := m.offers, 0.0, 4*len(m.offers)
	for range 12 { // each round settles the jobs outside the new bracket
		middle, load := math.Sqrt(low*high), 0.0
		for _, o := range open {
			if o.price > middle {
				load += o.size
			}
		}
		work += 20 + 6*len(open)
		full, kept := load > room, open[:0]
		for _, o := range open {
			if above := o.price > middle; above == full {
				kept = append(kept, o)
			} else if above {
				room, worth = room-o.size, worth+float64(o.price*o.size)
			}
		}
		if open = kept; full {
			low = middle
		} else {
			high = middle
		}
	}
	m.meter.Spend(int64(work))
	return bid{high, worth + float64(high*room)}
}
