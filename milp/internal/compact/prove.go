package compact

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/lp"
)

// boundSlack, in ticks, is taken off a bound from HiGHS before it is rounded up.
const boundSlack = 0.25

// maxRuns leaves room for a wrong run and a failed one.
const maxRuns = 4

// prove solves the model until two runs in a row agree on its optimum. Now and
// then HiGHS cuts off the optimum, even among small whole numbers, so the word
// of one run never closes the gap. The runs differ in seed, presolve and start.
func (s *search) prove(ctx context.Context, seed uint64) error {
	failure := errors.New("the runs of HiGHS contradict one another")
	claimed := -1.0 // the last optimum, in ticks
	for attempt := range uint64(maxRuns) {
		solution, err := s.run(ctx, lp.Options{Seed: seed + attempt, NoPresolve: attempt%2 == 1})
		if err != nil {
			failure = err
			continue
		}
		if s.settled() {
			return nil
		}
		if solution.Status == lp.Stopped {
			s.raiseShort(solution.Bound)
			s.raiseShort(claimed)
			return nil
		}
		optimum := math.Round(solution.Objective)
		if optimum == claimed {
			s.solved = true
			s.best.Raise(s.time(optimum), robsched.ProofSolver)
			return nil
		}
		claimed = optimum
	}
	return failure
}

// run solves the model once. It ignores whatever HiGHS finds after the gap is
// reached, so that the result does not depend on how soon HiGHS stops.
func (s *search) run(ctx context.Context, opts lp.Options) (*lp.Solution, error) {
	if ctx.Err() != nil {
		return &lp.Solution{Status: lp.Stopped}, nil
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var invalid error
	step := func(act func()) {
		if invalid == nil && !s.settled() {
			act()
		}
		if invalid != nil || s.settled() {
			cancel()
		}
	}
	opts.Start = s.encode(s.best.Schedule(), s.ids)
	objective, shown := opts.Start[0], s.lower // span is the first column
	opts.Improved = func(values []float64, better float64) {
		objective = math.Round(better)
		step(func() { _, invalid = s.best.Offer(s.decode(values, s.ids)) })
	}
	opts.Progress = func(bound float64) {
		// A bound cannot be taken back. So a claim of optimality is withheld,
		// and any other bound stays one step short of what a schedule may reach.
		if ticks := math.Ceil(bound - boundSlack); ticks > shown && ticks < objective {
			shown = ticks
			step(func() { s.best.Raise(s.p.Below(s.time(ticks)), robsched.ProofSolver) })
		}
	}
	solution, err := lp.Solve(ctx, &s.program, opts)
	switch {
	case err != nil:
		return nil, err
	case invalid != nil:
		return nil, fmt.Errorf("HiGHS gave an invalid schedule: %w", invalid)
	case solution.Status == lp.Infeasible || solution.Status == lp.Unbounded:
		return nil, fmt.Errorf("HiGHS wrongly calls the model %s", solution.Status)
	}
	return solution, nil
}

// raiseShort records the bound of a single run, short of closing the gap.
func (s *search) raiseShort(bound float64) {
	if bound <= 0 || bound > s.upper+boundSlack {
		return
	}
	t := s.time(math.Ceil(bound - boundSlack))
	_, makespan := s.best.Bracket()
	switch t.Cmp(makespan) {
	case -1:
		s.best.Raise(t, robsched.ProofSolver)
	case 0:
		s.best.Raise(s.p.Below(t), robsched.ProofSolver)
	}
}

// time returns the least possible makespan that is at least so many ticks.
func (s *search) time(ticks float64) robsched.Time {
	t := big.NewRat(int64(ticks), 1)
	return s.p.Ceil(robsched.TimeFromRat(t.Mul(t, s.tick)))
}
