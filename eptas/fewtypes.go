package eptas

import (
	"context"
	"errors"
	"fmt"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/eptas/internal/packing"
	"github.com/robsched/robsched/internal/detach"
	"github.com/robsched/robsched/internal/dualapprox"
	"github.com/robsched/robsched/internal/incumbent"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/lp"
)

// FewTypes is within 1 + epsilon of the optimum on classical unrelated machines
// of few types (Problem 2 of the paper, after Jansen and Maack). For each guess
// it rounds the big jobs, solves a configuration ILP in which the jobs may be
// split between types, and makes them whole by a matching.
//
// It refuses an instance in which a job can overrun, which is for [Solve].
func FewTypes(ctx context.Context, in *robsched.Instance, opts robsched.Options) (*robsched.Result, error) {
	return fewTypesScheme.run(ctx, in, opts, new(coverage))
}

// Without deviations the only threshold is 0, and the practical scheme is the classical one.
var fewTypesScheme = scheme{
	name: "few-types", analysis: directAnalysis, asWritten: practicalScheme.asWritten, withShortCuts: practicalScheme.withShortCuts,
	check: func(p *problem.Problem) error { return dualapprox.RequireClassical(p, "few-types", "eptas") },
}

// Fit is the answer of [FitCapacities].
type Fit struct {
	// Schedule ends each machine within 1 + epsilon times its capacity. It is
	// nil if no schedule is within the capacities themselves.
	Schedule robsched.Schedule
	// Rejection says what a nil Schedule rests on. Otherwise it is empty.
	Rejection robsched.Proof
}

// FitCapacities is the scheme of [FewTypes] with a time of its own for each
// machine (Problem 3 and Lemma 1 of the paper). Capacities may be any times
// from 0 up. Machines of one type that differ in capacity count as different
// types.
//
// Of the options it heeds Epsilon, AsWritten and TimeLimit. A run that is stopped
// has no answer, and returns the error of its context.
func FitCapacities(ctx context.Context, in *robsched.Instance, capacities []robsched.Time, opts robsched.Options) (Fit, error) {
	const name = "few-types"
	ctx, holder, err := incumbent.Begin(ctx, name, in, robsched.Options{Epsilon: opts.Epsilon, TimeLimit: opts.TimeLimit})
	if err != nil {
		return Fit{}, err
	}
	defer holder.Close()
	p := problem.New(in)
	if err := errors.Join(dualapprox.RequireClassical(p, name, "eptas"), dualapprox.RequireNoReadyTimes(in, name), checkCapacities(in, capacities)); err != nil {
		return Fit{}, err
	}
	model := func(epsilon float64) *packing.Problem {
		model := capacityProblem(p, capacities, directAnalysis.innerPrecision(epsilon))
		model.AsWritten = opts.AsWritten
		return model
	}
	if _, err := lp.Load(); err != nil {
		return Fit{}, err
	}
	if err := checkMemory(ctx, name, opts.Epsilon, model); err != nil {
		return Fit{}, err
	}
	outcome, err := detach.Run(ctx, func() (packing.Outcome, error) { return model(opts.Epsilon).Solve(ctx) })
	if err == nil && outcome.Schedule == nil && outcome.Rejection == "" {
		err = errors.New("floating point cannot settle whether the jobs fit; try a larger epsilon")
	}
	return Fit{Schedule: outcome.Schedule, Rejection: outcome.Rejection}, err
}

func checkCapacities(in *robsched.Instance, capacities []robsched.Time) error {
	if len(capacities) != in.Machines() {
		return fmt.Errorf("%w: there are %d capacities for %d machines", robsched.ErrUnsupported, len(capacities), in.Machines())
	}
	for machine, capacity := range capacities {
		if capacity.Sign() < 0 {
			return fmt.Errorf("%w: machine %q: the capacity %v is negative", robsched.ErrUnsupported, in.MachineName(machine), capacity)
		}
	}
	return nil
}

func capacityProblem(p *problem.Problem, capacities []robsched.Time, inner precision) *packing.Problem {
	result := &packing.Problem{Jobs: p.Jobs}
	for _, t := range p.Types {
		poolOf := map[int64]int{}
		for _, machine := range t.Machines {
			capacity := p.Instance.Capacity(machine, capacities[machine])
			pool, known := poolOf[capacity]
			if !known {
				pool = len(result.Pools)
				poolOf[capacity], result.Pools = pool, append(result.Pools, nil)
				result.Classes = append(result.Classes, packing.Class{
					Pool: pool, Capacity: capacity, Slack: inner.of(capacity),
					Size: func(job int) int64 { return t.Nominal[job] },
				})
			}
			result.Pools[pool] = append(result.Pools[pool], machine)
		}
	}
	return result
}
