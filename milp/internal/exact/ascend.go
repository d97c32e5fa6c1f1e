package exact

import (
	"cmp"
	"slices"

	"github.com/robsched/robsched/milp/internal/configlp"
)

// bound tries to refute the current node, which has a free job. If it cannot,
// it leaves a fractional solution to branch on.
func (w *worker) bound(accuracy float64) verdict {
	if w.suitsLP() {
		return w.generateColumns(accuracy)
	}
	const rootRounds, nodeRounds = 300, 30
	if w.node.depth == 0 {
		return w.ascend(rootRounds)
	}
	return w.ascend(nodeRounds)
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
	return len(w.free)+len(w.classes) <= configlp.MaxRows && shortColumns(len(w.free), machines)
}

func shortColumns(jobs, machines int) bool {
	const limit = 5000 // of the jobs times the jobs on a machine
	return float64(jobs)*float64(jobs) <= limit*float64(machines)
}

// The step of the ascent is a part of each weight. It grows while it helps, and
// shrinks after a few misses.
const (
	firstStep, leastFirstStep = 0.02, 0.002
	stepUp, stepDown          = 1.1, 0.66
	mostMisses                = 6
	// mostBlend is the largest part of one round in the running average.
	mostBlend = 0.1
)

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
		step = firstStep
	}
	mean := 1 / float64(len(w.free))
	for round := range rounds {
		clear(cover)
		v := w.weigh(guide, 1, func(class int, jobs []int32) {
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
		blend := min(max(along/max(square, 1e-12), mostBlend/10), mostBlend)
		if round == 0 {
			blend = 1
		}
		blends = append(blends, blend)
		if ratio > w.ratio {
			w.ratio, misses = ratio, 0
			copy(centre, guide)
			if agreement > 0 {
				step *= stepUp
			}
		} else if misses++; misses >= mostMisses {
			step, misses = step*stepDown, 0
		}
		for row, job := range w.free {
			average[row] += blend * (1 - ratio*cover[row] - average[row])
			guide[job] = max(0, centre[job]+step*(centre[job]+mean)/2*average[row])
		}
		w.work += int64(20 * len(w.free))
	}
	n.step = max(step, leastFirstStep)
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
