package localsearch

import (
	"cmp"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/loadqueue"
	"github.com/robsched/robsched/internal/volume"
	"github.com/robsched/robsched/internal/workshare"
)

// blocks fills identical or uniform machines as the sorted fill of package volume suggests:
// the long jobs first fit from the slowest machine up, and the others by
// falling deviation, so that jobs of like deviation share a machine.
type blocks struct {
	state
	meter       *workshare.Meter
	order       []int   // the machines, by falling capacity
	long, short []entry // by falling length, and by falling deviation
	waiting     []entry
}

// search looks between two makespans, relative to type 0, for the one at which
// the blocks just fit. It returns the best of its schedules, or nil if it had time for none.
func (b *blocks) search(bound, best float64) (schedule robsched.Schedule) {
	speed, step, kept := 0.0, math.Inf(1), math.Inf(1) // the step is the least time of a unit of load
	for i := range b.machines {
		speed, step = speed+1/b.machines[i].kind.Rate, min(step, b.machines[i].kind.Rate)
	}
	const passes, closeEnough, roughest = 12, 1e-4, 0.005
	low := bound
	for pass, guess, planned := 0, low*(1+closeEnough), 0.0; pass < passes && b.meter.Running() && best > low*(1+closeEnough); pass++ {
		if math.Abs(guess-planned) > 0.02*guess || pass == 0 {
			b.plan(guess)
			planned = guess
		}
		excess := b.fill(guess) / speed
		if makespan := b.roughMakespan(); makespan < kept {
			best, kept, schedule = min(best, makespan), makespan, b.schedule()
		}
		if excess > 0 {
			low = guess
		}
		// The wider the gap, the surer it is that others will do better.
		if gap := 1 - bound/low; best-low <= max(step, low*min(gap*gap, roughest)) {
			break
		}
		if guess = min(low+float64(1.2*excess)+float64(float64(closeEnough*float64(int(1)<<pass))*low), (low+best)/2); excess == 0 || pass >= passes/2 {
			guess = (low + best) / 2
		}
	}
	return schedule
}

func (b *blocks) plan(makespan float64) {
	fill := volume.NewSortedFill(b.problem, makespan)
	b.order, b.long, b.short = fill.Machines, b.long[:0], b.short[:0]
	for place, job := range b.problem.Types[0].Order {
		if e := b.machines[0].entry(job); fill.Long[place] {
			b.long = append(b.long, e)
		} else {
			b.short = append(b.short, e)
		}
	}
	slices.SortFunc(b.long, longerFirst)
	if b.problem.Jobs >= 8*b.problem.Machines {
		mixTies(b.short)
	}
	b.meter.Spend(int64(60*b.problem.Jobs + 100*len(b.long)))
}

// mixTies shuffles each run of equal deviations. Sorted by length, the next few
// jobs would be all alike, and none of them might fill a machine's last room.
func mixTies(jobs []entry) {
	random := rand.New(rand.NewPCG(0, 0))
	for start, at := 0, 1; at < len(jobs); at++ {
		if jobs[at].deviation != jobs[start].deviation {
			start = at
		} else {
			other := start + random.IntN(at-start+1)
			jobs[at], jobs[other] = jobs[other], jobs[at]
		}
	}
}

func longerFirst(a, b entry) int {
	return cmp.Or(cmp.Compare(b.nominal+b.deviation, a.nominal+a.deviation), int(a.job-b.job))
}

// fill makes a schedule, and returns the load that did not fit the makespan.
func (b *blocks) fill(makespan float64) (excess float64) {
	b.empty()
	for i := range b.machines {
		m := &b.machines[i]
		m.capacity = int64(min(m.kind.Capacity(makespan), float64(robsched.MaxTotal)))
	}
	left := b.firstFit()
	b.waiting = append(b.waiting[:0], b.short...)
	waiting, order := b.waiting, slices.Clone(b.order)
	slices.SortStableFunc(order, func(i, k int) int { return cmp.Compare(b.machines[k].room(), b.machines[i].room()) })
	for _, i := range order {
		waiting = b.fillOne(i, waiting)
	}
	left = append(left, waiting...)
	for _, e := range left {
		excess += float64(e.nominal) + float64(float64(e.deviation)/4) + 1
	}
	b.scatter(left)
	return excess
}

func (m *machine) room() int64 { return m.capacity - m.load }

// firstFit places the long jobs, and returns those that fit nowhere.
func (b *blocks) firstFit() (left []entry) {
	leaves := 1 << bits.Len(uint(len(b.order)-1))
	rooms := slices.Repeat([]int64{-1}, 2*leaves) // a tree of maxima, with the slowest machine first
	set := func(leaf int, room int64) {
		for rooms[leaf] = room; leaf > 1; leaf /= 2 {
			rooms[leaf/2] = max(rooms[leaf], rooms[leaf^1])
		}
	}
	machineAt := func(leaf int) int { return b.order[len(b.order)-1-(leaf-leaves)] }
	for leaf := leaves; leaf < leaves+len(b.order); leaf++ {
		set(leaf, b.machines[machineAt(leaf)].capacity)
	}
	for _, e := range b.long {
		leaf, peak := 1, e.nominal+e.deviation
		if rooms[1] < peak {
			left = append(left, e)
			continue
		}
		for leaf < leaves {
			if leaf *= 2; rooms[leaf] < peak {
				leaf++
			}
		}
		b.put(e, machineAt(leaf))
		set(leaf, b.machines[machineAt(leaf)].room())
	}
	b.meter.Spend(int64(100 * (len(b.long) + len(b.order))))
	return left
}

const (
	// lookahead is how many jobs that do not fit a machine passes over.
	lookahead = 48
	// tradeable is how many of its last jobs it may then swap for those.
	tradeable = 16
)

// fillOne fills a machine from the front of the waiting jobs, and returns the rest.
func (b *blocks) fillOne(i int, waiting []entry) []entry {
	m := &b.machines[i]
	var buffer [lookahead]entry
	passed, seen, had := buffer[:0], 0, len(m.jobs)
	for ; seen < len(waiting) && len(passed) < lookahead; seen++ {
		if e := waiting[seen]; m.adding(e.nominal, e.deviation) > m.room() {
			passed = append(passed, e)
		} else {
			b.put(e, i)
		}
	}
	// A waste that is small beside the capacity is not worth a swap.
	for swaps := 0; had == 0 && swaps < 8 && m.room() > m.capacity>>13 && b.swapIn(i, passed); swaps++ {
		b.meter.Spend(2 * tradeable * lookahead)
	}
	slices.SortStableFunc(passed, func(x, y entry) int { return cmp.Compare(y.deviation, x.deviation) })
	waiting = waiting[seen-len(passed):]
	copy(waiting, passed)
	b.meter.Spend(int64(15 * seen))
	return waiting
}

// swapIn makes the swap with a passed job that adds most to the machine's nominal load, if one does.
func (b *blocks) swapIn(i int, passed []entry) bool {
	m := &b.machines[i]
	var out entry
	in, most := -1, int64(0)
	for _, e := range m.jobs[max(0, len(m.jobs)-tradeable):] {
		vacated := m.without(e)
		for k, other := range passed {
			if gain := other.nominal - e.nominal; gain > most && vacated.filling(other) <= m.room() {
				out, in, most = e, k, gain
			}
		}
	}
	if in >= 0 {
		m.remove(out.job, b.problem.Gamma)
		b.put(passed[in], i)
		passed[in] = out
	}
	return in >= 0
}

// scatter gives the jobs, longest first, to the machines with the most room.
func (b *blocks) scatter(jobs []entry) {
	var roomiest loadqueue.Queue
	for i := 0; i < len(b.machines) && len(jobs) > 0; i++ {
		if b.machines[i].capacity > 0 || i == b.order[0] {
			roomiest.Add(i, -b.machines[i].room())
		}
	}
	slices.SortFunc(jobs, longerFirst)
	for _, e := range jobs {
		i, _ := roomiest.Top()
		roomiest.Load(b.machines[i].adding(e.nominal, e.deviation))
		b.put(e, i)
	}
	b.meter.Spend(int64(100*len(b.machines) + 300*len(jobs)))
}
