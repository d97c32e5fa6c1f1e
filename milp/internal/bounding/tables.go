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

// plan lays out the smoothed knapsacks of the current node, and returns
// their cells. ok is false unless they are plain and few.
func (s *smoother) plan() (cells int, ok bool) {
	const widest, mostSteps = 1 << 20, 3 << 20 // for the layout itself to be small
	order := make([]int, len(s.Classes))
	for i := range order {
		if order[i] = i; len(s.Classes[i].Pinned) > 0 || s.Node.Classes[i].First > 0 || s.Node.Classes[i].Last != subproblem.NoPivot {
			return 0, false
		}
	}
	slices.SortStableFunc(order, func(i, k int) int { return cmp.Compare(s.capacityOf(k), s.capacityOf(i)) })
	s.tables = s.tables[:0]
	for _, i := range order {
		at := slices.IndexFunc(s.tables, func(t table) bool { return s.within(i, t.classes[0]) })
		if at < 0 {
			p := s.Problem(i)
			small := p.Capacity <= widest && p.Capacity*int64(p.Gamma+1) <= MostSmoothedCells && len(p.Items)*(p.Gamma+1) <= mostSteps
			if at = len(s.tables); at == subproblem.FewTypes || !small {
				return 0, false
			}
			s.tables = reuse.Grown(s.tables[:cap(s.tables)], at+1)
			s.tables[at].classes, s.tables[at].tiers = nil, nil
		}
		t := &s.tables[at]
		t.classes, t.tiers = append(t.classes, i), append(t.tiers, knapsack.Tier{Capacity: s.capacityOf(i), Machines: len(s.Node.Classes[i].Machines)})
	}
	for i := range s.tables {
		t := &s.tables[i]
		cells += t.Plan(s.Problem(t.classes[0]), nil)
		slices.Reverse(t.classes)
		slices.Reverse(t.tiers)
	}
	return cells, true
}

func (s *smoother) capacityOf(class int) int64 { return s.Capacities[s.Node.Classes[class].Type] }

// within reports whether a class has the loads of another, and allows just those of its jobs that fit it alone.
func (s *smoother) within(class, other int) bool {
	c, o := &s.Node.Classes[class], &s.Node.Classes[other]
	t := &s.Model.Types[c.Type]
	if !t.Shares(&s.Model.Types[o.Type]) {
		return false
	}
	s.Work += int64(10 * len(c.Allowed))
	for word, set := range c.Allowed {
		if set&^o.Allowed[word] != 0 {
			return false
		}
		for lacking := o.Allowed[word] &^ set; lacking != 0; lacking &= lacking - 1 {
			if job := word<<6 + bits.TrailingZeros64(lacking); t.Nominal[job]+t.Deviation[job] <= s.capacityOf(class) {
				return false
			}
		}
	}
	return true
}

// priceByTables is like price, but solves one knapsack for all classes of a table.
func (s *smoother) priceByTables(guide []float64) Verdict {
	if len(s.tables) == len(s.Classes) {
		return s.price(guide, 0, nil)
	}
	s.setDuals(guide)
	for _, t := range s.tables {
		most := s.knapsack.ByCapacity(s.Problem(t.classes[len(t.classes)-1]), s.duals)
		if !s.Spend() {
			return Stopped
		}
		if most == nil {
			return TooLarge
		}
		for k, tier := range t.tiers {
			best := most[min(tier.Capacity, int64(len(most)-1))]
			s.Classes[t.classes[k]].best, s.Supply = best, s.Supply+int64(best)*int64(tier.Machines)
		}
	}
	return s.verdict()
}
