package eptas

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/gen"
	"github.com/robsched/robsched/internal/dualapprox"
	"github.com/robsched/robsched/internal/testkit/oracle"
)

func TestARejectionOfAllOutlinesIsAsWeakAsTheWeakest(t *testing.T) {
	const exact, solver, open = robsched.ProofExact, robsched.ProofSolver, robsched.Proof("")
	for _, test := range []struct {
		each []robsched.Proof
		want robsched.Proof
	}{
		{[]robsched.Proof{exact, exact}, exact},
		{[]robsched.Proof{exact, solver, exact}, solver},
		{[]robsched.Proof{exact, open, exact}, open},
		{[]robsched.Proof{open, solver}, open},
		{[]robsched.Proof{solver, open}, open},
	} {
		tried := 0
		verdict, err := firstAccepted(t.Context(), slices.Values(make([]outline, len(test.each))), func(outline) (dualapprox.Verdict, error) {
			tried++
			return dualapprox.Verdict{Rejection: test.each[tried-1]}, nil
		})
		require.NoError(t, err)
		require.Equal(t, test.want, verdict.Rejection, "%q", test.each)
	}
}

// Five long jobs on two machines take over 3000. Their deviations round to
// different values, so the thresholds are 0 and five more.
func TestAsWrittenTriesEveryOutlineAndTheShortCutNone(t *testing.T) {
	in := oracle.Identical(1, 2, [2]int64{1000, 300}, [2]int64{1000, 400}, [2]int64{1000, 500}, [2]int64{1000, 600}, [2]int64{1000, 700})
	for _, test := range []struct {
		scheme   scheme
		outlines int
	}{
		{ptasScheme, 21},    // the multisets of two thresholds
		{outlineScheme, 27}, // and each threshold alone
	} {
		for asWritten, want := range map[bool]int{true: test.outlines, false: 0} {
			s := test.scheme.stepAt(t, in, robsched.NewTime(2000, 1), robsched.Options{AsWritten: asWritten})
			verdict, err := test.scheme.variant(asWritten).decide(t.Context(), s)
			require.NoError(t, err)
			require.NotEmpty(t, verdict.Rejection)
			_, err = s.record.Offer(make(robsched.Schedule, in.Jobs()), robsched.StageStart)
			require.NoError(t, err)
			result, err := s.record.Result()
			require.NoError(t, err)
			require.Equal(t, want, result.Statistics.Outlines, test.scheme.name)
		}
	}
}

func TestStatisticsSayWhatAnswered(t *testing.T) {
	in, err := gen.New(gen.Config{Jobs: 60, Machines: 10, Gamma: 3, Seed: 1})
	require.NoError(t, err)
	result, err := Solve(t.Context(), in, robsched.Options{Epsilon: 0.05})
	require.NoError(t, err)
	s := result.Statistics
	require.Equal(t, []robsched.Stage{robsched.StageMovesAndSwaps, robsched.StageCoarseModel}, []robsched.Stage{s.Stage, s.BoundStage})
	require.Greater(t, s.Guesses, 1)
	require.Greater(t, s.LargestModel, in.Jobs())
	require.Zero(t, s.Outlines)

	again, err := Solve(t.Context(), in, robsched.Options{Epsilon: 0.05})
	require.NoError(t, err)
	require.Equal(t, result.Schedule, again.Schedule, "one seed gives one result")

	started, err := Solve(t.Context(), in, robsched.Options{Epsilon: 0.5, Start: result.Schedule})
	require.NoError(t, err)
	require.Equal(t, &robsched.Statistics{Stage: robsched.StageStart, BoundStage: robsched.StageBracket}, started.Statistics)
	require.InDelta(t, 1.5, started.Guarantee, 0)
}
