package milp_test

import (
	"context"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/testkit/oracle"
	"github.com/robsched/robsched/lp"
	"github.com/robsched/robsched/milp"
)

// checkCompact compares Compact with brute force, and returns its result.
func checkCompact(t *testing.T, in *robsched.Instance, label any) *robsched.Result {
	t.Helper()
	result, err := milp.Compact(t.Context(), in, robsched.Options{})
	require.NoError(t, err, label)
	optimum := oracle.Optimum(in)
	cost, err := in.Evaluate(result.Schedule)
	require.NoError(t, err, label)
	require.Zero(t, cost.Makespan.Cmp(result.Makespan), label)
	require.LessOrEqual(t, result.LowerBound.Cmp(optimum), 0, label)
	require.Less(t, result.Gap(), 2e-4, label)
	require.Equal(t, result.Optimal(), result.Guarantee == 1, label)
	if optimum.Cmp(robsched.NewTime(1000, 1)) < 0 && in.Kind() != robsched.Uniform {
		require.True(t, result.Optimal(), label)
	}
	return result
}

func TestCompactAgreesWithBruteForce(t *testing.T) {
	for _, c := range oracle.Awkward() {
		checkCompact(t, c.Instance, c.Name)
	}
	for seed := range uint64(250) {
		checkCompact(t, oracle.Planner(seed, 6, 3), seed)
	}
	provenByHiGHS, unsettled := 0, 0
	for seed := range uint64(750) {
		switch result := checkCompact(t, oracle.Random(seed, oracle.Kinds[seed%3], 6, 3), seed); {
		case !result.Optimal():
			unsettled++
		case result.BoundProof == robsched.ProofSolver:
			provenByHiGHS++
		}
	}
	require.Greater(t, provenByHiGHS, 250)
	require.Positive(t, unsettled)
}

func TestCompactWithDeviationsBelowOneTick(t *testing.T) {
	in := oracle.Random(12799, robsched.Uniform, 8, 4)
	require.Equal(t, "800000000000003/3", oracle.Optimum(in).String())
	checkCompact(t, in, "times of 10^14 beside deviations of 1")
}

func compactRandom(jobs, machines int) *robsched.Instance {
	random := rand.New(rand.NewPCG(3, 0))
	times := make([][2]int64, jobs)
	for job := range times {
		times[job] = [2]int64{1 + random.Int64N(100), 1 + random.Int64N(100)}
	}
	return oracle.Identical(2, machines, times...)
}

func TestCompactStopsEarlyWithASchedule(t *testing.T) {
	in := compactRandom(60, 10) // HiGHS would need hours
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for ctx, limit := range map[context.Context]time.Duration{cancelled: 0, t.Context(): 200 * time.Millisecond} {
		result, err := milp.Compact(ctx, in, robsched.Options{TimeLimit: limit})
		require.NoError(t, err)
		require.False(t, result.Optimal())
		require.Positive(t, result.LowerBound.Sign())
		require.Zero(t, result.Guarantee)
	}
}

func TestCompactStopsAtTheGapRepeatably(t *testing.T) {
	in, opts := compactRandom(14, 3), robsched.Options{Gap: 0.1, Seed: 4}
	first, err := milp.Compact(t.Context(), in, opts)
	require.NoError(t, err)
	require.LessOrEqual(t, first.Gap(), opts.Gap)
	require.False(t, first.Optimal())
	second, err := milp.Compact(t.Context(), in, opts)
	require.NoError(t, err)
	require.Equal(t, first.Schedule, second.Schedule)
	require.Zero(t, first.LowerBound.Cmp(second.LowerBound))
}

func TestCompactRefusals(t *testing.T) {
	huge := oracle.Identical(1, 1000, slices.Repeat([][2]int64{{1, 1}}, 1001)...)
	_, err := milp.Compact(t.Context(), huge, robsched.Options{})
	require.ErrorIs(t, err, robsched.ErrUnsupported)

	t.Setenv("ROBSCHED_HIGHS", filepath.Join(t.TempDir(), "missing"))
	_, err = milp.Compact(t.Context(), compactRandom(3, 2), robsched.Options{})
	require.ErrorIs(t, err, lp.ErrUnavailable)
}
