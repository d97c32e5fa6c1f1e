// Package dualapprox turns a dual approximation, which either rejects a guess of
// the makespan or finds a schedule within a ratio of it, into an algorithm.
package dualapprox

import (
	"context"
	"errors"
	"fmt"
	"math/big"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/incumbent"
	"github.com/robsched/robsched/internal/problem"
)

// Verdict answers one guess. With no schedule and no rejection, the guess is open.
type Verdict struct {
	Schedule robsched.Schedule
	// Rejection, if set, says that the optimum exceeds the guess, and on what grounds.
	Rejection robsched.Proof
	// Stage is the part of a scheme that answered.
	Stage robsched.Stage
}

// Decide answers a guess. If ctx ends first, it returns an error. If quick is
// set it may leave a hard guess open; otherwise only floating point or the
// size of a model does that.
type Decide func(ctx context.Context, guess robsched.Time, quick bool) (Verdict, error)

// Method is a dual approximation.
type Method struct {
	// Ratio bounds makespan / guess for the schedules of Decide.
	Ratio *big.Rat
	// Exhaustive makes the search go on to the least guess that is not
	// rejected, even when it already has a schedule within Ratio of its bound.
	Exhaustive bool
	// LeastFirst makes the first guess the simple bound, for a method that
	// often accepts it and takes no longer there.
	LeastFirst bool
	// Insistent rules out quick guesses.
	Insistent bool
	// Statistics asks for them in the result.
	Statistics bool
	Decide     Decide
}

// Prepare checks that the problem suits a method, and returns the method.
// No guess will be below least.
type Prepare func(ctx context.Context, p *problem.Problem, least robsched.Time, record *Record) (Method, error)

// Search bisects on the values that a makespan can take, between a simple
// bound and the makespan of a list schedule. That schedule is only a fallback:
// a run that proves its ratio returns the best schedule that the method made,
// or opts.Start if that is no worse. Any search ends as soon as opts.Start is
// within the ratio of the bound.
func Search(ctx context.Context, name string, in *robsched.Instance, opts robsched.Options, prepare Prepare) (*robsched.Result, error) {
	ctx, holder, err := incumbent.Begin(ctx, name, in, opts)
	if err != nil {
		return nil, err
	}
	defer holder.Close()
	if err := RequireNoReadyTimes(in, name); err != nil {
		return nil, err
	}
	p := problem.New(in)
	fallback := listSchedule(ctx, p)
	listed, err := in.Evaluate(fallback)
	if err != nil {
		return nil, fmt.Errorf("internal error: list schedule: %w", err)
	}
	record := NewRecord(in, holder)
	s := search{problem: p, record: record, low: simpleBound(p), high: listed.Makespan}
	record.raise(s.low, robsched.ProofExact, robsched.StageBracket)
	if opts.Start != nil {
		start, err := record.Offer(opts.Start, robsched.StageStart)
		if err != nil {
			return nil, err
		}
		s.start = &start
	}
	if s.Method, err = prepare(ctx, p, s.low, record); err == nil {
		err = s.bisect(ctx)
	}
	if err != nil && !stopped(ctx, err) {
		return nil, err
	}

	// A solver's bound that the list schedule refutes proves nothing.
	bound, _ := holder.Bracket()
	proven := err == nil && bound.Cmp(listed.Makespan) <= 0 && s.within(record.makespan(), bound)
	if !proven {
		if err == nil {
			holder.Notice(name + " could not confirm its ratio on this instance, so the result has no guarantee")
		}
		if _, err := record.Offer(fallback, robsched.StageBracket); err != nil {
			return nil, err
		}
	}
	result, err := record.Result()
	if err != nil {
		return nil, err
	}
	if proven {
		result.Guarantee, _ = s.Ratio.Float64()
	}
	if !s.Statistics {
		result.Statistics = nil
	}
	return result, nil
}

// RequireNoReadyTimes refuses machines that start late, of which no guarantee speaks.
func RequireNoReadyTimes(in *robsched.Instance, name string) error {
	for machine := range in.Machines() {
		if in.Ready(machine).Sign() > 0 {
			return fmt.Errorf("%w: %s has no guarantee with ready times, and machine %q has one; use auto or heuristic",
				robsched.ErrUnsupported, name, in.MachineName(machine))
		}
	}
	return nil
}

func stopped(ctx context.Context, err error) bool {
	return ctx.Err() != nil && errors.Is(err, ctx.Err())
}

// Within reports whether makespan <= ratio * bound.
func Within(makespan robsched.Time, ratio *big.Rat, bound robsched.Time) bool {
	limit := bound.Rat()
	return makespan.Rat().Cmp(limit.Mul(limit, ratio)) <= 0
}
