package portfolio

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/gen"
	"github.com/robsched/robsched/internal/incumbent"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/milp/internal/subsolvers"
	"github.com/robsched/robsched/verify"
)

type scripted func(*subsolvers.Worker)

func (s scripted) Run(w *subsolvers.Worker) { s(w) }

func rowOf(name string, script scripted) row {
	return row{name: name, build: func(shape, techniques) subsolvers.Subsolver { return script }}
}

// search runs some rows on an instance whose first gap is wide.
func search(t *testing.T, opts robsched.Options, rows ...row) (*robsched.Result, error) {
	t.Helper()
	in, err := gen.New(gen.Config{Family: gen.Independent, Kind: robsched.Identical, Jobs: 150, Machines: 40, Gamma: 2})
	require.NoError(t, err)
	ctx, h, err := incumbent.BeginMetered(t.Context(), "test", in, opts)
	require.NoError(t, err)
	defer h.Close()
	r := &run{Settings: Settings{certify: true}, problem: problem.New(in), holder: h}
	r.open(ctx, func() {})
	r.search(ctx, rows)
	result, evidence, err := h.ResultWithEvidence()
	require.NoError(t, err)
	bound, err := evidence.(func() *verify.Certificate)().Check(t.Context(), in)
	require.NoError(t, err)
	require.Equal(t, result.LowerBound.String(), bound.String())
	return result, r.fault
}

func TestAPanicLosesNeitherScheduleNorProof(t *testing.T) {
	opening, _ := search(t, robsched.Options{})
	for threads := 1; threads <= 3; threads++ {
		result, fault := search(t, robsched.Options{Threads: threads}, append(slices.Clone(table), rowOf("faulty", func(w *subsolvers.Worker) {
			for bound, makespan := w.Bracket(); bound.Cmp(opening.LowerBound) == 0 || makespan.Cmp(opening.Makespan) == 0; bound, makespan = w.Bracket() {
				w.Meter.Idle()
			}
			w.Schedule()[w.Problem.Jobs] = 0
		}))...)
		require.ErrorIs(t, fault, robsched.ErrFault)
		require.Regexp(t, `faulty: .*out of range.*portfolio/portfolio_test.go:\d+$`, fault.Error())
		require.Positive(t, result.LowerBound.Cmp(opening.LowerBound))
		require.Negative(t, result.Makespan.Cmp(opening.Makespan))
	}
}

func busy(w *subsolvers.Worker) {
	for w.Meter.Spend(1e5) {
		w.Expect(subsolvers.Usual)
	}
}

func TestTheReserveStartsOnceTheOthersHaveStalled(t *testing.T) {
	spare := rowOf("spare", busy)
	spare.suits = func(shape) bool { return false }
	for work, want := range map[int64]int{leastStall / 2: 1, 2 * leastStall: 2} {
		result, fault := search(t, robsched.Options{Threads: 1, WorkLimit: work}, rowOf("stalled", busy), spare)
		require.NoError(t, fault)
		require.Len(t, result.Statistics.Subsolvers, want)
	}
}

func TestAShareFollowsResults(t *testing.T) {
	result, _ := search(t, robsched.Options{Threads: 1, WorkLimit: 4e9}, rowOf("stalled", busy), rowOf("gaining", func(w *subsolvers.Worker) {
		for w.Meter.Spend(1e6) {
			w.Credit(0.01)
		}
	}))
	stalled, gaining := result.Statistics.Subsolvers[0], result.Statistics.Subsolvers[1]
	require.Greater(t, gaining.Work, 3*stalled.Work)
	require.InDelta(t, 4e9, stalled.Work+gaining.Work, 1e8)
}
