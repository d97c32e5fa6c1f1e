package eptas

import (
	"context"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/eptas/internal/packing"
	"github.com/robsched/robsched/internal/dualapprox"
)

// Solve is within 1 + epsilon of the optimum on machines of any kind. It is
// practical on identical and uniform machines, and on unrelated ones of few
// types.
//
// It goes beyond the paper in two ways. The number of machines with each
// threshold is a whole variable of the few-types ILP, so no outline is guessed.
// And deviations are not rounded: about 3/epsilon thresholds serve each type.
// Jobs that round alike share their variables, so that the time beyond the ILP
// is that of sorting the jobs once for each threshold.
//
// Unless Options.AsWritten is set, it tries coarse models first, and improves
// their rounded schedules by moves and swaps.
func Solve(ctx context.Context, in *robsched.Instance, opts robsched.Options) (*robsched.Result, error) {
	return practicalScheme.run(ctx, in, opts, new(coverage))
}

var practicalScheme = scheme{
	name: "eptas", analysis: directAnalysis,
	asWritten: packed(thresholdProblem),
	withShortCuts: variant{thresholdProblem, func(ctx context.Context, s step) (dualapprox.Verdict, error) {
		return s.packAndImprove(ctx, thresholdProblem(s), nil)
	}},
}

// thresholdProblem has a class for each range of thresholds in each pool. It
// takes the sizes from the top of the range and the capacity from the bottom,
// so that every machine with a threshold in the range fits.
func thresholdProblem(s step) *packing.Problem {
	gamma := int64(s.Gamma)
	return s.overPools(func(p pool) []packing.Class {
		budget := s.inner.of(p.least) - (p.capacity - p.least)
		var classes []packing.Class
		for _, r := range thresholdRanges(p, s.Gamma, budget/3) {
			classes = append(classes, packing.Class{
				Threshold: r.high, Capacity: p.capacity - gamma*r.low, Slack: budget - gamma*(r.high-r.low),
				Size: func(job int) int64 {
					nominal, deviation := p.loads.Nominal[job], p.loads.Deviation[job]
					if nominal+deviation > p.capacity {
						return -1
					}
					return sizeAt(r.high, nominal, deviation)
				},
			})
		}
		return classes
	})
}

// sizeAt is a job's size on a machine with this threshold (Definition 1 of the paper).
func sizeAt(threshold, nominal, deviation int64) int64 { return nominal + max(0, deviation-threshold) }

type thresholdRange struct{ low, high int64 }

// thresholdRanges covers the thresholds that a machine of the pool can have,
// with gamma * (high - low) <= loss. A machine's threshold is its largest
// deviation that does not count, or 0 if they all do.
func thresholdRanges(p pool, gamma int, loss int64) []thresholdRange {
	ranges := []thresholdRange{{}}
	if gamma == 0 || gamma >= len(p.loads.Order) {
		return ranges
	}
	for _, job := range slices.Backward(p.loads.Order[gamma:]) {
		deviation := p.loads.Deviation[job]
		if deviation > p.capacity/int64(gamma) {
			break
		}
		if last := &ranges[len(ranges)-1]; deviation-last.low <= loss/int64(gamma) {
			last.high = deviation
		} else {
			ranges = append(ranges, thresholdRange{deviation, deviation})
		}
	}
	return ranges
}
