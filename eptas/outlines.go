package eptas

import (
	"context"
	"iter"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/dualapprox"
)

// outline gives a number of machines for each of the thresholds of a rounded instance.
type outline []int

// outlines yields every outline whose counts are among choices, which rise, and
// whose total is from fewest to the number of machines. Those with the lowest
// thresholds come first. The slice is reused.
func (r *rounded) outlines(choices []int, fewest int) iter.Seq[outline] {
	return func(yield func(outline) bool) {
		counts := make(outline, len(r.thresholds))
		var extend func(index, used int) bool
		extend = func(index, used int) bool {
			if index == len(counts) {
				return used < fewest || yield(counts)
			}
			for _, count := range choices {
				if used+count > r.machines {
					break
				}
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

// firstAccepted tries outlines until one gives a schedule. The guess is
// rejected if they all are, on the weakest of their grounds.
func firstAccepted(ctx context.Context, outlines iter.Seq[outline], try func(outline) (dualapprox.Verdict, error)) (dualapprox.Verdict, error) {
	all := dualapprox.Verdict{Rejection: robsched.ProofExact, Stage: robsched.StageFullModel}
	for counts := range outlines {
		if err := ctx.Err(); err != nil {
			return dualapprox.Verdict{}, err
		}
		verdict, err := try(counts)
		if err != nil || verdict.Schedule != nil {
			return verdict, err
		}
		if all.Rejection != "" && verdict.Rejection != robsched.ProofExact {
			all.Rejection = verdict.Rejection
		}
	}
	return all, nil
}
