package dualapprox

import (
	"context"
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/internal/testkit/oracle"
	"github.com/robsched/robsched/internal/testkit/ratiotest"
)

func searchWith(ctx context.Context, t *testing.T, in *robsched.Instance, opts robsched.Options, method Method) *robsched.Result {
	t.Helper()
	result, err := Search(ctx, "test", in, opts, func(context.Context, *problem.Problem, robsched.Time, *Record) (Method, error) {
		return method, nil
	})
	require.NoError(t, err)
	return result
}

func TestAnExhaustiveSearchEndsAtTheLeastAcceptedGuess(t *testing.T) {
	for _, c := range ratiotest.Seeded(150) {
		p := problem.New(c.Instance)
		require.LessOrEqual(t, simpleBound(p).Cmp(c.Optimum), 0, c.Name)
		result := searchWith(t.Context(), t, c.Instance, robsched.Options{}, Method{
			Ratio: big.NewRat(1e18, 1), Exhaustive: true,
			Decide: func(ctx context.Context, guess robsched.Time, _ bool) (Verdict, error) {
				if guess.Cmp(c.Optimum) < 0 {
					return Verdict{Rejection: robsched.ProofExact}, nil
				}
				return Verdict{Schedule: listSchedule(ctx, p)}, nil
			},
		})
		require.Equal(t, c.Optimum.String(), result.LowerBound.String(), c.Name)
	}
}

// Its list schedule is optimal, with makespan 5. One machine alone takes 10.
var pair = oracle.Identical(0, 2, [2]int64{5, 0}, [2]int64{5, 0})

func always(verdict Verdict) Method {
	return Method{Ratio: big.NewRat(2, 1), Decide: func(context.Context, robsched.Time, bool) (Verdict, error) { return verdict, nil }}
}

func TestAFinishedRunReturnsTheMethodsOwnSchedule(t *testing.T) {
	method := always(Verdict{Schedule: robsched.Schedule{0, 0}})
	result := searchWith(t.Context(), t, pair, robsched.Options{}, method)
	require.Equal(t, "10", result.Makespan.String())
	require.InDelta(t, 2, result.Guarantee, 0)

	result = searchWith(t.Context(), t, pair, robsched.Options{Start: robsched.Schedule{1, 0}}, method)
	require.Equal(t, robsched.Schedule{1, 0}, result.Schedule, "a better start is not thrown away")
}

func TestAStartWithinTheRatioOfTheBoundEndsTheSearch(t *testing.T) {
	// The simple bound is 151, and the optimum 200.
	in := oracle.Identical(0, 2, [2]int64{100, 0}, [2]int64{100, 0}, [2]int64{101, 0})
	for _, exhaustive := range []bool{false, true} {
		for _, test := range []struct {
			ratio          *big.Rat
			guesses, bound int64
		}{{big.NewRat(4, 3), 0, 151}, {big.NewRat(5, 4), 1, 160}} {
			result := searchWith(t.Context(), t, in, robsched.Options{Start: robsched.Schedule{0, 0, 1}}, Method{
				Ratio: test.ratio, Exhaustive: exhaustive, Statistics: true,
				Decide: func(context.Context, robsched.Time, bool) (Verdict, error) {
					return Verdict{Rejection: robsched.ProofSolver, Stage: robsched.StageFullModel}, nil
				},
			})
			require.NotZero(t, result.Guarantee)
			require.GreaterOrEqual(t, result.LowerBound.Cmp(robsched.NewTime(test.bound, 1)), 0)
			require.EqualValues(t, test.guesses, result.Statistics.Guesses)
			require.Equal(t, robsched.StageStart, result.Statistics.Stage)
			require.Equal(t, test.guesses > 0, result.Statistics.BoundStage == robsched.StageFullModel)
		}
	}
}

func TestAMethodThatBreaksItsPromiseGetsNoGuarantee(t *testing.T) {
	tooLong := always(Verdict{Schedule: robsched.Schedule{0, 0}})
	tooLong.Ratio = big.NewRat(3, 2)
	for name, method := range map[string]Method{
		"no answer":         always(Verdict{}),
		"a wrong rejection": always(Verdict{Rejection: robsched.ProofSolver, Schedule: robsched.Schedule{0, 0}}),
		"a long schedule":   tooLong,
	} {
		var notice string
		result := searchWith(t.Context(), t, pair, robsched.Options{Notice: func(text string) { notice = text }}, method)
		require.Zero(t, result.Guarantee, name)
		require.Equal(t, "5", result.Makespan.String(), name)
		require.Equal(t, "5", result.LowerBound.String(), name)
		require.Contains(t, notice, "no guarantee", name)
	}
}

func TestAStoppedRunFallsBackOnTheListSchedule(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, c := range ratiotest.Seeded(30) {
		result := searchWith(ctx, t, c.Instance, robsched.Options{}, always(Verdict{}))
		require.Zero(t, result.Guarantee, c.Name)
		require.Len(t, result.Schedule, c.Instance.Jobs(), c.Name)
	}
}

func TestASearchGoesRoundHardGuessesAndThenInsists(t *testing.T) {
	for _, c := range ratiotest.Seeded(20) {
		p := problem.New(c.Instance)
		listed, err := c.Instance.Evaluate(listSchedule(t.Context(), p))
		require.NoError(t, err)
		result := searchWith(t.Context(), t, c.Instance, robsched.Options{}, Method{
			Ratio: big.NewRat(1, 1),
			Decide: func(ctx context.Context, guess robsched.Time, quick bool) (Verdict, error) {
				switch {
				case quick:
					return Verdict{}, nil
				case guess.Cmp(listed.Makespan) < 0:
					return Verdict{Rejection: robsched.ProofExact}, nil
				}
				return Verdict{Schedule: listSchedule(ctx, p)}, nil
			},
		})
		require.InDelta(t, 1, result.Guarantee, 0, c.Name)
	}
}
