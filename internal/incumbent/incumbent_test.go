package incumbent

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/testkit/oracle"
)

var instance = oracle.Identical(1, 2, [2]int64{1, 10}, [2]int64{1, 10}, [2]int64{6, 0}, [2]int64{6, 0})

func whole(n int64) robsched.Time { return robsched.NewTime(n, 1) }

func TestOnlyImprovementsCount(t *testing.T) {
	var seen []string
	ctx, h, err := Begin(t.Context(), "test", instance, robsched.Options{
		Start: robsched.Schedule{0, 1, 0, 1}, Gap: 0.1,
		Progress: func(p robsched.Progress) { seen = append(seen, p.LowerBound.String()+".."+p.Makespan.String()) },
	})
	require.NoError(t, err)
	h.StopAtGap()
	_, err = h.Offer(robsched.Schedule{0, 0, 0, 2})
	require.Error(t, err)
	for _, s := range []robsched.Schedule{{0, 0, 0, 0}, {0, 0, 1, 1}, {1, 1, 0, 0}} {
		_, err = h.Offer(s)
		require.NoError(t, err)
	}
	h.Raise(whole(10), robsched.ProofExact)
	h.Raise(whole(9), robsched.ProofExact)
	require.NoError(t, ctx.Err())
	h.Raise(whole(11), robsched.ProofExact)
	require.Error(t, ctx.Err())
	h.Close()
	h.Raise(whole(12), robsched.ProofExact)
	require.Equal(t, []string{"0..17", "0..12", "10..12", "11..12"}, seen)
}

func TestBoundsThatAScheduleRefutes(t *testing.T) {
	_, h, err := Begin(t.Context(), "test", instance, robsched.Options{Start: robsched.Schedule{0, 1, 0, 1}})
	require.NoError(t, err)
	defer h.Close()
	h.Raise(whole(11), robsched.ProofExact)
	h.Raise(whole(17), robsched.ProofSolver)
	result, err := h.Result()
	require.NoError(t, err)
	require.Equal(t, robsched.ProofSolver, result.BoundProof)

	_, err = h.Offer(robsched.Schedule{0, 0, 1, 1})
	require.NoError(t, err)
	result, err = h.Result()
	require.NoError(t, err)
	require.Equal(t, "11 exact", result.LowerBound.String()+" "+string(result.BoundProof))

	h.Raise(whole(13), robsched.ProofExact)
	_, err = h.Result()
	require.ErrorContains(t, err, "internal error")
}

func TestBadOptions(t *testing.T) {
	for _, opts := range []robsched.Options{
		{TimeLimit: -1}, {Threads: -1}, {Gap: math.NaN()}, {Epsilon: -1}, {Start: robsched.Schedule{0}},
	} {
		_, _, err := Begin(t.Context(), "test", instance, opts)
		require.ErrorIs(t, err, robsched.ErrUnsupported)
	}
}
