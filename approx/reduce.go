package approx

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/dualapprox"
	"github.com/robsched/robsched/internal/problem"
)

// Reduce turns an algorithm of the given ratio for classical machines into one
// of ratio + 1 for the robust problem (Theorem 1 of the paper). Where gamma is
// 0 the ratio stays as it is.
//
// For each guess T of an exact search, classical gets an instance with gamma 0
// in which a job takes its nominal time, plus its deviation where that exceeds
// T / gamma. Identical machines stay identical, but uniform ones may become
// unrelated. T is rejected if the schedule takes more than ratio * T there, or
// if classical returns a lower bound above T. The first kind of rejection
// rests on the claimed ratio, so its bound is marked [robsched.ProofSolver].
//
// Only the Schedule of classical's result is required. It gets the caller's
// Epsilon, AsWritten, Threads and Seed, and must return when its context ends.
func Reduce(classical robsched.Algorithm, ratio float64) robsched.Algorithm {
	return func(ctx context.Context, in *robsched.Instance, opts robsched.Options) (*robsched.Result, error) {
		if classical == nil || ratio < 1 || math.IsNaN(ratio) || math.IsInf(ratio, 0) {
			return nil, fmt.Errorf("%w: Reduce needs an algorithm and its finite ratio of 1 or more, not %v", robsched.ErrUnsupported, ratio)
		}
		return dualapprox.Search(ctx, "reduce", in, opts, func(_ context.Context, p *problem.Problem, _ robsched.Time, _ *dualapprox.Record) (dualapprox.Method, error) {
			passed := robsched.Options{Epsilon: opts.Epsilon, AsWritten: opts.AsWritten, Threads: opts.Threads, Seed: opts.Seed}
			r := reduction{p, classical, fraction(ratio), passed}
			method := dualapprox.Method{Ratio: r.ratio, Exhaustive: true, Decide: r.decide}
			if in.Gamma() > 0 {
				method.Ratio = new(big.Rat).Add(r.ratio, big.NewRat(1, 1))
			}
			if len(p.Types) == 1 {
				return method, nil
			}
			return method, checkPairs(p)
		})
	}
}

// fraction reads a ratio such as 4.0/3 as the fraction that was meant, since
// the float just below it would reject a guess that a tight run meets. Any
// other ratio is rounded up.
func fraction(ratio float64) *big.Rat {
	const maxDenominator = 10_000
	for denominator := 1.0; denominator <= maxDenominator; denominator++ {
		if numerator := math.Round(ratio * denominator); numerator/denominator == ratio {
			r := new(big.Rat).SetFloat64(numerator)
			return r.Quo(r, big.NewRat(int64(denominator), 1))
		}
	}
	return new(big.Rat).SetFloat64(math.Nextafter(ratio, math.Inf(1)))
}

type reduction struct {
	problem   *problem.Problem
	classical robsched.Algorithm
	ratio     *big.Rat
	opts      robsched.Options
}

func (r reduction) decide(ctx context.Context, t robsched.Time, _ bool) (dualapprox.Verdict, error) {
	reduced, err := reducedInstance(r.problem, t)
	if err != nil {
		return dualapprox.Verdict{}, err
	}
	result, err := r.classical(ctx, reduced, r.opts)
	if err == nil && result == nil {
		err = errors.New("it returned no result")
	}
	if ctx.Err() != nil { // a stopped algorithm need not meet its ratio
		return dualapprox.Verdict{}, ctx.Err()
	}
	if err != nil {
		return dualapprox.Verdict{}, fmt.Errorf("the classical algorithm: %w", err)
	}
	e, err := reduced.Evaluate(result.Schedule)
	if err != nil {
		return dualapprox.Verdict{}, fmt.Errorf("the classical algorithm's schedule: %w", err)
	}
	verdict := dualapprox.Verdict{Schedule: append(robsched.Schedule{}, result.Schedule...)}
	beyond := result.LowerBound.Cmp(t) > 0 && result.LowerBound.Cmp(e.Makespan) <= 0
	switch {
	case beyond && result.BoundProof == robsched.ProofExact:
		verdict.Rejection = robsched.ProofExact
	case beyond || !dualapprox.Within(e.Makespan, r.ratio, t):
		verdict.Rejection = robsched.ProofSolver
	}
	return verdict, nil
}

// reducedInstance is the classical instance of Theorem 1 for the guess t.
func reducedInstance(p *problem.Problem, t robsched.Time) (*robsched.Instance, error) {
	in, capacities := p.Instance, p.Capacities(t)
	spec := robsched.Spec{Machines: make([]robsched.Machine, p.Machines), Jobs: make([]robsched.Job, p.Jobs)}
	for machine := range spec.Machines {
		rate := in.Time(machine, 1).Rat()
		spec.Machines[machine] = robsched.Machine{Name: in.MachineName(machine), Speed: robsched.TimeFromRat(rate.Inv(rate))}
	}
	columns := p.TypeOf
	if len(p.Types) == 1 {
		columns = columns[:1]
	}
	for job := range spec.Jobs {
		loads := make([]int64, len(columns))
		for i, k := range columns {
			if loads[i] = dualapprox.ReducedLoad(&p.Types[k], job, p.Gamma, capacities[k]); loads[i] < 0 {
				loads[i] = robsched.Forbidden
			}
		}
		spec.Jobs[job] = robsched.Job{Name: in.JobName(job), Nominal: loads}
	}
	return robsched.New(spec)
}
