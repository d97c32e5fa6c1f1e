// Package sweep solves one instance for a range of gammas, which shows what
// each degree of protection costs and what going without it risks.
package sweep

import (
	"context"

	"github.com/robsched/robsched"
)

// Row is the outcome for one gamma.
type Row struct {
	Gamma int
	// Result brackets the optimum for Gamma.
	robsched.Result
	// Nominal is the makespan of Schedule when nothing overruns.
	Nominal robsched.Time
	// Unprotected is the makespan, under Gamma, of the plan made for gamma 0.
	Unprotected robsched.Time
}

// Run solves in for each gamma; they must rise, and gamma 0 is solved first in
// any case. opts applies to each solve. begin, if not nil, is told of each
// gamma before its solve.
//
// The optimum never falls as gamma rises. So a bound holds for every later
// row, and a solve ends as soon as it meets the bound before it.
//
// If ctx ends or a solve fails, Run returns the rows that it has.
func Run(ctx context.Context, solve robsched.Algorithm, in *robsched.Instance, gammas []int,
	opts robsched.Options, begin func(gamma int),
) ([]Row, error) {
	hidden := 0
	if len(gammas) == 0 || gammas[0] != 0 {
		gammas, hidden = append([]int{0}, gammas...), 1
	}
	var rows []Row
	var failure error
	for i, gamma := range gammas {
		if i > 0 && ctx.Err() != nil {
			break
		}
		if begin != nil {
			begin(gamma)
		}
		result, err := step(ctx, solve, in, gamma, opts, rows)
		if err != nil {
			failure = err
			break
		}
		rows = append(rows, Row{Gamma: gamma, Result: *result})
	}
	if err := complete(in, rows); err != nil {
		return nil, err
	}
	return rows[min(hidden, len(rows)):], failure
}

// step solves for one gamma, after the rows so far.
func step(ctx context.Context, solve robsched.Algorithm, in *robsched.Instance, gamma int,
	opts robsched.Options, rows []Row,
) (*robsched.Result, error) {
	in, err := in.WithGamma(gamma)
	if err != nil {
		return nil, err
	}
	if len(rows) == 0 {
		return solve(ctx, in, opts)
	}
	last := rows[len(rows)-1].Result
	start := last
	start.Elapsed, start.Guarantee = 0, 0
	if start.Makespan, err = makespan(in, gamma, last.Schedule); err != nil {
		return nil, err
	}
	if err := adopt(in, gamma, &start, rows[0].Schedule); err != nil || start.Optimal() {
		return &start, err
	}

	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	show := opts.Progress
	opts.Start = start.Schedule
	opts.Progress = func(p robsched.Progress) {
		if last.LowerBound.Cmp(p.LowerBound) > 0 {
			p.LowerBound = last.LowerBound
			if p.Gap() <= opts.Gap {
				cancel()
			}
		}
		if show != nil {
			show(p)
		}
	}
	result, err := solve(ctx, in, opts)
	if err != nil {
		return nil, err
	}
	// Only a floating-point bound can be above a schedule; it is then wrong.
	if last.LowerBound.Cmp(result.LowerBound) > 0 && last.LowerBound.Cmp(result.Makespan) <= 0 {
		result.LowerBound, result.BoundProof = last.LowerBound, last.BoundProof
	}
	return result, adopt(in, gamma, result, start.Schedule)
}

// complete lets an unproven row take a better plan from the row after it, and
// then fills in the comparisons.
func complete(in *robsched.Instance, rows []Row) (err error) {
	for i := len(rows) - 2; i >= 0; i-- {
		if err := adopt(in, rows[i].Gamma, &rows[i].Result, rows[i+1].Schedule); err != nil {
			return err
		}
	}
	for i := range rows {
		row := &rows[i]
		if row.Nominal, err = makespan(in, 0, row.Schedule); err != nil {
			return err
		}
		if row.Unprotected, err = makespan(in, row.Gamma, rows[0].Schedule); err != nil {
			return err
		}
	}
	return nil
}

// adopt puts s into result if it is better, and drops a bound that s refutes.
func adopt(in *robsched.Instance, gamma int, result *robsched.Result, s robsched.Schedule) error {
	cost, err := makespan(in, gamma, s)
	if err != nil {
		return err
	}
	if cost.Cmp(result.Makespan) < 0 {
		result.Schedule, result.Makespan = s, cost
	}
	if result.LowerBound.Cmp(result.Makespan) > 0 {
		result.LowerBound, result.BoundProof = robsched.Time{}, robsched.ProofExact
	}
	return nil
}

func makespan(in *robsched.Instance, gamma int, s robsched.Schedule) (robsched.Time, error) {
	in, err := in.WithGamma(gamma)
	if err != nil {
		return robsched.Time{}, err
	}
	e, err := in.Evaluate(s)
	return e.Makespan, err
}
