package eptas

import (
	"context"
	"iter"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/eptas/internal/packing"
	"github.com/robsched/robsched/internal/dualapprox"
)

// PTAS is the scheme of section 4 of the paper, within 1 + epsilon of the
// optimum on identical machines. For each guess it rounds the deviations, and
// tries every outline: every way to say how many machines have each threshold.
// An outline gives a classical instance with capacities, for the scheme of
// [FitCapacities].
//
// With Options.AsWritten, to reject a guess takes m^O(log(1/epsilon)/epsilon)
// outlines, which suits about ten jobs. Otherwise the scheme branches on the
// counts of an outline, and takes the short cuts of [Solve].
func PTAS(ctx context.Context, in *robsched.Instance, opts robsched.Options) (*robsched.Result, error) {
	return ptasScheme.run(ctx, in, opts, new(coverage))
}

var ptasScheme = scheme{
	name: "ptas", analysis: ptasAnalysis, check: requireKind("ptas", "identical", robsched.Identical),
	withShortCuts: byCounts,
	asWritten: variant{
		largest: func(s step) *packing.Problem {
			r := newRounded(s)
			return r.outlineProblem(r.widest())
		},
		decide: func(ctx context.Context, s step) (dualapprox.Verdict, error) {
			r := newRounded(s)
			return firstAccepted(ctx, r.fullOutlines(), func(counts outline) (dualapprox.Verdict, error) {
				s.record.CountOutline()
				return s.pack(ctx, r.outlineProblem(counts))
			})
		},
	},
}

// fullOutlines yields the outlines that give each machine a threshold.
func (r *rounded) fullOutlines() iter.Seq[outline] {
	choices := make([]int, r.machines+1)
	for count := range choices {
		choices[count] = count
	}
	return r.outlines(choices, r.machines)
}

// outlineProblem is the paper's I2(t).
func (r *rounded) outlineProblem(counts outline) *packing.Problem {
	p, machines := &packing.Problem{Jobs: r.Jobs}, 0
	for i, count := range counts {
		if count > 0 {
			addMachines(p, r.class(r.thresholds[i], false), machines, count)
			machines += count
		}
	}
	return p
}
