package kinds

import (
	"cmp"
	"slices"

	"github.com/robsched/robsched/milp/internal/knapsack"
)

// pricing is the bounded knapsack of one machine type and threshold. The copies of a kind come in [knapsack.Bundles].
type pricing struct {
	room    int64
	bundles []bundle
	problem knapsack.Problem
	ceiling int64 // on the profit, under the last duals
}

type bundle struct {
	kind, copies int32
	size         int64 // of one copy
}

// prepare lists the knapsacks for the current capacities and a node's demands.
func (s *Solver) prepare(n *node) {
	for k := range s.types {
		t, capacity := &s.types[k], s.capacities[k]
		for threshold, value := range t.thresholds {
			p := &s.pricings[k][threshold]
			p.room, p.bundles, p.problem.Items = -1, p.bundles[:0], p.problem.Items[:0]
			if value > capacity/max(1, s.gamma) || capacity < 0 {
				continue
			}
			p.room = capacity - s.gamma*value
			for kind, demand := range n.demands {
				if t.nominal[kind] >= 0 {
					p.add(int32(kind), demand, t.size(int32(kind), threshold))
				}
			}
			p.problem.Capacity, p.problem.Late = p.room, -1
			p.problem.Prepare()
			s.work += int64(30 * len(p.bundles))
		}
	}
}

func (p *pricing) add(kind, demand int32, size int64) {
	left := int64(demand)
	if size > 0 {
		left = min(left, p.room/size)
	}
	for copies := range knapsack.Bundles(left) {
		p.problem.Items = append(p.problem.Items, knapsack.Item{Nominal: copies * size, Job: int32(len(p.bundles))})
		p.bundles = append(p.bundles, bundle{kind, int32(copies), size})
	}
}

// setDuals rounds duals to whole numbers, as finely as the knapsacks allow.
func (s *Solver) setDuals(guide []float64) {
	most := 1e-30
	for _, pricings := range s.pricings {
		for i := range pricings {
			var sum float64
			for _, b := range pricings[i].bundles {
				sum += float64(guide[b.kind] * float64(b.copies))
			}
			most = max(most, sum)
		}
	}
	most = max(most, slices.Max(guide))
	for kind, dual := range guide {
		s.duals[kind] = int64(dual / most * s.mostProfit)
	}
	for _, pricings := range s.pricings {
		for i := range pricings {
			s.bound(&pricings[i])
		}
	}
}

// bound sets the ceiling of a knapsack. Any price for a unit of room gives one, and that of the fractional knapsack is the best.
func (s *Solver) bound(p *pricing) {
	const priceBits = 8
	worth := func(b bundle) int64 { return s.duals[b.kind] << priceBits }
	s.order = append(s.order[:0], p.bundles...)
	order := s.order
	slices.SortFunc(order, func(a, b bundle) int { return cmp.Compare(s.duals[b.kind]*a.size, s.duals[a.kind]*b.size) })
	var price int64
	for left, rest := p.room, order; left >= 0 && len(rest) > 0; rest = rest[1:] {
		if left -= rest[0].size * int64(rest[0].copies); left < 0 {
			price = worth(rest[0]) / rest[0].size
		}
	}
	total := price * max(0, p.room)
	for _, b := range order {
		total += int64(b.copies) * max(0, worth(b)-price*b.size)
	}
	p.ceiling = total >> priceBits
	s.work += int64(50 + 60*len(order))
}

// best returns at least the most that a machine of the class earns under the last duals, and passes
// some profitable patterns to found. ok is false if a knapsack is too large, or the run is over.
func (s *Solver) best(c class, found func(pattern)) (most int64, ok bool) {
	pricings, order := s.pricings[c.machineType], []int(nil)
	for threshold := c.first; threshold <= c.last; threshold++ {
		order = append(order, threshold)
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(pricings[b].ceiling, pricings[a].ceiling) })
	for _, threshold := range order {
		p := &pricings[threshold]
		if p.ceiling <= most {
			break
		}
		s.profits = s.profits[:0]
		for _, b := range p.bundles {
			s.profits = append(s.profits, int32(s.duals[b.kind])*b.copies)
		}
		profit, ok := s.knapsack.Solve(&p.problem, s.profits, int32(most)-1, s.wanted)
		if !s.spend() || !ok {
			return 0, false
		}
		most = max(most, int64(profit))
		for set := range s.knapsack.Sets() {
			found(pattern{c.machineType, threshold, p.kindsOf(s.knapsack.Set(set, nil))})
		}
	}
	return most, true
}

func (p *pricing) kindsOf(bundles []int32) (kinds []int32) {
	slices.Sort(bundles)
	for _, i := range bundles {
		for range p.bundles[i].copies {
			kinds = append(kinds, p.bundles[i].kind)
		}
	}
	return kinds
}
