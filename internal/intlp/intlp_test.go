package intlp

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/lp"
)

// bins asks whether the sizes fit two bins.
func bins(capacity int64, sizes ...int64) *System {
	var s System
	limits := []Row{s.Limit(capacity, capacity), s.Limit(capacity, capacity)}
	for _, size := range sizes {
		demand := s.Demand(1)
		for _, limit := range limits {
			s.Add(Variable{Upper: 1, Whole: true, Cost: 1}, Entry{demand, 1}, Entry{limit, size})
		}
	}
	return &s
}

func TestRejectionsSayWhatTheyRestOn(t *testing.T) {
	for _, unit := range []int64{1, 1e14} {
		answer, err := bins(4*unit, 3*unit, 3*unit, 3*unit).Cheapest(t.Context())
		require.NoError(t, err)
		require.Equal(t, robsched.ProofExact, answer.Rejection)

		fractional := bins(5*unit, 3*unit, 3*unit, 3*unit)
		answer, err = fractional.Cheapest(t.Context())
		require.NoError(t, err)
		require.Empty(t, answer.Rejection)
		answer, err = fractional.Dive(t.Context(), answer.Values)
		require.NoError(t, err)
		require.Equal(t, robsched.ProofSolver, answer.Rejection)
	}
}

// The system has the solution x = 1, y = 10^12, but HiGHS takes the coefficient of y for zero.
func TestARejectionThatTheDualsDoNotProveIsNotExact(t *testing.T) {
	const large = 1e12
	var s System
	demand, limit := s.Demand(1), s.Limit(0, large)
	s.Add(Variable{Upper: 1}, Entry{demand, 1}, Entry{limit, large})
	s.Add(Variable{Upper: large}, Entry{limit, -1})
	answer, err := s.Relaxed(t.Context())
	require.NoError(t, err)
	require.Equal(t, robsched.ProofSolver, answer.Rejection)
}

// Even sizes cannot fill odd bins, and branching alone takes thousands of nodes to see it.
func TestTheMILPTakesOverFromALongDive(t *testing.T) {
	s := bins(105, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28)
	answer, err := s.Relaxed(t.Context())
	require.NoError(t, err)
	answer, err = s.Dive(t.Context(), answer.Values)
	require.NoError(t, err)
	require.True(t, answer.Open)
	answer, err = s.Whole(t.Context())
	require.NoError(t, err)
	require.Equal(t, robsched.ProofSolver, answer.Rejection)
}

func TestNoDualsRefuteASystemThatHasASolution(t *testing.T) {
	const size = 1e17
	tight, over := bins(2*size, size, size, size, size), bins(2*size, size, size, size, size+1024)
	proof := []float64{-2, -2, 1, 1, 1, 1 + 1024/size}
	require.True(t, over.refutedBy(proof))
	require.False(t, tight.refutedBy(proof))
	require.False(t, over.refutedBy([]float64{math.NaN(), 0, 0, 0, 0, math.Inf(1)}))

	r := rand.New(rand.NewPCG(1, 1))
	for range 5000 {
		duals := make([]float64, len(proof))
		for i := range duals {
			duals[i] = proof[i]*float64(r.IntN(3)-1) + r.NormFloat64()*math.Pow(10, -float64(r.IntN(18)))
		}
		require.False(t, tight.refutedBy(duals), "%v", duals)
		require.False(t, bins(9, 1, 1, 1, 1).refutedBy(duals), "%v", duals)
	}
}

func TestAStoppedSolveIsNoRejection(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := bins(4, 3, 3, 3).Whole(ctx)
	require.ErrorIs(t, err, context.Canceled)

	ctx, cancel = context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	stopped := &lp.Solution{Status: lp.Stopped}
	require.ErrorIs(t, requireVerdict(ctx, stopped, nil), context.DeadlineExceeded, "HiGHS saw the deadline first")
	require.ErrorContains(t, requireVerdict(t.Context(), stopped, nil), "stopped")
}
