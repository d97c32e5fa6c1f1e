package eptas

import (
	"context"
	"fmt"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/eptas/internal/packing"
	"github.com/robsched/robsched/internal/detach"
	"github.com/robsched/robsched/internal/dualapprox"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/lp"
)

// scheme is a dual approximation that rests on package packing.
type scheme struct {
	name     string
	analysis analysis
	// exhaustive is as in dualapprox.Method.
	exhaustive bool
	// check refuses a problem that the scheme cannot take. It may be nil.
	check func(*problem.Problem) error
	// largest returns the largest packing problem of a step.
	largest func(step) *packing.Problem
	decide  func(context.Context, step) (dualapprox.Verdict, error)
}

// step is one guess of the makespan.
type step struct {
	*problem.Problem
	guess robsched.Time
	inner precision
	// quick is as in dualapprox.Decide.
	quick    bool
	coverage *coverage
}

// coverage counts what the accepted guesses of a run used, so that tests can tell
// that they cover each part of a scheme.
type coverage struct {
	big, small, thresholds, dummies, moved int
}

// pack solves one packing problem of the step.
func (s step) pack(ctx context.Context, p *packing.Problem) (dualapprox.Verdict, error) {
	p.Quick = s.quick
	outcome, err := p.Solve(ctx)
	s.coverage.big += outcome.Big
	s.coverage.small += outcome.Small
	for _, machine := range outcome.Schedule {
		if p.Classes[outcome.ClassOf[machine]].Threshold > 0 {
			s.coverage.thresholds++
		}
	}
	return dualapprox.Verdict{Schedule: outcome.Schedule, Rejection: outcome.Rejection}, err
}

func (s scheme) run(ctx context.Context, in *robsched.Instance, opts robsched.Options, covered *coverage) (*robsched.Result, error) {
	return dualapprox.Search(ctx, s.name, in, opts, func(ctx context.Context, p *problem.Problem, least robsched.Time) (dualapprox.Method, error) {
		if s.check != nil {
			if err := s.check(p); err != nil {
				return dualapprox.Method{}, err
			}
		}
		// The least guess makes the most jobs big.
		err := checkResources(ctx, s.name, opts.Epsilon, func(epsilon float64) *packing.Problem {
			return s.largest(step{Problem: p, guess: least, inner: s.analysis.innerPrecision(epsilon)})
		})
		inner := s.analysis.innerPrecision(opts.Epsilon)
		return dualapprox.Method{
			Ratio: s.analysis.guarantee(opts.Epsilon), Exhaustive: s.exhaustive,
			Decide: func(ctx context.Context, t robsched.Time, quick bool) (dualapprox.Verdict, error) {
				return detach.Run(ctx, func() (dualapprox.Verdict, error) { return s.decide(ctx, step{p, t, inner, quick, covered}) })
			},
		}, err
	})
}

// advisable lists the epsilons that a refusal may name.
var advisable = []float64{1, 0.5, 0.25, 0.1, 0.05, 0.02, 0.01}

// checkResources confirms that HiGHS is there and that the model fits in memory.
func checkResources(ctx context.Context, name string, epsilon float64, model func(epsilon float64) *packing.Problem) error {
	if _, err := lp.Load(); err != nil {
		return err
	}
	if epsilon == 0 {
		epsilon = defaultEpsilon
	}
	fitsAt := func(epsilon float64) (bool, error) {
		return detach.Run(ctx, func() (bool, error) { return model(epsilon).Fits(ctx) })
	}
	if fits, err := fitsAt(epsilon); fits || err != nil {
		return err
	}
	advice := "no epsilon up to 1 would, so use lst or heuristic"
	for _, coarser := range advisable {
		if coarser <= epsilon {
			break
		}
		fits, err := fitsAt(coarser)
		if err != nil {
			return err
		}
		if !fits {
			break
		}
		advice = fmt.Sprintf("epsilon %v would", coarser)
	}
	return fmt.Errorf("%w: the model of %s at epsilon %v would not fit in memory; %s", robsched.ErrUnsupported, name, epsilon, advice)
}

// requireKind refuses machines of any other kind.
func requireKind(name, needs string, kinds ...robsched.Kind) func(*problem.Problem) error {
	return func(p *problem.Problem) error {
		kind := p.Instance.Kind()
		if slices.Contains(kinds, kind) {
			return nil
		}
		instead := "lst, or eptas if they are of few types"
		if kind == robsched.Uniform {
			instead = "eptas or reduction"
		}
		return fmt.Errorf("%w: %s needs %s machines, and these are %s; use %s", robsched.ErrUnsupported, name, needs, kind, instead)
	}
}
