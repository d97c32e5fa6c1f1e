package lp

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAStuckSolveIsAbandonedAndFreed(t *testing.T) {
	lib, err := load()
	require.NoError(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	unstick, freed := make(chan struct{}), make(chan struct{})
	stuck := *lib
	stuck.run = func(highs uintptr) int32 {
		l, _ := running.Load(highs)
		l.(*listener).r.report([]float64{7}, 7, 1)
		cancel()
		<-unstick
		return lib.run(highs)
	}
	stuck.destroy = func(highs uintptr) {
		lib.destroy(highs)
		close(freed)
	}

	var m Model
	x := m.AddInteger(1, 2, 9)
	solver := &Solver{model: &m, worker: startWorker(&stuck)}
	defer solver.Close()
	calls := 0
	got, err := solver.Solve(ctx, Options{Improved: func([]float64, float64) { calls++ }})
	require.NoError(t, err)
	require.Equal(t, &Solution{Status: Stopped, Values: []float64{7}, Objective: 7, Bound: 1}, got)

	// The model and the solver stay usable while the old thread is still busy.
	m.SetBounds(x, 3, 9)
	got, err = solver.Solve(t.Context(), Options{})
	require.NoError(t, err)
	require.Equal(t, []float64{3}, got.Values)

	close(unstick)
	<-freed
	require.Equal(t, 1, calls)
}
