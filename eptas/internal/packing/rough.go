package packing

import (
	"math"
	"slices"

	"github.com/robsched/robsched/internal/intlp"
)

// runRoughly makes a schedule of a fractional solution, with no bound on its
// loads. It rounds the number of machines in each class and the jobs sent
// there, and ignores the slots. It fails if that leaves a job without a class.
func (r *rounding) runRoughly() bool {
	r.shareMachines()
	for kind := range r.waiting {
		var due float64
		last := -1
		for k, v := range r.variables {
			if v.jobs[kind] < 0 || len(r.plans[k].machines) == 0 {
				continue
			}
			due += r.values[v.jobs[kind]]
			count := max(0, int(math.Round(due)))
			r.sendRoughly(kind, k, count)
			due, last = due-float64(count), k
		}
		if last < 0 {
			return false
		}
		r.sendRoughly(kind, last, len(r.waiting[kind]))
	}
	for k := range r.plans {
		r.placeSmall(k)
	}
	return true
}

// shareMachines deals all the machines of each pool to its classes, in proportion to the solution.
func (r *rounding) shareMachines() {
	// The tolerance is for a pool that the solution does not use.
	weight := func(k int) float64 { return max(r.values[r.variables[k].machines], intlp.Tolerance) }
	free, weights := slices.Clone(r.problem.Pools), make([]float64, len(r.problem.Pools))
	for k, class := range r.problem.Classes {
		weights[class.Pool] += weight(k)
	}
	for k, class := range r.problem.Classes {
		pool := free[class.Pool]
		count := max(0, min(len(pool), int(math.Round(float64(len(pool))*weight(k)/weights[class.Pool]))))
		for _, machine := range pool[:count] {
			r.giveClass(k, machine)
		}
		free[class.Pool], weights[class.Pool] = pool[count:], weights[class.Pool]-weight(k)
	}
}

// sendRoughly is like [rounding.send], but takes every job for small.
func (r *rounding) sendRoughly(kind, k, count int) {
	r.plans[k].small = append(r.plans[k].small, r.take(kind, count)...)
}
