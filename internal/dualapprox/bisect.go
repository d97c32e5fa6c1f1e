package dualapprox

import (
	"context"
	"math/big"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/problem"
)

type search struct {
	Method
	problem *problem.Problem
	record  *Record
	// Every guess below low is rejected, and none above high is needed.
	low, high robsched.Time
	// triedHigh says that the method has had its turn at high.
	triedHigh bool
	// start is the makespan of the caller's schedule, if any.
	start *robsched.Time
	// hard is the last guess, if it was left open. Detours counts those.
	hard    *robsched.Time
	detours int
}

// maxDetours is how many hard guesses a search goes round before it insists on answers.
const maxDetours = 4

func (s *search) bisect(ctx context.Context) error {
	for round := 0; ; round++ {
		if best := s.record.makespan(); best != nil && best.Cmp(s.high) <= 0 {
			s.high, s.triedHigh = *best, true
		}
		if s.finished() {
			return nil
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := s.try(ctx, s.next(round)); err != nil {
			return err
		}
	}
}

func (s *search) finished() bool {
	order := s.low.Cmp(s.high)
	return order > 0 || order == 0 && s.triedHigh || s.within(s.start, s.low) || !s.Exhaustive && s.within(s.record.makespan(), s.low)
}

func (s *search) try(ctx context.Context, guess robsched.Time) error {
	quick := !s.Exhaustive && !s.Insistent && s.detours < maxDetours
	s.record.countGuess()
	verdict, err := s.Decide(ctx, guess, quick)
	if err != nil {
		return err
	}
	s.hard = nil
	switch {
	case verdict.Rejection != "":
		s.low = s.problem.Above(guess)
		s.record.raise(s.low, verdict.Rejection, verdict.Stage)
	case quick && verdict.Schedule == nil:
		s.hard = &guess
		s.detours++
	default:
		s.high, s.triedHigh = guess, true
	}
	if verdict.Schedule != nil {
		_, err = s.record.Offer(verdict.Schedule, verdict.Stage)
	}
	return err
}

// next picks a guess. A scheme is slowest at the border between the guesses
// that it rejects and those that it accepts, so a search that may end early
// keeps away from the middle where it can. Detours apart, it still halves the
// bracket at least every other round, or tries its top.
func (s *search) next(round int) robsched.Time {
	middle, best := s.problem.Between(s.low, s.high, 0.5), s.record.makespan()
	switch {
	case s.LeastFirst && round == 0:
		return s.low
	case s.Exhaustive:
		return middle
	case s.hard != nil && best != nil && s.detours == 1 && s.hard.Cmp(s.low) > 0:
		// A lower guess is easier to reject, and leaves a stopped run with a good bound.
		return s.problem.Between(s.low, *s.hard, 0.75)
	case s.hard != nil && s.hard.Cmp(s.high) < 0:
		return s.problem.Between(*s.hard, s.high, 0.5)
	case best == nil:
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
	guess := s.problem.Floor(robsched.TimeFromRat(new(big.Rat).Quo(best.Rat(), s.Ratio)))
	if guess.Cmp(middle) <= 0 || round%2 == 1 && guess.Cmp(s.high) < 0 {
		return guess
	}
	return middle
}

// within reports whether there is a makespan, and it is within the ratio of bound.
func (s *search) within(makespan *robsched.Time, bound robsched.Time) bool {
	return makespan != nil && Within(*makespan, s.Ratio, bound)
}
