package approx

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/gen"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/internal/testkit/oracle"
	"github.com/robsched/robsched/internal/testkit/ratiotest"
)

func reducedAt(t *testing.T, in *robsched.Instance, guess robsched.Time) *robsched.Instance {
	t.Helper()
	reduced, err := reducedInstance(problem.New(in), guess)
	require.NoError(t, err)
	return reduced
}

// Both claims of Theorem 1 hold machine by machine, for any schedule and guess:
// a cost within the guess does not grow in the classical instance, and no cost
// falls by more than the guess.
func TestTheorem1(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, c := range ratiotest.Seeded(80) {
		in := c.Instance
		require.LessOrEqual(t, oracle.Optimum(reducedAt(t, in, c.Optimum)).Cmp(c.Optimum), 0, c.Name)
		for range 5 {
			guess := new(big.Rat).Mul(c.Optimum.Rat(), big.NewRat(r.Int64N(30), 10))
			schedule := ratiotest.RandomSchedule(r, in)
			robust, err := in.Evaluate(schedule)
			require.NoError(t, err)
			classical, err := reducedAt(t, in, robsched.TimeFromRat(guess)).Evaluate(schedule)
			require.NoError(t, err)
			for machine := range in.Machines() {
				cost, reduced := robust.Machines[machine].WorstCase.Rat(), classical.Machines[machine].WorstCase.Rat()
				require.True(t, cost.Cmp(guess) > 0 || reduced.Cmp(cost) <= 0, c.Name)
				require.LessOrEqual(t, cost.Cmp(reduced.Add(reduced, guess)), 0, c.Name)
			}
		}
	}
}

func TestTheReductionDoesNotKeepMachinesUniform(t *testing.T) {
	in := oracle.Uniform(2, []int64{1, 2}, [2]int64{2, 8}, [2]int64{4, 0})
	reduced := reducedAt(t, in, robsched.NewTime(10, 1))
	var times []string
	for machine := range 2 {
		for job := range 2 {
			times = append(times, reduced.Time(machine, reduced.Nominal(machine, job)).String())
		}
	}
	require.Equal(t, []string{"10", "4", "1", "2"}, times)
	require.Equal(t, robsched.Uniform, in.Kind())
	require.Equal(t, robsched.Unrelated, reduced.Kind())
}

// worstWithin is a classical algorithm that does as badly as the ratio allows, and gives no bound.
func worstWithin(ratio *big.Rat) robsched.Algorithm {
	return func(_ context.Context, in *robsched.Instance, _ robsched.Options) (*robsched.Result, error) {
		limit := robsched.TimeFromRat(new(big.Rat).Mul(oracle.Optimum(in).Rat(), ratio))
		var worst robsched.Result
		for schedule := range ratiotest.Schedules(in) {
			if e, err := in.Evaluate(schedule); err == nil && e.Makespan.Cmp(limit) <= 0 && e.Makespan.Cmp(worst.Makespan) >= 0 {
				worst.Schedule, worst.Makespan = append(robsched.Schedule{}, schedule...), e.Makespan
			}
		}
		return &worst, nil
	}
}

func TestReduceAddsOneToAnyRatio(t *testing.T) {
	for _, c := range ratiotest.Seeded(60) {
		if math.Pow(float64(c.Instance.Machines()), float64(c.Instance.Jobs())) > 100 {
			continue
		}
		for _, ratio := range []*big.Rat{big.NewRat(1, 1), big.NewRat(3, 2)} {
			claimed, _ := ratio.Float64()
			result, err := Reduce(worstWithin(ratio), claimed)(t.Context(), c.Instance, robsched.Options{})
			require.NoError(t, err, c.Name)
			c.Check(t, result, claimed+float64(min(c.Instance.Gamma(), 1)))
		}
	}
}

func TestReduceWithAnExactSolverComesCloseToTwo(t *testing.T) {
	for _, c := range []gen.Config{{Machines: 2, Gamma: 1}, {Machines: 2, Gamma: 3}, {Machines: 3, Gamma: 1}} {
		c.Family = gen.TightTheorem1
		// Of the classical optima, this one picks the best for the robust problem.
		exact := func(_ context.Context, classical *robsched.Instance, _ robsched.Options) (*robsched.Result, error) {
			in, err := gen.New(c)
			require.NoError(t, err)
			optimum, best := oracle.Optimum(classical), robsched.Result{}
			var least robsched.Time
			for schedule := range ratiotest.Schedules(classical) {
				if e, _ := classical.Evaluate(schedule); e.Makespan.Cmp(optimum) > 0 {
					continue
				}
				if e, _ := in.Evaluate(schedule); best.Schedule == nil || e.Makespan.Cmp(least) < 0 {
					best.Schedule, least = slices.Clone(schedule), e.Makespan
				}
			}
			return &best, nil
		}
		require.InDelta(t, 2-1/float64(c.Machines), ratiotest.Reached(t, Reduce(exact, 1), robsched.Options{}, c), 0.001)
	}
}

func TestReduceWithLenstraShmoysTardos(t *testing.T) {
	for _, c := range append(ratiotest.Seeded(8), ratiotest.Certified(t)...) {
		result, err := Reduce(LenstraShmoysTardos, 2)(t.Context(), c.Instance, robsched.Options{})
		require.NoError(t, err, c.Name)
		c.Check(t, result, float64(2+min(c.Instance.Gamma(), 1)))
	}
}

// The float 4.0/3 is below 4/3, and would reject the optimum 3 on a schedule of 4.
func TestReduceTakesATightRunOfAnInexactRatio(t *testing.T) {
	in := oracle.Identical(0, 2, [2]int64{3, 0}, [2]int64{2, 0}, [2]int64{1, 0})
	result, err := Reduce(worstWithin(big.NewRat(4, 3)), 4.0/3)(t.Context(), in, robsched.Options{})
	require.NoError(t, err)
	require.Equal(t, "4", result.Makespan.String())
	require.Equal(t, "3", result.LowerBound.String())
	require.InDelta(t, 4.0/3, result.Guarantee, 0)
}

// The optimum is 200, and the simple bound 151.
func TestReduceCallsABoundExactOnlyOnAnExactProof(t *testing.T) {
	in := oracle.Identical(0, 2, [2]int64{100, 0}, [2]int64{100, 0}, [2]int64{101, 0})
	for name, test := range map[string]struct {
		bound       int64
		given, want robsched.Proof
	}{
		"an exact bound":             {200, robsched.ProofExact, robsched.ProofExact},
		"a solver's bound":           {200, robsched.ProofSolver, robsched.ProofSolver},
		"a bound with no grounds":    {200, "", robsched.ProofSolver},
		"only the claimed ratio":     {0, robsched.ProofExact, robsched.ProofSolver},
		"a bound above the makespan": {201, robsched.ProofExact, robsched.ProofSolver},
	} {
		classical := func(context.Context, *robsched.Instance, robsched.Options) (*robsched.Result, error) {
			return &robsched.Result{Schedule: robsched.Schedule{0, 0, 1}, LowerBound: robsched.NewTime(test.bound, 1), BoundProof: test.given}, nil
		}
		result, err := Reduce(classical, 1)(t.Context(), in, robsched.Options{})
		require.NoError(t, err, name)
		require.Equal(t, "200", result.LowerBound.String(), name)
		require.Equal(t, test.want, result.BoundProof, name)
	}
}

func TestReduceNamesWhatIsWrongWithItsArguments(t *testing.T) {
	in := oracle.Identical(1, 2, [2]int64{3, 1}, [2]int64{2, 2})
	returning := func(result *robsched.Result, err error) robsched.Algorithm {
		return func(context.Context, *robsched.Instance, robsched.Options) (*robsched.Result, error) {
			return result, err
		}
	}
	for message, algorithm := range map[string]robsched.Algorithm{
		"needs an algorithm":      Reduce(nil, 2),
		"not 0.5":                 Reduce(LST, 0.5),
		"not NaN":                 Reduce(LST, math.NaN()),
		"algorithm: out of paper": Reduce(returning(nil, errors.New("out of paper")), 2),
		"returned no result":      Reduce(returning(nil, nil), 2),
		"there is no machine 7":   Reduce(returning(&robsched.Result{Schedule: robsched.Schedule{0, 7}}, nil), 2),
	} {
		_, err := algorithm(t.Context(), in, robsched.Options{})
		require.ErrorContains(t, err, message)
	}
}
