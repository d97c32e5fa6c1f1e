package bounding

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/robsched/robsched/milp/internal/knapsack"
	"github.com/robsched/robsched/milp/internal/reuse"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

// table is one smoothed knapsack, and the classes that share it because they differ only in capacity.
type table struct {
	knapsack.Soft
	classes []int // by rising capacity; the last has the table's problem
	tiers   []knapsack.Tier
}

// MostSmoothedCells limits the cells of all smoothed knapsacks. A worker needs 4 bytes for each.
const MostSmoothedCells = 24 << 20

// planTables lays out the smoothed knapsacks, and reports whether they are plain, few and small enough.
func (b *Bounder) planTables() bool {
	cells, ok := b.SmoothedCells()
	return ok && cells <= MostSmoothedCells
}

// SmoothedCells lays out the smoothed knapsacks of the current node, and returns
// their cells. ok is false unless they are plain and few.
func (b *Bounder) SmoothedCells() (cells int, ok bool) {
	const widest, mostSteps = 1 << 20, 3 << 20 // for the layout itself to be small
	order := make([]int, len(b.Classes))
	for i := range order {
		if order[i] = i; len(b.Classes[i].Pinned) > 0 || b.Node.Classes[i].First > 0 || b.Node.Classes[i].Last != subproblem.NoPivot {
			return 0, false
		}
	}
	slices.SortStableFunc(order, func(i, k int) int { return cmp.Compare(b.capacityOf(k), b.capacityOf(i)) })
	b.tables = b.tables[:0]
	for _, i := range order {
		at := slices.IndexFunc(b.tables, func(t table) bool { return b.within(i, t.classes[0]) })
		if at < 0 {
			p := b.Problem(i)
			small := p.Capacity <= widest && p.Capacity*int64(p.Gamma+1) <= MostSmoothedCells && len(p.Items)*(p.Gamma+1) <= mostSteps
			if at = len(b.tables); at == subproblem.FewTypes || !small {
				return 0, false
			}
			b.tables = reuse.Grown(b.tables[:cap(b.tables)], at+1)
			b.tables[at].classes, b.tables[at].tiers = nil, nil
		}
		t := &b.tables[at]
		t.classes, t.tiers = append(t.classes, i), append(t.tiers, knapsack.Tier{Capacity: b.capacityOf(i), Machines: len(b.Node.Classes[i].Machines)})
	}
	b.twins.rows, b.twins.counts, b.twins.all = b.Row, b.demands[:len(b.Free)], nil
	for i := range b.tables {
		t := &b.tables[i]
		if p := b.Problem(t.classes[0]); len(b.tables) == 1 && b.twins.group(p, b.Model.Jobs) {
			const cheaper = 16 // a cell of the exact table, which still has every job
			cells += max(t.PlanRepeats(&b.twins.distinct), int(min(p.Reached()/cheaper, 2*MostSmoothedCells)))
		} else {
			cells += t.Plan(p)
		}
		slices.Reverse(t.classes)
		slices.Reverse(t.tiers)
	}
	return cells, true
}

func (b *Bounder) capacityOf(class int) int64 { return b.Capacities[b.Node.Classes[class].Kind] }

// within reports whether a class has the loads of another, and allows just those of its jobs that it can hold alone.
func (b *Bounder) within(class, other int) bool {
	c, o := &b.Node.Classes[class], &b.Node.Classes[other]
	t := &b.Model.Types[c.Kind]
	if !t.Shares(&b.Model.Types[o.Kind]) {
		return false
	}
	b.Work += int64(10 * len(c.Allowed))
	for word, set := range c.Allowed {
		if set&^o.Allowed[word] != 0 {
			return false
		}
		for lacking := o.Allowed[word] &^ set; lacking != 0; lacking &= lacking - 1 {
			if job := word<<6 + bits.TrailingZeros64(lacking); t.Nominal[job]+t.Deviation[job] <= b.capacityOf(class) {
				return false
			}
		}
	}
	return true
}

// weighByTables is like weigh, but solves one knapsack for all classes of a table.
func (b *Bounder) weighByTables(guide []float64) Verdict {
	if len(b.tables) == len(b.Classes) {
		return b.weigh(guide, 0, nil)
	}
	b.setWeights(guide)
	for _, t := range b.tables {
		most := b.knapsack.ByCapacity(b.Problem(t.classes[len(t.classes)-1]), b.weights)
		if !b.Spend() {
			return Stopped
		}
		if most == nil {
			return Unbounded
		}
		for k, tier := range t.tiers {
			holds := most[min(tier.Capacity, int64(len(most)-1))]
			b.Classes[t.classes[k]].holds, b.Holding = holds, b.Holding+int64(holds)*int64(tier.Machines)
		}
	}
	if b.total > b.Holding {
		return Outweighed
	}
	return Undecided
}
