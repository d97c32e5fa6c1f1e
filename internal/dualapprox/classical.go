package dualapprox

import (
	"fmt"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/problem"
)

// ReducedLoad is the job's load in the classical instance of Theorem 1, on a
// machine of type t that finishes capacity within the guess: a deviation above
// capacity / gamma always counts, and any other never does. It is negative for
// a forbidden job.
func ReducedLoad(t *problem.Type, job, gamma int, capacity int64) int64 {
	if gamma > 0 && t.Deviation[job] > capacity/int64(gamma) {
		return t.Nominal[job] + t.Deviation[job]
	}
	return t.Nominal[job]
}

// RequireClassical refuses a problem in which a job can overrun. The error
// names robust as the algorithm to use instead.
func RequireClassical(p *problem.Problem, name, robust string) error {
	if slices.ContainsFunc(p.Types, func(t problem.Type) bool { return len(t.Order) > 0 && t.Deviation[t.Order[0]] > 0 }) {
		return fmt.Errorf("%w: %s is for jobs that cannot overrun; set gamma to 0, or use %s", robsched.ErrUnsupported, name, robust)
	}
	return nil
}
