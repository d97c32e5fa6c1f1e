package branching

import (
	"slices"

	"github.com/robsched/robsched/milp/internal/subproblem"
)

// slots calls visit for each machine of each chain, with its part of the ranges
// in use. The chain's machines take them in order, one machine's worth each.
func (w *Searcher) slots(visit func(chain []int, position, owner, machine int, slot []subproblem.Range)) {
	n := w.Node
	var used, slot []subproblem.Range
	for _, chain := range w.chains() {
		used = used[:0]
		for _, i := range chain {
			used = append(used, n.Ranges[i]...)
		}
		slices.SortStableFunc(used, func(a, b subproblem.Range) int { return int(a.Last - b.Last) })
		position, rest := 0, used
		for _, owner := range chain {
			for _, machine := range n.Classes[owner].Machines {
				slot = slot[:0]
				for need := 1.0; need > 0 && len(rest) > 0; {
					r := rest[0]
					r.Machines = min(r.Machines, need)
					if rest[0].Machines -= r.Machines; rest[0].Machines <= 0 {
						rest = rest[1:]
					}
					if need -= r.Machines; r.Machines > 1e-3 {
						slot = append(slot, r)
					}
				}
				visit(chain, position, owner, machine, slot)
				position++
			}
		}
	}
}

// rangeSplit returns the split on the pivot whose threshold the node's ranges spread most.
func (w *Searcher) rangeSplit() (best Split, found bool) {
	w.slots(func(chain []int, position, owner, _ int, slot []subproblem.Range) {
		c := &w.Node.Classes[owner]
		t := &w.Model.Types[c.Kind]
		var moment, mass, before float64
		for _, r := range slot {
			moment += float64(r.Machines * float64(t.Threshold(r.Last)))
		}
		for k := 0; k+1 < len(slot); k++ {
			upper, lower := slot[k].Last, slot[k+1].Last
			mass, before = mass+slot[k].Machines, before+float64(slot[k].Machines*float64(t.Threshold(upper)))
			if t.Threshold(upper) == t.Threshold(lower) {
				continue
			}
			score := (before - float64(mass*moment)) * slot[k].Price
			if rank := t.Middle(upper, lower); score > best.Score && c.First <= rank && rank < c.Last {
				best, found = Split{class: chain[0], chain: chain, count: position + 1, job: t.Order[rank], Score: score}, true
			}
		}
	})
	return best, found
}

// likelyThresholds returns each machine's median threshold, in the instance's loads.
func (w *Searcher) likelyThresholds() []int64 {
	thresholds := make([]int64, w.Model.Machines)
	w.slots(func(_ []int, _, owner, machine int, slot []subproblem.Range) {
		t, mass := &w.Model.Types[w.Node.Classes[owner].Kind], 0.0
		for _, r := range slot {
			if mass < 0.5 {
				thresholds[machine] = t.Unscaled((t.Threshold(r.First) + t.Threshold(r.Last)) / 2)
			}
			mass += r.Machines
		}
	})
	return thresholds
}
