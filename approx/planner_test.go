package approx_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/approx"
	"github.com/robsched/robsched/gen"
	"github.com/robsched/robsched/internal/testkit/oracle"
)

func TestHeuristicWithReadyTimesAndRestrictions(t *testing.T) {
	optimal := 0
	for seed := range uint64(400) {
		in := oracle.Planner(seed, 7, 4)
		result, err := approx.Heuristic(t.Context(), in, robsched.Options{Seed: seed})
		require.NoError(t, err)
		optimum := oracle.Optimum(in)
		require.LessOrEqual(t, result.LowerBound.Cmp(optimum), 0, seed)
		require.NoError(t, oracle.CheckEven(in, result.Schedule), seed)
		if result.Makespan.Cmp(optimum) == 0 {
			optimal++
		}
	}
	require.Greater(t, optimal, 390)
}

func TestAStoppedRunIsStillEvenedOut(t *testing.T) {
	for seed := range uint64(9) {
		in, err := gen.New(gen.Config{Kind: oracle.Kinds[seed%3], Family: gen.HeavyTailed, Jobs: 60, Machines: 12, Gamma: int(seed / 3), Seed: seed})
		require.NoError(t, err)
		result, err := approx.Heuristic(t.Context(), in, robsched.Options{WorkLimit: 1})
		require.NoError(t, err)
		require.NoError(t, oracle.CheckEven(in, result.Schedule), seed)
	}
}

func TestAGuaranteeRefusesReadyTimesByName(t *testing.T) {
	spec := oracle.Identical(1, 2, [2]int64{3, 1}).Spec()
	spec.Machines[1].Ready = robsched.NewTime(1, 2)
	_, err := approx.LST(t.Context(), oracle.Must(spec), robsched.Options{})
	require.ErrorIs(t, err, robsched.ErrUnsupported)
	require.ErrorContains(t, err, `lst has no guarantee with ready times, and machine "m2" has one`)
}
