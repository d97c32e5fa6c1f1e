// Package knapsack finds the most profitable job set that fits one machine.
//
// Jobs come by falling deviation, so the first gamma chosen pay their
// deviation and the rest do not. One recursion therefore keeps a layer for
// each count of chosen jobs from 0 to gamma. A layer is a table over the
// remaining capacity where that is small, and a list of undominated labels
// where it is not. Where the table would be large, a search by pivots comes
// first. All arithmetic is in integers.
package knapsack

import (
	"slices"

	"github.com/robsched/robsched/internal/limits"
)

// MaxTotal limits the sum of all profits, so that no sum of two table entries overflows.
const MaxTotal = 1 << 29

// None is the profit reported when no set meets the conditions.
const None = -1 << 30

// Item is a job that the machine may take.
type Item struct {
	Nominal, Deviation int64
	Job                int32
	// Forced items are in every set. Their profit is ignored.
	Forced bool
}

// Problem is one machine's knapsack. Fill in the exported fields, then call Prepare.
type Problem struct {
	// Items are sorted by falling deviation.
	Items    []Item
	Capacity int64
	Gamma    int
	// A set has fewer than Gamma of Items[:Early], and at least Gamma of
	// Items[:Late]. Early = 0 and Late = -1 ask for nothing, and are the only
	// values allowed when Gamma is 0.
	Early, Late int

	settled []int32 // forced jobs whose cost is already taken from Capacity
	opening int     // from this index on no item is forced
	narrow  bool    // a table is always quicker than labels
	groups  []group // empty unless the search by pivots gets a try
	budget  int64   // the work of a table, past which the other methods are given up
	reached int64   // the cells of that table
	// These outlast Prepare, as the next problem is much alike.
	pivotTries, labelTries backoff
}

// backoff leaves a method out of ever more calls after each of its failures.
type backoff struct{ pause, failures int }

func (b *backoff) due() bool {
	b.pause--
	return b.pause < 0
}

func (b *backoff) record(succeeded bool) {
	if succeeded {
		b.failures = max(0, b.failures-1)
		return
	}
	b.failures = min(b.failures+1, 8)
	b.pause = 1<<b.failures - 1
}

const (
	// MaxTableCells limits the table's decision bits, and maxDenseCapacity its width. Past them labels take less time or memory.
	MaxTableCells    = 1 << 29
	maxDenseCapacity = 1 << 20
	// Up to narrowTable a table is always quicker. Beyond it labels get a try,
	// and are given up at about half the time that the table would take.
	narrowTable  = 3000
	workPerLabel = 25
	// Where the table takes more work than slowTable, the search by pivots gets a try.
	// It is given up at the table's work. It stays within the table's limits, because
	// the checker of certificates could not follow it far beyond them.
	slowTable = 1e5
	// Without deviations the checker has one list in place of many, and follows further.
	maxOrdinaryCapacity = limits.Pairs/4 - 2*maxPivotItems
)

// Prepare rewrites the problem, Items included, as a smaller equivalent one.
func (p *Problem) Prepare() {
	p.shrink()
	p.narrow, p.groups = p.Capacity <= narrowTable && p.tabular(), p.groups[:0]
	checkable := p.tabular() || p.Gamma == 0 && p.Capacity <= maxOrdinaryCapacity
	if checkable && (!p.narrow || p.cells() > cellsPerWork*slowTable) {
		if p.budget, p.reached = p.tableWork(); p.budget > slowTable && len(p.Items) <= maxPivotItems {
			p.listGroups()
		}
	}
}

func (p *Problem) shrink() {
	if p.Gamma > 0 && p.Early == 0 && p.Late < 0 && p.allOverrun() {
		for i := range p.Items {
			item := &p.Items[i]
			item.Nominal, item.Deviation = item.Nominal+item.Deviation, 0
		}
		p.Gamma = 0
	}
	for i := range p.Items {
		if item := &p.Items[i]; item.Forced {
			p.Capacity -= item.Nominal
			item.Nominal = 0
		}
	}
	p.settled, p.opening = p.settled[:0], 0
	kept, forced, early, late := p.Items[:0], 0, 0, min(p.Late, 0)
	for i, item := range p.Items {
		switch {
		case item.Forced && forced >= p.Gamma:
			p.settled = append(p.settled, item.Job)
		case item.Forced:
			forced++
			kept = append(kept, item)
			p.opening = len(kept)
		case item.Nominal <= p.Capacity:
			kept = append(kept, item)
		}
		if i < p.Early {
			early = len(kept)
		}
		if i < p.Late {
			late = len(kept)
		}
	}
	p.Items, p.Early, p.Late = kept, early, late
	var most int64
	for _, item := range p.Items {
		most += item.Nominal + item.Deviation
	}
	p.Capacity = min(p.Capacity, most)
}

// ByPivots reports whether Solve gains by the profit of a known set.
func (p *Problem) ByPivots() bool { return len(p.groups) > 0 }

func (p *Problem) tabular() bool { return p.Capacity <= maxDenseCapacity && p.cells() <= MaxTableCells }

// cells is the size of the table over all stages. It is meant for a capacity up to maxDenseCapacity.
func (p *Problem) cells() int64 { return int64(len(p.Items)) * int64(p.Gamma+1) * (p.Capacity + 1) }

// allOverrun reports whether no set that fits has more than Gamma jobs.
func (p *Problem) allOverrun() bool {
	if len(p.Items) <= p.Gamma {
		return true
	}
	var sample int64 // the last jobs are the least risky, and often settle it
	for _, item := range p.Items[len(p.Items)-p.Gamma-1:] {
		sample += item.Nominal + item.Deviation
	}
	if sample <= p.Capacity {
		return false
	}
	var buffer [256]int64
	peaks, least := buffer[:0], p.Items[0].Nominal
	for _, item := range p.Items {
		peaks = append(peaks, item.Nominal+item.Deviation)
		least = min(least, item.Nominal)
	}
	slices.Sort(peaks)
	for _, peak := range peaks[:p.Gamma] {
		least += peak
	}
	return least > p.Capacity
}

// size is what item i costs a set that already counts the given number of
// jobs. It is negative where Early forbids the step.
func (p *Problem) size(i, count int) int64 {
	switch {
	case count == p.Gamma:
		return p.Items[i].Nominal
	case count == p.Gamma-1 && i < p.Early:
		return -1
	}
	return p.Items[i].Nominal + p.Items[i].Deviation
}

// ending is a set found by Solve: the best one whose last item is item, or the
// best of all, with item = len(Items). layer and at locate the rest of it.
// For the search by pivots, they are where its jobs start and end.
type ending struct {
	profit          int32
	item, layer, at int32
}

func betterFirst(a, b ending) int { return int(b.profit - a.profit) }

// Solver holds the memory for solving one problem after another.
type Solver struct {
	// Work grows by about the nanoseconds that each call takes.
	Work int64
	// Going, if set, is called now and then while sets are listed, and can end that. It may reset Work.
	Going func() bool

	problem *Problem
	endings []ending
	table   table
	labels  labels
	pivots  pivots
	history history
	lister  lister
	// Where the endings are kept, if not in the labels.
	byPivots, byTable bool
}

// Solve returns the largest profit of a set that fits, or None. Profits are
// indexed by job, are not negative, and add up to at most MaxTotal. It also
// keeps up to want profitable sets for Set. ok is false if the problem
// needs too much memory.
//
// known is the profit of a set that is known to fit, or None. It saves time, but
// if no set is more profitable, none may be kept. Were it too high, the result could be too.
func (s *Solver) Solve(p *Problem, profits []int32, known int32, want int) (best int32, ok bool) {
	s.problem, s.endings = p, s.endings[:0]
	if p.Capacity < 0 {
		return None, true
	}
	if s.byPivots = p.ByPivots() && p.pivotTries.due(); s.byPivots {
		s.byPivots = s.solvePivots(profits, max(known, -1), want)
		if p.pivotTries.record(s.byPivots); s.byPivots {
			if slices.SortFunc(s.endings, betterFirst); len(s.endings) > 0 {
				known = s.endings[0].profit
			}
			s.endings = s.endings[:min(want, len(s.endings))]
			return known, true
		}
		s.endings = s.endings[:0]
	}
	floor := int32(0) // sets no more profitable than this are not kept, except for the most profitable
	if want <= 1 {
		floor = MaxTotal
	}
	var top ending
	switch {
	case !p.tabular():
		if top, ok = s.solveLabels(profits, floor, maxLabelWork); !ok {
			s.endings = s.endings[:0]
			return 0, false
		}
	case !p.narrow && p.labelTries.due():
		top, ok = s.solveLabels(profits, floor, int(min(leastLabelWork+p.budget/workPerLabel, maxLabelWork)))
		p.labelTries.record(ok)
	}
	if s.byTable = !ok; s.byTable {
		s.endings = s.endings[:0]
		top = s.solveTable(profits, floor, nil)
	}
	if top.profit < 0 {
		s.endings = s.endings[:0]
		return None, true
	}
	slices.SortFunc(s.endings, betterFirst)
	if len(s.endings) == 0 || s.endings[0].profit < top.profit {
		s.endings = slices.Insert(s.endings, 0, top)
	}
	s.endings = s.endings[:min(want, len(s.endings))]
	return top.profit, true
}

// Sets returns how many sets the last Solve kept. Set 0 is a most profitable one.
func (s *Solver) Sets() int { return len(s.endings) }

// Set appends the jobs of a kept set, forced ones included, in no fixed order.
func (s *Solver) Set(index int, jobs []int32) []int32 {
	p, e := s.problem, s.endings[index]
	jobs = append(jobs, p.settled...)
	if s.byPivots {
		return append(jobs, s.pivots.sets[e.layer:e.at]...)
	}
	if int(e.item) < len(p.Items) {
		jobs = append(jobs, p.Items[e.item].Job)
	}
	s.Work += int64(e.item) * 4
	if s.byTable {
		return s.table.trace(p, e, jobs)
	}
	return trace(s.labels.links, e.at, jobs)
}

// gain returns the profit of item i, and whether a set can need it.
func (p *Problem) gain(i int, profits []int32) (int32, bool) {
	if p.Items[i].Forced {
		return 0, true
	}
	profit := profits[p.Items[i].Job]
	return profit, profit > 0 || i < p.Late
}

// complete reports whether a set that ends with item i in this layer meets the conditions.
func (p *Problem) complete(i, layer int) bool {
	return i >= p.opening && (p.Late < 0 || layer == p.Gamma)
}
