package ranges

import (
	"math"
	"sort"

	"github.com/robsched/robsched/milp/internal/reuse"
	"github.com/robsched/robsched/milp/internal/simd"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

// knapsacks is the parts of one machine type, in order. Its classes share them.
type knapsacks struct {
	*kind // the jobs that it prices: all of the type's, or short
	simd.Jobs
	short    kind
	capacity float64
	parts    []part
}

// part is a range of pivots with its knapsack.
type part struct {
	subproblem.Range
	offer      simd.Offer
	room, best float64
}

// show lays out some jobs for the vector code, with the bands of their rows. Their duals are not yet set.
func (k *knapsacks) show(of *kind, bands []float32) {
	size := len(of.counts)
	k.kind = of
	k.Jobs = simd.Jobs{
		Nominal: of.nominals, Deviation: of.deviations, Count: of.counts,
		Dual: reuse.Grown(k.Dual, size), Band: reuse.Grown(k.Band, size), Steepness: reuse.Grown(k.Steepness, size),
	}
	for at, row := range of.rows {
		k.Band[at], k.Steepness[at] = bands[row], 1/bands[row]
	}
	for at := len(of.rows); at < size; at++ { // padding that no price takes
		k.Dual[at], k.Band[at], k.Steepness[at] = -1, 1e-3, 1e3
	}
}

func (k *knapsacks) setDuals(byRow []float64) {
	for at, row := range k.rows {
		k.Dual[at] = float32(byRow[row])
	}
}

// within returns where the parts of a class start and end.
func (k *knapsacks) within(c *subproblem.Class) (from, to int) {
	return sort.Search(len(k.parts), func(at int) bool { return k.parts[at].First >= c.First }),
		sort.Search(len(k.parts), func(at int) bool { return k.parts[at].First > c.Last })
}

// before returns how many rows come before a rank.
func (k *kind) before(rank int32) int {
	return sort.Search(len(k.jobs), func(at int) bool { return k.Rank[k.jobs[at]] >= rank })
}

func mostEarned(parts []part) float64 {
	most := math.Inf(-1)
	for at := range parts {
		most = max(most, parts[at].best)
	}
	return most
}

func (s *Search) newPart(k *knapsacks, first, last int32, price float32) part {
	low, high := k.Threshold(last), k.Threshold(first)
	return part{
		Range: subproblem.Range{First: first, Last: last},
		offer: simd.Offer{Price: price, Low: k.scaled(low), High: k.scaled(high), Width: 1},
		room:  (k.capacity - k.Committed(k.pinned, s.jobs.model.Gamma, first, low)) / k.unit,
	}
}

// overstatement is the worth of the overruns that a part's width lets go free. Without them all jobs may
// fit, and the part's price is then 0. So a unit of load counts for no less than some of what the machine earns with it.
func (s *Search) overstatement(k *knapsacks, p part) float64 {
	var free float64
	from, to := k.before(p.First), k.before(p.Last+1)
	for at := from; at < to; at++ {
		free += float64(k.Part(at, p.offer) * k.counts[at] * (k.deviations[at] - p.offer.Low))
	}
	s.work += int64(50 + 4*(to-from))
	const leastWorth = 0.25
	return min(free, float64(s.jobs.model.Gamma)*float64(p.offer.High-p.offer.Low)) * max(float64(p.offer.Price), leastWorth*p.best)
}

// solve finds the price at which a part's knapsack is just full, by Newton's method within a bracket.
func (s *Search) solve(k *knapsacks, p *part) {
	if p.room < 0 {
		p.best = -1
		return
	}
	const accuracy = 1e-6
	price, low, high := float64(p.offer.Price), 0.0, math.Inf(1)
	reach := s.smoothing.Jobs * float64(p.offer.Width) * max(price, 0.01)
	for range 40 {
		p.offer.Price = float32(price)
		sums := k.Take(p.offer)
		s.work += int64(30 + len(k.Dual)/3)
		excess := sums.Size - p.room
		p.best = float64(float64(p.offer.Price)*p.room) + sums.Profit
		if excess > 0 {
			low = price
		} else {
			high = price
		}
		step := excess / (sums.Slope + 1e-30)
		if gain := float64(step * excess / 2); gain < accuracy && math.Abs(step) < reach {
			p.best, p.offer.Price = p.best-gain, float32(max(0, price+step))
			return
		}
		if (high-low)*math.Abs(excess) < accuracy/10 {
			return
		}
		if math.Abs(step) > reach {
			step, reach = math.Copysign(reach, step), 2*reach
		}
		if price = max(0, price+step); price >= high || price <= low && low > 0 {
			price = (low + high) / 2
		}
	}
}
