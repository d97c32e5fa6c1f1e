package eptas

import (
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"sync"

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
	// asWritten is the scheme itself, and withShortCuts has the same proof.
	asWritten, withShortCuts variant
}

// variant is one way to answer a guess.
type variant struct {
	// largest returns the largest packing problem of a step.
	largest func(step) *packing.Problem
	decide  func(context.Context, step) (dualapprox.Verdict, error)
}

// packed is the variant that answers a guess with one packing problem.
func packed(model func(step) *packing.Problem) variant {
	return variant{model, func(ctx context.Context, s step) (dualapprox.Verdict, error) { return s.pack(ctx, model(s)) }}
}

// run is what the guesses of one search share.
type run struct {
	*problem.Problem
	// ratio is the guarantee, and inner the precision that proves it.
	ratio     *big.Rat
	inner     precision
	asWritten bool
	record    *dualapprox.Record
	coverage  *coverage
	random    *rand.Rand
	// trials is the length of the last round of moves and swaps, for each job.
	trials int
}

// step is one guess of the makespan.
type step struct {
	*run
	guess robsched.Time
	// quick is as in dualapprox.Decide.
	quick bool
}

// coverage counts what the answers of a run used, so that tests can tell
// that they cover each part of a scheme.
type coverage struct {
	coarse, big, small, thresholds, dummies, moved int
}

// pack solves one packing problem of the step.
func (s step) pack(ctx context.Context, p *packing.Problem) (dualapprox.Verdict, error) {
	p.Quick, p.AsWritten, p.Built = s.quick, s.asWritten, s.record.CountModel
	outcome, err := p.Solve(ctx)
	if outcome.Stage == robsched.StageCoarseModel {
		s.coverage.coarse++
	}
	s.coverage.big += outcome.Big
	s.coverage.small += outcome.Small
	for _, machine := range outcome.Schedule {
		if p.Classes[outcome.ClassOf[machine]].Threshold > 0 {
			s.coverage.thresholds++
		}
	}
	return dualapprox.Verdict{Schedule: outcome.Schedule, Rejection: outcome.Rejection, Stage: outcome.Stage}, err
}

func (s scheme) variant(asWritten bool) variant {
	if asWritten {
		return s.asWritten
	}
	return s.withShortCuts
}

func (s scheme) newRun(p *problem.Problem, opts robsched.Options, record *dualapprox.Record, covered *coverage) *run {
	return &run{
		Problem: p, ratio: s.analysis.guarantee(opts.Epsilon), inner: s.analysis.innerPrecision(opts.Epsilon),
		asWritten: opts.AsWritten, record: record, coverage: covered, random: rand.New(rand.NewPCG(opts.Seed, 0)),
	}
}

func (s scheme) run(ctx context.Context, in *robsched.Instance, opts robsched.Options, covered *coverage) (*robsched.Result, error) {
	prepare := func(ctx context.Context, p *problem.Problem, least robsched.Time, record *dualapprox.Record) (dualapprox.Method, error) {
		if s.check != nil {
			if err := s.check(p); err != nil {
				return dualapprox.Method{}, err
			}
		}
		v, r := s.variant(opts.AsWritten), s.newRun(p, opts, record, covered)
		// Only a guess that is not quick needs the full model, but short cuts seldom reach a fine epsilon.
		hopeless := opts.Epsilon > 0 && opts.Epsilon <= slices.Min(advisable)
		// The least guess makes the most jobs big.
		checkSize := sync.OnceValue(func() error {
			return checkMemory(ctx, s.name, opts.Epsilon, func(epsilon float64) *packing.Problem {
				return v.largest(step{run: s.newRun(p, robsched.Options{Epsilon: epsilon}, record, covered), guess: least})
			})
		})
		_, err := lp.Load()
		return dualapprox.Method{
			Ratio: r.ratio, Exhaustive: s.exhaustive, Insistent: opts.AsWritten, Statistics: true,
			Decide: func(ctx context.Context, guess robsched.Time, quick bool) (dualapprox.Verdict, error) {
				if !quick || hopeless {
					if err := checkSize(); err != nil {
						return dualapprox.Verdict{}, err
					}
				}
				return detach.Run(ctx, func() (dualapprox.Verdict, error) { return v.decide(ctx, step{r, guess, quick}) })
			},
		}, err
	}
	return dualapprox.Search(ctx, s.name, in, opts, prepare)
}

// advisable lists the epsilons that a refusal may name.
var advisable = []float64{1, 0.5, 0.25, 0.1, 0.05, 0.02, 0.01}

// checkMemory confirms that the full model fits in memory.
func checkMemory(ctx context.Context, name string, epsilon float64, model func(epsilon float64) *packing.Problem) error {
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
		cause := string(kind)
		if slices.ContainsFunc(p.Types, func(t problem.Type) bool { return len(t.Order) < p.Jobs }) {
			cause += ", since not every job is allowed on every machine"
		}
		return fmt.Errorf("%w: %s needs %s machines, and these are %s; use %s", robsched.ErrUnsupported, name, needs, cause, instead)
	}
}
