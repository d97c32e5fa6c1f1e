package approx

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/detach"
	"github.com/robsched/robsched/internal/dualapprox"
	"github.com/robsched/robsched/internal/intlp"
	"github.com/robsched/robsched/internal/matching"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/lp"
)

const (
	// maxPairs limits jobs times machines. A pair takes up to a kilobyte in HiGHS.
	maxPairs = 4_000_000
	// noShare is the largest share of a job that is taken for rounding noise.
	noShare = 1e-9
)

// LST is the 3-approximation for machines of any kind (Corollary 1 of the
// paper), with ratio 2 where gamma is 0. For each guess of an exact search it
// builds the classical instance of [Reduce] and rounds one LP of
// [LenstraShmoysTardos], which needs no search of its own once the guess is
// given. The lower bound is the least guess whose LP has a solution.
//
// It needs HiGHS, and refuses more than four million pairs of job and machine.
func LST(ctx context.Context, in *robsched.Instance, opts robsched.Options) (*robsched.Result, error) {
	return dualapprox.Search(ctx, "lst", in, opts, func(_ context.Context, p *problem.Problem, _ robsched.Time, _ *dualapprox.Record) (dualapprox.Method, error) {
		if in.Gamma() == 0 {
			return lstMethod(p, 2)
		}
		return lstMethod(p, 3)
	})
}

// LenstraShmoysTardos is the 2-approximation for classical unrelated machines.
// For each guess of an exact search it drops the pairs of job and machine that
// exceed the guess, finds a vertex of the assignment LP, and matches the split
// jobs to distinct machines.
//
// It needs HiGHS. It refuses an instance in which a job can overrun, which is
// for [LST], and shares its limit on size.
func LenstraShmoysTardos(ctx context.Context, in *robsched.Instance, opts robsched.Options) (*robsched.Result, error) {
	const name = "lenstra-shmoys-tardos"
	return dualapprox.Search(ctx, name, in, opts, func(_ context.Context, p *problem.Problem, _ robsched.Time, _ *dualapprox.Record) (dualapprox.Method, error) {
		if err := dualapprox.RequireClassical(p, name, "lst"); err != nil {
			return dualapprox.Method{}, err
		}
		return lstMethod(p, 2)
	})
}

func lstMethod(p *problem.Problem, ratio int64) (dualapprox.Method, error) {
	if err := checkPairs(p); err != nil {
		return dualapprox.Method{}, err
	}
	_, err := lp.Load()
	return dualapprox.Method{
		Ratio: big.NewRat(ratio, 1), Exhaustive: true, LeastFirst: true,
		Decide: func(ctx context.Context, t robsched.Time, _ bool) (dualapprox.Verdict, error) {
			return detach.Run(ctx, func() (dualapprox.Verdict, error) { return decideLST(ctx, p, t) })
		},
	}, err
}

func checkPairs(p *problem.Problem) error {
	if int64(p.Jobs)*int64(p.Machines) > maxPairs {
		return fmt.Errorf("%w: a model of %d jobs times %d machines would not fit in memory (the limit is %d pairs); "+
			"use eptas for few machine types, or else heuristic", robsched.ErrUnsupported, p.Jobs, p.Machines, maxPairs)
	}
	return nil
}

// share is the part of a job that the LP puts on a machine.
type share struct {
	job, machine int
	amount       float64
}

func decideLST(ctx context.Context, p *problem.Problem, t robsched.Time) (dualapprox.Verdict, error) {
	capacities := p.Capacities(t)
	var system intlp.System
	limits := make([]intlp.Row, p.Machines)
	for machine, k := range p.TypeOf {
		limits[machine] = system.Limit(capacities[k], capacities[k])
	}
	var shares []share
	for job := range p.Jobs {
		if err := ctx.Err(); err != nil {
			return dualapprox.Verdict{}, err
		}
		demand, before := system.Demand(1), len(shares)
		for machine, k := range p.TypeOf {
			load := dualapprox.ReducedLoad(&p.Types[k], job, p.Gamma, capacities[k])
			if load < 0 || load > capacities[k] {
				continue
			}
			// Any vertex will do. On unrelated machines the one of least total time is
			// the quickest to find, since the simplex starts with each job on its best machine.
			variable := intlp.Variable{Upper: 1}
			if p.Instance.Kind() == robsched.Unrelated {
				variable.Cost = float64(load) / float64(max(capacities[k], 1))
			}
			system.Add(variable, intlp.Entry{Row: demand, Value: 1}, intlp.Entry{Row: limits[machine], Value: load})
			shares = append(shares, share{job: job, machine: machine})
		}
		if len(shares) == before {
			return dualapprox.Verdict{Rejection: robsched.ProofExact}, nil
		}
	}
	answer, err := system.Cheapest(ctx)
	if err != nil || answer.Rejection != "" {
		return dualapprox.Verdict{Rejection: answer.Rejection}, err
	}
	for i := range shares {
		shares[i].amount = answer.Values[i]
	}
	return dualapprox.Verdict{Schedule: roundVertex(p, shares)}, nil
}

// roundVertex leaves each whole job in place and gives each split job a
// machine of its own among those that share it. At a vertex, no component of
// the graph of shares has more edges than nodes, so that matching exists.
// The result is nil if the shares are not a vertex and there is none.
func roundVertex(p *problem.Problem, shares []share) robsched.Schedule {
	shares = slices.DeleteFunc(shares, func(s share) bool { return s.amount <= noShare })
	slices.SortStableFunc(shares, func(a, b share) int { return cmp.Compare(b.amount, a.amount) })
	machinesOf := make([][]int, p.Jobs)
	for _, s := range shares {
		machinesOf[s.job] = append(machinesOf[s.job], s.machine)
	}
	schedule := make(robsched.Schedule, p.Jobs)
	var split []int
	var options [][]int
	for job, machines := range machinesOf {
		if len(machines) == 1 {
			schedule[job] = machines[0]
		} else {
			split, options = append(split, job), append(options, machines)
		}
	}
	chosen, ok := matching.Cover(options, slices.Repeat([]int{1}, p.Machines))
	if !ok {
		return nil
	}
	for i, job := range split {
		schedule[job] = chosen[i]
	}
	return schedule
}
