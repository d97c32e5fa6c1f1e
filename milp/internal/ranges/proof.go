package ranges

import (
	"math"

	"github.com/robsched/robsched/verify"
)

// Proof is a node's duals and prices in whole numbers. What it refutes
// for some capacities, it refutes for all smaller ones.
type Proof struct {
	jobs    *Jobs
	duals   []int64 // by row
	total   int64
	classes []provenClass
}

type provenClass struct {
	kind     int
	machines []int
	lines    []line
}

// line bounds what a machine earns with its pivot in the range that ends at last: at
// a capacity from committed up, profit + price * (capacity - committed).
type line struct {
	last                     int32
	committed, profit, price int64
}

// Prove rounds the duals that Optimise has just returned, and its prices. The proof serves up to the jobs' limits.
func (s *Search) Prove(duals []float64) *Proof {
	// A typical price gets about five digits, unless that could overflow.
	const typicalPrice, ceiling = 1 << 17, 5e17
	j := s.jobs
	var capacity float64
	for i := range s.knapsacks {
		capacity += float64(float64(len(s.knapsacks[i].Machines)) * (s.knapsacks[i].capacity + 1))
	}
	scale := min(typicalPrice*capacity, ceiling/float64(j.model.Machines)) / max(j.total(duals), 1e-9)
	p := &Proof{jobs: j, duals: make([]int64, len(duals))}
	for row, count := range j.counts {
		p.duals[row] = int64(duals[row] * scale)
		p.total += p.duals[row] * int64(count)
	}
	lines := make([][]line, len(s.knapsacks))
	var items []item
	for i := range s.knapsacks {
		k, limit := &j.kinds[i], j.limits[i] // all the jobs, and never a shortlist
		items = items[:0]
		for at, job := range k.jobs {
			items = append(items, item{p.duals[k.rows[at]], k.Nominal[job], k.Deviation[job], int64(j.counts[k.rows[at]])})
		}
		for _, r := range s.knapsacks[i].parts {
			l, threshold := line{last: r.Last, price: int64(math.Floor(min(r.Price*scale, ceiling/float64(limit+1))))}, k.Threshold(r.Last)
			if l.committed = k.committed(j.model.Gamma, r.First, threshold, limit); l.committed <= limit {
				l.profit = profit(items, k.before(r.First), threshold, l.price)
			}
			lines[i], s.work = append(lines[i], l), s.work+int64(len(items))
		}
		s.spend()
	}
	for i := range s.node.Classes {
		c := &s.node.Classes[i]
		from, to := s.knapsacks[c.Type].within(c)
		p.classes = append(p.classes, provenClass{c.Type, c.Machines, lines[c.Type][from:to]})
	}
	return p
}

// committed is the load of gamma thresholds and the pinned jobs. It is past all capacities if that is past the limit.
func (k *kind) committed(gamma int, first int32, threshold, limit int64) int64 {
	if gamma > 0 && threshold > limit/int64(gamma) {
		return math.MaxInt64
	}
	load := int64(gamma) * threshold
	for _, job := range k.pinned {
		if load += k.Nominal[job]; k.Rank[job] < first {
			load += k.Deviation[job] - threshold
		}
	}
	return load
}

// item is a row in whole numbers.
type item struct{ dual, nominal, deviation, count int64 }

// profit is what the items earn beyond the price of their sizes, if the first so many overrun the threshold.
func profit(items []item, overrunning int, threshold, price int64) (total int64) {
	for _, x := range items[:overrunning] {
		total += x.count * max(0, x.dual-price*(x.nominal+x.deviation-threshold))
	}
	for _, x := range items[overrunning:] {
		total += x.count * max(0, x.dual-price*x.nominal)
	}
	return total
}

// Refutes reports, in integers, whether no schedule of the node fits these capacities.
func (p *Proof) Refutes(capacities []int64) bool {
	left := p.total
	for _, c := range p.classes {
		most, machines := int64(-1), int64(len(c.machines))
		for _, l := range c.lines {
			if room := capacities[c.kind] - l.committed; room >= 0 {
				most = max(most, l.profit+l.price*room)
			}
		}
		if most < 0 {
			return true
		}
		if most > (left-1)/machines || left <= 0 {
			return false
		}
		left -= most * machines
	}
	return true
}

// RoughlyRefutes is like Refutes for capacities that need not be whole. It only guides.
func (p *Proof) RoughlyRefutes(capacities []float64) bool {
	left := float64(p.total)
	for _, c := range p.classes {
		most, own := math.Inf(-1), capacities[c.kind]
		for _, l := range c.lines {
			if room := own - float64(l.committed); room >= 0 {
				most = max(most, float64(l.profit)+float64(float64(l.price)*room))
			}
		}
		left -= float64(most * float64(len(c.machines)))
	}
	return left > 0
}

// Step returns the proof as a step of a certificate.
func (p *Proof) Step() verify.Step {
	step := verify.Step{Rule: "ranges", Weights: ByJob(p.jobs, p.duals)}
	for _, c := range p.classes {
		group := verify.Ranges{Machines: c.machines}
		for _, l := range c.lines {
			group.Ends, group.Prices = append(group.Ends, min(int(l.last), p.jobs.model.Jobs)), append(group.Prices, l.price)
		}
		step.Ranges = append(step.Ranges, group)
	}
	return step
}
