package algorithms

import (
	"context"
	"time"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/approx"
	"github.com/robsched/robsched/internal/incumbent"
)

const (
	fallbackName = "fallback"
	// fallbackSearch is the heuristic's time limit; it is waited for twice as long.
	fallbackSearch = 50 * time.Millisecond
)

// fallback builds a result at once, for a run that was given up on. Progress
// does not say what a bound rests on, so bound counts as a solver's word.
func fallback(ctx context.Context, in *robsched.Instance, start robsched.Schedule, bound robsched.Time) (*robsched.Result, error) {
	ctx, best, err := incumbent.Begin(ctx, fallbackName, in, robsched.Options{Start: start})
	if err != nil {
		return nil, err
	}
	defer best.Close()
	overdue := time.After(2 * fallbackSearch)
	search := launch(func() (o outcome) {
		o.result, o.err = approx.Heuristic(ctx, in, robsched.Options{TimeLimit: fallbackSearch, Start: start})
		return o
	})
	if _, err := best.Offer(roundRobin(in)); err != nil {
		return nil, err
	}
	select {
	case o := <-search:
		if o.err == nil {
			if _, err := best.Offer(o.result.Schedule); err != nil {
				return nil, err
			}
			best.Raise(o.result.LowerBound, o.result.BoundProof)
		}
	case <-overdue:
	}
	best.Raise(bound, robsched.ProofSolver)
	return best.Result()
}

// roundRobin hands the jobs to the machines in turn, for an instance so large that
// even the heuristic is late.
func roundRobin(in *robsched.Instance) robsched.Schedule {
	s := make(robsched.Schedule, in.Jobs())
	for job := range s {
		machine := job % in.Machines()
		for !in.Allowed(machine, job) { // every job has a machine
			machine = (machine + 1) % in.Machines()
		}
		s[job] = machine
	}
	return s
}
