package eptas

import (
	"context"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/eptas/internal/packing"
	"github.com/robsched/robsched/internal/dualapprox"
)

// Reduction is within 2 + epsilon of the optimum on identical and uniform
// machines. For each guess of an exact search, it builds the classical
// instance of the paper's Theorem 1 and gives it to the scheme of [FewTypes].
//
// The paper's Corollary 2 takes that instance to be uniform, which it need not
// be. Here each class of near speeds is a type of unrelated machine, so the
// time grows with the number of classes.
func Reduction(ctx context.Context, in *robsched.Instance, opts robsched.Options) (*robsched.Result, error) {
	return reductionScheme.run(ctx, in, opts, new(coverage))
}

var reductionScheme = scheme{
	name: "reduction", analysis: reductionAnalysis, exhaustive: true,
	check:     requireKind("reduction", "identical or uniform", robsched.Identical, robsched.Uniform),
	asWritten: packed(reducedProblem), withShortCuts: packed(reducedProblem),
}

// reducedProblem leaves each machine a robust load of at most
// 2*capacity + slack, which is (2 + inner) * least.
func reducedProblem(s step) *packing.Problem {
	return s.overPools(func(p pool) []packing.Class {
		return []packing.Class{{
			Capacity: p.capacity, Slack: s.inner.of(p.least) - 2*(p.capacity-p.least),
			Size: func(job int) int64 { return dualapprox.ReducedLoad(p.loads, job, s.Gamma, p.capacity) },
		}}
	})
}
