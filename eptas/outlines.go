package eptas

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/dualapprox"
)

// outline gives a number of machines for each of the thresholds of a rounded instance.
type outline []int

// outlines yields every outline whose counts are among choices, and whose
// total is from fewest to the number of machines. The slice is reused.
//
// It leaves out those that no schedule has: a machine with a positive
// threshold holds more than gamma jobs that reach it, and one that equals it.
// It begins with the one whose thresholds are spread like the deviations.
func (r *rounded) outlines(choices []int, fewest int) iter.Seq[outline] {
	return func(yield func(outline) bool) {
		counts := make(outline, len(r.thresholds))
		var extend func(index, used int) bool
		extend = func(index, used int) bool {
			if index == len(counts) {
				return yield(counts)
			}
			t := r.thresholds[index]
			low, high := 0, min(r.machines, t.atLeast/(r.Gamma+1), used+t.equal)
			if t.value == 0 {
				low, high = fewest, r.machines
			}
			target := float64(r.machines)*t.share - float64(used)
			first, _ := slices.BinarySearch(choices, low-used)
			end, _ := slices.BinarySearch(choices, high-used+1)
			nearest := func(a, b int) int { return cmp.Compare(math.Abs(float64(a)-target), math.Abs(float64(b)-target)) }
			for _, count := range slices.SortedStableFunc(slices.Values(choices[first:end]), nearest) {
				if counts[index] = count; !extend(index+1, used+count) {
					return false
				}
			}
			return true
		}
		extend(0, 0)
	}
}

// widest returns an outline with as many thresholds as any, and the lowest,
// which leave the most room for big jobs.
func (r *rounded) widest() outline {
	counts := make(outline, len(r.thresholds))
	for i := max(0, len(counts)-r.machines); i < len(counts); i++ {
		counts[i] = 1
	}
	return counts
}

// quickOutlines is how many outlines a quick step tries whose LP does not reject them.
const quickOutlines = 16

// firstAccepted tries outlines until one gives a schedule. The guess is
// rejected if they all are, on the weakest of their grounds.
func (s step) firstAccepted(ctx context.Context, outlines iter.Seq[outline], try func(outline) (dualapprox.Verdict, error)) (dualapprox.Verdict, error) {
	all, hard := dualapprox.Verdict{Rejection: robsched.ProofExact}, 0
	for counts := range outlines {
		if err := ctx.Err(); err != nil {
			return dualapprox.Verdict{}, err
		}
		verdict, err := try(counts)
		if err != nil || verdict.Schedule != nil {
			return verdict, err
		}
		if verdict.Rejection == robsched.ProofExact {
			continue
		}
		if hard++; s.quick && hard == quickOutlines {
			return dualapprox.Verdict{}, nil
		}
		if all.Rejection != "" {
			all = verdict
		}
	}
	return all, nil
}
