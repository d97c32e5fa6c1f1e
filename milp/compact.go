package milp

import (
	"context"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/approx"
	"github.com/robsched/robsched/internal/incumbent"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/lp"
	"github.com/robsched/robsched/milp/internal/compact"
)

// Compact is the algorithm "compact": HiGHS on the MILP that dualises the
// adversary's choice, with symmetry breaking and a start from
// [approx.Heuristic]. It takes every kind of machine, up to a million pairs of
// a job and a machine, needs HiGHS, and runs on one core.
//
// It is mostly far slower than [Solve], but shares no bound with it and so
// serves as a second opinion. A bound from HiGHS is marked
// [robsched.ProofSolver], and proves a schedule optimal only once a second run
// with other settings has agreed.
//
// Where the makespan is more than 200,000 times the common unit of the times,
// HiGHS gets them rounded down; the bound then holds, but usually stays a
// little below the optimum.
func Compact(ctx context.Context, in *robsched.Instance, opts robsched.Options) (*robsched.Result, error) {
	ctx, holder, err := incumbent.Begin(ctx, "compact", in, opts)
	if err != nil {
		return nil, err
	}
	defer holder.Close()
	if err := compact.CheckSize(in); err != nil {
		return nil, err
	}
	if _, err := lp.Load(); err != nil {
		return nil, err
	}
	start, err := approx.Heuristic(ctx, in, robsched.Options{TimeLimit: opts.TimeLimit / 2, Threads: 1, Seed: opts.Seed, Start: opts.Start})
	if err != nil {
		return nil, err
	}
	if _, err := holder.Offer(start.Schedule); err != nil {
		return nil, err
	}
	if err := compact.Improve(ctx, problem.New(in), holder, opts); err != nil {
		return nil, err
	}
	result, err := holder.Result()
	if err == nil && result.Optimal() {
		result.Guarantee = 1
	}
	return result, err
}
