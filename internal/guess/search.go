// Package guess turns a dual approximation, which either rejects a guess of
// the makespan or finds a schedule within a ratio of it, into an algorithm.
package guess

import (
	"context"
	"errors"
	"fmt"
	"math/big"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/incumbent"
	"github.com/robsched/robsched/internal/problem"
)

// Verdict answers one guess. With neither field set, floating point or the
// size of a model left the guess open.
type Verdict struct {
	Schedule robsched.Schedule
	// Rejection, if set, says that the optimum exceeds the guess, and on what grounds.
	Rejection robsched.Proof
}

// Decide answers a guess. If ctx ends first, it returns an error.
type Decide func(ctx context.Context, guess robsched.Time) (Verdict, error)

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
	Decide     Decide
}

// Prepare checks that the problem suits a method, and returns the method.
// No guess will be below least.
type Prepare func(ctx context.Context, p *problem.Problem, least robsched.Time) (Method, error)

// Search bisects on the values that a makespan can take, between a simple
// bound and the makespan of a list schedule. That schedule is only a fallback:
// a run that proves its ratio returns the best schedule that the method made,
// or opts.Start if that is no worse.
func Search(ctx context.Context, name string, in *robsched.Instance, opts robsched.Options, prepare Prepare) (*robsched.Result, error) {
	ctx, holder, err := incumbent.Begin(ctx, name, in, opts)
	if err != nil {
		return nil, err
	}
	defer holder.Close()
	p := problem.New(in)
	fallback := listSchedule(ctx, p)
	listed, err := in.Evaluate(fallback)
	if err != nil {
		return nil, fmt.Errorf("internal error: list schedule: %w", err)
	}
	s := search{problem: p, holder: holder, low: simpleBound(p), high: listed.Makespan}
	holder.Raise(s.low, robsched.ProofExact)
	if s.Method, err = prepare(ctx, p, s.low); err == nil {
		err = s.bisect(ctx)
	}
	if err != nil && !stopped(ctx, err) {
		return nil, err
	}

	// A solver's bound that the list schedule refutes proves nothing.
	bound, _ := holder.Bracket()
	proven := err == nil && bound.Cmp(listed.Makespan) <= 0 && s.within(bound)
	if !proven {
		if err == nil {
			holder.Notice(name + " could not confirm its ratio on this instance, so the result has no guarantee")
		}
		if _, err := holder.Offer(fallback); err != nil {
			return nil, err
		}
	}
	result, err := holder.Result()
	if err == nil && proven {
		result.Guarantee, _ = s.Ratio.Float64()
	}
	return result, err
}

func stopped(ctx context.Context, err error) bool {
	return ctx.Err() != nil && errors.Is(err, ctx.Err())
}

type search struct {
	Method
	problem *problem.Problem
	holder  *incumbent.Holder
	// Every guess below low is rejected, and none above high is needed.
	low, high robsched.Time
	// triedHigh says that the method has had its turn at high.
	triedHigh bool
	// best is the least makespan that the method has reached, if any.
	best *robsched.Time
}

func (s *search) bisect(ctx context.Context) error {
	for round := 0; s.low.Cmp(s.high) < 0 || s.low.Cmp(s.high) == 0 && !s.triedHigh; round++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		guess := s.next(round)
		verdict, err := s.Decide(ctx, guess)
		if err != nil {
			return err
		}
		if verdict.Rejection != "" {
			s.low = s.problem.Above(guess)
			s.holder.Raise(s.low, verdict.Rejection)
		} else {
			s.high, s.triedHigh = guess, true
		}
		if err := s.keep(verdict.Schedule); err != nil {
			return err
		}
		if s.best != nil && s.best.Cmp(s.high) <= 0 {
			s.high, s.triedHigh = *s.best, true
		}
		if !s.Exhaustive && s.within(s.low) {
			break
		}
	}
	return nil
}

// next picks a guess. A scheme is slowest at the border between the guesses
// that it rejects and those that it accepts, so a search that may end early
// keeps away from the middle where it can. It still halves the bracket at
// least every other round, but for those before its first schedule.
func (s *search) next(round int) robsched.Time {
	middle := s.problem.Between(s.low, s.high, 0.5)
	switch {
	case s.LeastFirst && round == 0:
		return s.low
	case s.Exhaustive:
		return middle
	case s.best == nil:
		// A schedule for low * (1 + 2 * Ratio) / 3 is likely to end the search at once.
		hopeful := new(big.Rat).Add(s.Ratio, s.Ratio)
		hopeful.Add(hopeful, big.NewRat(1, 1)).Mul(hopeful, s.low.Rat()).Quo(hopeful, big.NewRat(3, 1))
		guess := s.problem.Floor(robsched.TimeFromRat(hopeful))
		if guess.Cmp(s.high) >= 0 && !s.triedHigh {
			return s.high
		}
		if guess.Cmp(middle) > 0 && guess.Cmp(s.high) < 0 {
			return guess
		}
		return middle
	}
	// This is the least guess whose rejection ends the search.
	guess := s.problem.Floor(robsched.TimeFromRat(new(big.Rat).Quo(s.best.Rat(), s.Ratio)))
	if guess.Cmp(middle) <= 0 || round%2 == 1 && guess.Cmp(s.high) < 0 {
		return guess
	}
	return middle
}

func (s *search) keep(schedule robsched.Schedule) error {
	if schedule == nil {
		return nil
	}
	e, err := s.problem.Instance.Evaluate(schedule)
	if err != nil {
		return fmt.Errorf("internal error: %w", err)
	}
	if s.best == nil || e.Makespan.Cmp(*s.best) < 0 {
		s.best = &e.Makespan
		_, err = s.holder.Offer(schedule)
	}
	return err
}

// within reports whether the method has a schedule within its ratio of bound.
func (s *search) within(bound robsched.Time) bool {
	return s.best != nil && Within(*s.best, s.Ratio, bound)
}

// Within reports whether makespan <= ratio * bound.
func Within(makespan robsched.Time, ratio *big.Rat, bound robsched.Time) bool {
	limit := bound.Rat()
	return makespan.Rat().Cmp(limit.Mul(limit, ratio)) <= 0
}
