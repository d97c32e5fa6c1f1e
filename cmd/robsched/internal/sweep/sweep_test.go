package sweep_test

import (
	"context"
	"errors"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/cmd/robsched/internal/sweep"
	"github.com/robsched/robsched/internal/incumbent"
	"github.com/robsched/robsched/internal/testkit/oracle"
	"github.com/robsched/robsched/milp"
)

func withGamma(t *testing.T, in *robsched.Instance, gamma int) *robsched.Instance {
	t.Helper()
	in, err := in.WithGamma(gamma)
	require.NoError(t, err)
	return in
}

func cost(t *testing.T, in *robsched.Instance, gamma int, s robsched.Schedule) string {
	t.Helper()
	e, err := withGamma(t, in, gamma).Evaluate(s)
	require.NoError(t, err)
	return e.Makespan.String()
}

func TestRowsAgreeWithBruteForce(t *testing.T) {
	for seed := range uint64(60) {
		in := oracle.Random(seed, oracle.Kinds[seed%3], 7, 3)
		rows, err := sweep.Run(t.Context(), milp.Solve, in, []int{0, 1, 2, 4, 9}, robsched.Options{Threads: 1}, nil)
		require.NoError(t, err)
		require.Len(t, rows, 5)
		for _, r := range rows {
			require.True(t, r.Optimal(), "seed %d", seed)
			require.Equal(t, oracle.Optimum(withGamma(t, in, r.Gamma)).String(), r.Makespan.String(), "seed %d", seed)
			require.Equal(t, cost(t, in, r.Gamma, r.Schedule), r.Makespan.String())
			require.Equal(t, cost(t, in, 0, r.Schedule), r.Nominal.String())
			require.Equal(t, cost(t, in, r.Gamma, rows[0].Schedule), r.Unprotected.String())
		}
	}
}

// answer is what a scripted solver offers for one gamma.
type answer struct {
	schedule robsched.Schedule
	bound    int64
}

var errNoAnswer = errors.New("no answer")

// scripted records each solve's start, and whether the sweep cut the solve short.
type scripted struct {
	answers map[int]answer
	starts  map[int]robsched.Schedule
	cut     map[int]bool
}

func script(answers map[int]answer) *scripted {
	return &scripted{answers, map[int]robsched.Schedule{}, map[int]bool{}}
}

func (s *scripted) solve(ctx context.Context, in *robsched.Instance, opts robsched.Options) (*robsched.Result, error) {
	a, known := s.answers[in.Gamma()]
	if !known {
		return nil, errNoAnswer
	}
	ctx, best, err := incumbent.Begin(ctx, "scripted", in, opts)
	if err != nil {
		return nil, err
	}
	defer best.Close()
	if _, err := best.Offer(a.schedule); err != nil {
		return nil, err
	}
	best.Raise(robsched.NewTime(a.bound, 1), robsched.ProofExact)
	s.starts[in.Gamma()], s.cut[in.Gamma()] = opts.Start, ctx.Err() != nil
	return best.Result()
}

var (
	// The optimum is 10 for gamma 0 and 1, by either plan and by apart alone.
	jobs            = [][2]int64{{10, 0}, {1, 4}, {1, 4}, {5, 0}}
	together, apart = robsched.Schedule{0, 1, 1, 1}, robsched.Schedule{0, 1, 1, 2}
	poor            = robsched.Schedule{0, 0, 0, 0}
)

func TestBoundsCarryForward(t *testing.T) {
	s := script(map[int]answer{0: {together, 10}, 1: {apart, 0}})
	rows, err := sweep.Run(t.Context(), s.solve, oracle.Identical(7, 3, jobs...), []int{1, 2}, robsched.Options{}, nil)
	require.NoError(t, err, "gamma 2 needs no solve: the last plan meets the last bound")
	require.Equal(t, together, s.starts[1])
	require.True(t, s.cut[1])
	require.Len(t, rows, 2)
	for i, unprotected := range []string{"11", "15"} {
		require.Equal(t, i+1, rows[i].Gamma)
		require.True(t, rows[i].Optimal())
		require.Equal(t, unprotected, rows[i].Unprotected.String())
	}
}

func TestPlansCarryBackAndRowsSurviveAFailure(t *testing.T) {
	s := script(map[int]answer{0: {poor, 6}, 1: {together, 7}})
	rows, err := sweep.Run(t.Context(), s.solve, oracle.Identical(0, 3, jobs...), []int{0, 1, 2}, robsched.Options{}, nil)
	require.ErrorIs(t, err, errNoAnswer)
	require.Len(t, rows, 2)
	require.Equal(t, together, rows[0].Schedule)
	require.Equal(t, []string{"6", "10"}, []string{rows[0].LowerBound.String(), rows[0].Makespan.String()})
	require.Equal(t, "11", rows[1].Unprotected.String())
}
