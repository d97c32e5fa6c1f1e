package localsearch

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// transfer is a set of jobs that change sides between two machines, with the
// load that each machine gains.
type transfer struct {
	first, second int64
	jobs          uint64
}

// candidate is a job that could change sides.
type candidate struct {
	first, second int64 // the load that each machine gains if it does
	regret        float64
	job           int32
	moved         bool // it has been pencilled in on the other side
}

// exchange is the move that re-divides two machines' jobs. It holds their
// thresholds fixed, which can only overstate the loads.
type exchange struct {
	first, second         *machine
	thresholds            [2]int64
	firstOver, secondOver int64 // the loads above the capacities, with what is pencilled in
	candidates            []candidate
	fronts                [3][]transfer
}

const (
	// mostScanned limits the jobs of one machine that an exchange looks at.
	mostScanned = 400
	// kicks is how many exchanges in 256 start with a kick.
	kicks = 50
)

// attemptExchange picks two machines that could trade, and up to three dozen of
// their jobs that lose little by changing sides. Of all their subsets it finds
// the best to move, and moves that if the temperature allows.
func (a *Annealer) attemptExchange() {
	draw := a.next()
	job := a.pickJob(draw&255 < focus)
	i, k := a.home[job], a.target(job, draw>>8)
	if a.work += 30; i == k || a.machines[k].capacity < 0 {
		return
	}
	// There must be more subsets than loads that can be told apart.
	digits := bits.Len64(uint64(float64(a.machines[i].load) / float64(len(a.machines[i].jobs)) / a.precision))
	if draw>>63 == 0 {
		i, k = k, i
	}
	x := &a.exchange
	x.first, x.second = &a.machines[i], &a.machines[k]
	firstOver, secondOver := x.first.load-x.first.capacity, x.second.load-x.second.capacity
	x.firstOver, x.secondOver = firstOver, secondOver
	// If the two cannot both be full, they may share the difference.
	var goal int64
	if draw>>62&1 == 0 {
		goal = int64((float64(x.first.price*float64(firstOver)) + float64(x.second.price*float64(secondOver))) / (x.first.price + x.second.price))
	}
	core := a.pencil(job, goal, draw>>48&255 < kicks)
	size := min(len(core), max(digits+7, 10), 36)
	selectLeast(core, size)
	core = core[:size]
	set, energy := x.best(core, goal, firstOver, secondOver)
	a.work += int64(100 + 22*(len(x.fronts[0])+len(x.fronts[1])))
	if energy-x.first.energy(firstOver)-x.second.energy(secondOver) > a.temperature*float64(exponentials[a.next()>>54]) {
		return
	}
	for ; set != 0; set &= set - 1 {
		x.flip(&core[bits.TrailingZeros64(set)])
	}
	for _, c := range x.candidates {
		if c.moved {
			a.move(c.job, a.home[c.job], i+k-a.home[c.job])
		}
	}
	a.reclassify(i, firstOver > 0)
	a.reclassify(k, secondOver > 0)
}

func (x *exchange) flip(c *candidate) {
	x.firstOver, x.secondOver = x.firstOver+c.first, x.secondOver+c.second
	c.first, c.second, c.moved = -c.first, -c.second, !c.moved
}

// pencil lists the candidates, and returns those that are still open, with
// their regrets. A kick first moves the given job or a threshold, and then as
// many other jobs as it takes to restore the balance.
func (a *Annealer) pencil(job int32, goal int64, kick bool) []candidate {
	x, draw := &a.exchange, a.next()
	machines := [2]*machine{x.first, x.second}
	for side, m := range machines {
		x.thresholds[side] = m.reserve + int64(draw>>side&1)*(m.pivot-m.reserve)
	}
	if kick && draw>>2&1 == 0 && a.problem.Gamma > 0 {
		job = -1
		for side, m := range machines {
			if draw>>3&3 == 0 {
				x.thresholds[side] = machines[1-side].pivot
			} else if near := min(len(m.jobs), 2*a.problem.Gamma+1); draw>>(3+side)&1 != 0 && near > 0 {
				x.thresholds[side] = m.jobs[a.below(near)].deviation
			}
		}
		x.firstOver, x.secondOver = x.first.overAt(x.thresholds[0], a.problem.Gamma), x.second.overAt(x.thresholds[1], a.problem.Gamma)
	}
	a.listCandidates()
	open, rates := x.candidates, [2]float64{x.first.price, x.second.price}
	if kick {
		if at := slices.IndexFunc(open, func(c candidate) bool { return c.job == job }); at >= 0 {
			open[0], open[at] = open[at], open[0]
			x.flip(&open[0])
			open = open[1:]
		}
		rates[0] = rates[1] * x.rebalance(open, goal)
		a.work += int64(len(open) * 6 * bits.Len(uint(len(open))))
	}
	for k := range open {
		c := &open[k]
		c.regret = (math.Abs(float64(rates[0]*float64(c.first))+float64(rates[1]*float64(c.second))) + a.temperature) * (0.3 + float64(exponentials[a.next()>>54]))
	}
	return open
}

func (a *Annealer) listCandidates() {
	x := &a.exchange
	x.candidates = x.candidates[:0]
	for side, m := range [2]*machine{x.first, x.second} {
		other, stride := [2]*machine{x.second, x.first}[side], len(m.jobs)/mostScanned+1
		for at := a.below(stride); at < len(m.jobs); at += stride {
			e, there := m.jobs[at], other.entry(m.jobs[at].job)
			if !other.takes(there.nominal, there.deviation) {
				continue
			}
			var gains [2]int64
			gains[side], gains[1-side] = -e.nominal-max(0, e.deviation-x.thresholds[side]), there.nominal+max(0, there.deviation-x.thresholds[1-side])
			x.candidates = append(x.candidates, candidate{first: gains[0], second: gains[1], job: e.job})
		}
	}
	a.work += int64(14 * len(x.candidates))
}

// rebalance fills the first machine up to the goal with the jobs that relieve the
// second most for their size. It returns the rate of that trade at the margin.
func (x *exchange) rebalance(open []candidate, goal int64) (rate float64) {
	for k := range open {
		c := &open[k]
		if c.regret = math.Abs(float64(c.second) / (float64(c.first) + 1e-9)); c.first < 0 {
			c.regret *= 1 + 1e-9 // among equals, a job stays
			x.flip(c)
		}
	}
	slices.SortFunc(open, func(a, b candidate) int { return cmp.Compare(b.regret, a.regret) })
	for k := range open {
		if rate = open[k].regret; x.firstOver+open[k].first/2 > goal {
			break
		}
		x.flip(&open[k])
	}
	return rate
}

// best meets in the middle. It returns the subset of least energy among those
// that leave the first machine just within the goal or just past it, apart from
// those that lead back to the loads at the start.
func (x *exchange) best(core []candidate, goal, firstStart, secondStart int64) (set uint64, least float64) {
	half := len(core) / 2
	x.front(0, core[:half], 0)
	x.front(1, core[half:], half)
	right := x.fronts[1]
	least = math.MaxFloat64
	at := len(right) - 1
	for _, l := range x.fronts[0] {
		for at > 0 && x.firstOver+l.first+right[at].first > goal {
			at--
		}
		for _, r := range right[at:min(at+2, len(right))] {
			first, second := x.firstOver+l.first+r.first, x.secondOver+l.second+r.second
			if e := x.first.energy(first) + x.second.energy(second); e < least && (first != firstStart || second != secondStart) {
				set, least = l.jobs|r.jobs, e
			}
		}
	}
	return set, least
}

// selectLeast moves the count candidates of least regret to the front.
func selectLeast(all []candidate, count int) {
	for count > 0 && count < len(all) {
		last := len(all) - 1
		all[len(all)/2], all[last] = all[last], all[len(all)/2]
		less := 0
		for i := range all[:last] {
			if all[i].regret < all[last].regret {
				all[i], all[less] = all[less], all[i]
				less++
			}
		}
		if all[last], all[less] = all[less], all[last]; count <= less {
			all = all[:less]
		} else {
			all, count = all[less+1:], count-less-1
		}
	}
}

// front lists the subsets that no other beats on both machines, by rising load on the first.
func (x *exchange) front(index int, candidates []candidate, firstBit int) {
	sets, out := x.fronts[index][:0], x.fronts[2]
	sets = append(sets, transfer{})
	for bit, c := range candidates {
		out = slices.Grow(out[:0], 2*len(sets))
		old, lowest := sets, int64(math.MaxInt64)
		for _, s := range sets {
			s = transfer{s.first + c.first, s.second + c.second, s.jobs | 1<<(firstBit+bit)}
			for ; len(old) > 0 && old[0].first < s.first; old = old[1:] {
				if old[0].second < lowest {
					out, lowest = append(out, old[0]), old[0].second
				}
			}
			if s.second < lowest {
				out, lowest = append(out, s), s.second
			}
		}
		for _, s := range old {
			if s.second < lowest {
				out, lowest = append(out, s), s.second
			}
		}
		sets, out = out, sets
	}
	x.fronts[index], x.fronts[2] = sets, out
}
