package bounding

import (
	"cmp"
	"slices"

	"github.com/robsched/robsched/milp/internal/subproblem"
)

// subgradient approximates the configuration LP at any size.
type subgradient struct{}

func (subgradient) suits(*Bounder) bool { return true }

func (subgradient) bound(b *Bounder, _ float64) Verdict {
	const rootRounds, nodeRounds = 300, 30
	if b.Node.Depth == 0 {
		return b.ascend(rootRounds)
	}
	return b.ascend(nodeRounds)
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
func (b *Bounder) ascend(rounds int) Verdict {
	n := b.Node
	centre := b.normalised(slices.Clone(n.Weights))
	n.Weights = centre
	guide, cover, average := slices.Clone(centre), make([]float64, len(b.Free)), make([]float64, len(b.Free))
	b.Solution, b.ratio, b.Stretch = b.Solution[:0], 0, 1
	var sets []subproblem.Usage
	var blends []float64
	const remembered = 40 // rounds whose sets make up the fractional solution
	step, misses := n.Step, 0
	if step == 0 {
		step = firstStep
	}
	mean := 1 / float64(len(b.Free))
	for round := range rounds {
		clear(cover)
		v := b.weigh(guide, 1, func(class int, jobs []int32) {
			for _, job := range jobs {
				if row := b.Row[job]; row >= 0 {
					cover[row] += float64(len(n.Classes[class].Machines))
				}
			}
			if round >= rounds-remembered {
				sets = append(sets, subproblem.Usage{Class: class, Jobs: b.keep(jobs), Value: float64(round)})
			}
		})
		if v != Undecided {
			copy(centre, guide)
			return v
		}
		ratio := b.LastRatio()
		// The blend that makes the average cover most even, within limits.
		var along, square, agreement float64
		for row := range cover {
			slope := 1 - float64(ratio*cover[row])
			along += float64(average[row] * (average[row] - slope))
			square += float64((average[row] - slope) * (average[row] - slope))
			agreement += float64(slope * average[row])
		}
		blend := min(max(along/max(square, 1e-12), mostBlend/10), mostBlend)
		if round == 0 {
			blend = 1
		}
		blends = append(blends, blend)
		if ratio > b.ratio {
			b.ratio, misses = ratio, 0
			copy(centre, guide)
			if agreement > 0 {
				step *= stepUp
			}
		} else if misses++; misses >= mostMisses {
			step, misses = step*stepDown, 0
		}
		for row, job := range b.Free {
			average[row] += float64(blend * (1 - float64(ratio*cover[row]) - average[row]))
			guide[job] = max(0, centre[job]+float64(step*(centre[job]+mean)/2*average[row]))
		}
		b.Work += int64(20 * len(b.Free))
	}
	n.Step = max(step, leastFirstStep)
	// Each round's sets count as much as they do in the average.
	left := 1.0
	for round := rounds - 1; round >= 0; round-- {
		blends[round], left = blends[round]*left, left*(1-blends[round])
	}
	for _, u := range sets {
		b.Model.Types[n.Classes[u.Class].Kind].Sort(u.Jobs)
		u.Value = blends[int(u.Value)] * float64(len(n.Classes[u.Class].Machines))
		b.Solution = append(b.Solution, u)
	}
	slices.SortStableFunc(b.Solution, func(a, b subproblem.Usage) int { return cmp.Compare(b.Value, a.Value) })
	b.normalised(centre)
	return Undecided
}
