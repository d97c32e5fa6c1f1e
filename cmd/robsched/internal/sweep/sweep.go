// Package sweep compares the plans for a range of gammas, which shows what
// each degree of protection costs and what going without it risks.
package sweep

import (
	"context"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/gammasweep"
	"github.com/robsched/robsched/simulate"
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

// Run is [gammasweep.Solve] with the comparisons. Gamma 0 is solved first in any case.
func Run(ctx context.Context, solve robsched.Algorithm, in *robsched.Instance, gammas []int,
	opts robsched.Options, begin func(gamma int),
) ([]Row, error) {
	hidden := 0
	if len(gammas) == 0 || gammas[0] != 0 {
		gammas, hidden = append([]int{0}, gammas...), 1
	}
	results, failure := gammasweep.Solve(ctx, solve, in, gammas, opts, begin)
	rows := make([]Row, len(results))
	for i, result := range results {
		rows[i] = Row{Gamma: gammas[i], Result: result}
	}
	if err := compare(in, rows); err != nil {
		return nil, err
	}
	return rows[min(hidden, len(rows)):], failure
}

// Choose is [simulate.ChooseGamma], with a row for each candidate. The choice is
// nil if it was cut short; the rows are then those that were solved.
func Choose(ctx context.Context, solve robsched.Algorithm, in *robsched.Instance, h robsched.History, gammas []int,
	opts simulate.ChoiceOptions,
) (rows []Row, choice *simulate.Choice, failure error) {
	if choice, failure = simulate.ChooseGamma(ctx, solve, in, h, gammas, opts); choice == nil {
		return nil, nil, failure
	}
	for _, c := range choice.Candidates {
		rows = append(rows, Row{Gamma: c.Gamma, Result: c.Result})
	}
	if err := compare(in, rows); err != nil {
		return nil, nil, err
	}
	if failure != nil {
		choice = nil
	}
	return rows, choice, failure
}

// compare fills in Nominal and Unprotected. The first row must be for gamma 0.
func compare(in *robsched.Instance, rows []Row) (err error) {
	for i := range rows {
		row := &rows[i]
		if row.Nominal, err = gammasweep.Makespan(in, 0, row.Schedule); err != nil {
			return err
		}
		if row.Unprotected, err = gammasweep.Makespan(in, row.Gamma, rows[0].Schedule); err != nil {
			return err
		}
	}
	return nil
}
