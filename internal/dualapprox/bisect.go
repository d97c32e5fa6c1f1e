package dualapprox

import (
	"context"
	"fmt"
	"math/big"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/incumbent"
	"github.com/robsched/robsched/internal/problem"
)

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
	// hard is the last guess, if it was left open. Detours counts those.
	hard    *robsched.Time
	detours int
}

// maxDetours is how many hard guesses a search goes round before it insists on answers.
const maxDetours = 4

func (s *search) bisect(ctx context.Context) error {
	for round := 0; s.low.Cmp(s.high) < 0 || s.low.Cmp(s.high) == 0 && !s.triedHigh; round++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		guess, quick := s.next(round), !s.Exhaustive && s.detours < maxDetours
		verdict, err := s.Decide(ctx, guess, quick)
		if err != nil {
			return err
		}
		s.hard = nil
		if quick && verdict.Schedule == nil && verdict.Rejection == "" {
			s.hard = &guess
			s.detours++
			continue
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
// keeps away from the middle where it can. Detours apart, it still halves the
// bracket at least every other round, or tries its top.
func (s *search) next(round int) robsched.Time {
	middle := s.problem.Between(s.low, s.high, 0.5)
	switch {
	case s.LeastFirst && round == 0:
		return s.low
	case s.Exhaustive:
		return middle
	case s.hard != nil:
		return s.problem.Between(*s.hard, s.high, 0.5)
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
