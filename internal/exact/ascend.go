package exact

import (
	"cmp"
	"slices"

	"github.com/robsched/robsched/internal/master"
)

// bound tries to refute the current node, which has a free job. If it cannot,
// it leaves a fractional solution to branch on.
func (w *worker) bound(accuracy float64) verdict {
	w.stats.nodes++
	if w.suitsLP() {
		return w.generateColumns(accuracy)
	}
	rounds := int(tune("sub", 30))
	if w.node.depth == 0 {
		rounds = int(tune("subroot", 300))
	}
	return w.ascend(rounds)
}

// suitsLP reports whether the simplex method is likely to beat subgradient steps.
// Its time grows with the square of the rows, and long columns converge slowly.
func (w *worker) suitsLP() bool {
	machines := 0
	for i, c := range w.node.classes {
		if w.classes[i].row >= 0 {
			machines += len(c.machines)
		}
	}
	rows := len(w.free) + len(w.classes)
	return rows <= master.MaxRows && float64(len(w.free))*float64(len(w.free))/float64(machines) <= tune("lpsize", 5000)
}

// ascend improves the node's weights by the volume algorithm of Barahona and
// Anbil: subgradient steps along a running average of the heaviest sets. That
// average also stands in for the fractional solution.
func (w *worker) ascend(rounds int) verdict {
	n := w.node
	centre := w.normalised(slices.Clone(n.weights))
	n.weights = centre
	guide, cover, average := slices.Clone(centre), make([]float64, len(w.free)), make([]float64, len(w.free))
	w.solution, w.ratio, w.stretch = w.solution[:0], 0, 1
	var sets []usage
	var blends []float64
	const remembered = 40 // rounds whose sets make up the fractional solution
	step, misses := n.step, 0
	if step == 0 {
		step = tune("step", 0.02)
	}
	mean := 1 / float64(len(w.free))
	for round := range rounds {
		clear(cover)
		w.stats.pricings++
		v := w.weigh(guide, 1, nil, func(class int, jobs []int32) {
			for _, job := range jobs {
				if row := w.row[job]; row >= 0 {
					cover[row] += float64(len(n.classes[class].machines))
				}
			}
			if round >= rounds-remembered {
				sets = append(sets, usage{class, w.keep(jobs), float64(round)})
			}
		})
		if v != undecided {
			copy(centre, guide)
			return v
		}
		ratio := w.lastRatio()
		// The blend that makes the average cover most even, within limits.
		var along, square, agreement float64
		for row := range cover {
			slope := 1 - ratio*cover[row]
			along += average[row] * (average[row] - slope)
			square += (average[row] - slope) * (average[row] - slope)
			agreement += slope * average[row]
		}
		most := tune("blend", 0.1)
		blend := min(max(along/max(square, 1e-12), most/10), most)
		if round == 0 {
			blend = 1
		}
		blends = append(blends, blend)
		if ratio > w.ratio {
			w.ratio, misses = ratio, 0
			copy(centre, guide)
			if agreement > 0 {
				step *= tune("up", 1.1)
			}
		} else if misses++; misses >= int(tune("misses", 6)) {
			step, misses = step*0.66, 0
		}
		for row, job := range w.free {
			average[row] += blend * (1 - ratio*cover[row] - average[row])
			guide[job] = max(0, centre[job]+step*(centre[job]+mean)/2*average[row])
		}
		w.work += int64(20 * len(w.free))
	}
	n.step = max(step, tune("minstep", 0.002))
	// Each round's sets count as much as they do in the average.
	left := 1.0
	for round := rounds - 1; round >= 0; round-- {
		blends[round], left = blends[round]*left, left*(1-blends[round])
	}
	for _, u := range sets {
		w.model.types[n.classes[u.class].kind].sort(u.jobs)
		u.value = blends[int(u.value)] * float64(len(n.classes[u.class].machines))
		w.solution = append(w.solution, u)
	}
	slices.SortStableFunc(w.solution, func(a, b usage) int { return cmp.Compare(b.value, a.value) })
	w.normalised(centre)
	return undecided
}
