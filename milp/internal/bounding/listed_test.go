package bounding

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/gen"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/bestsets"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

// Short lists leave out many sets that are nearly as heavy, and duals that are fitted to the lists once ran away.
func TestListedDualsDoNotGetWorse(t *testing.T) {
	const width = 0.001
	in, err := gen.New(gen.Config{Kind: robsched.Unrelated, Family: gen.Correlated, Jobs: 240, Machines: 30, Gamma: 5, Seed: 1})
	require.NoError(t, err)
	p, b := problem.New(in), NewBounder(workshare.Alone(t.Context()))
	b.Model = subproblem.NewModel(p, nil, 0, b.Meter)
	duals, capacity := make([]float64, p.Jobs), int64(0)
	for job, nominal := range p.Types[0].Nominal {
		duals[job], capacity = float64(nominal), capacity+nominal+p.Types[0].Deviation[job]
	}
	for range p.Types {
		b.Capacities = append(b.Capacities, capacity/int64(p.Machines))
	}
	require.True(t, b.Enter(subproblem.RootNode(b.Model, b.Capacities, &subproblem.Node{Duals: duals, Width: width})))
	l := &b.lister
	l.sets, l.parts, l.centre = make([][][]int32, p.Machines), make([][]float64, p.Machines), make([]float64, p.Jobs)
	require.Equal(t, Undecided, b.price(duals, 0, nil))
	first, lister := b.LastRatio(), bestsets.NewLister(b.Model, 10, b.Meter)
	for round := range 12 {
		before := b.LastRatio()
		l.list(lister)
		require.Equal(t, Undecided, l.improve())
		require.Greater(t, b.LastRatio(), before-width/2, "round %d", round)
	}
	require.Greater(t, b.LastRatio(), first+0.05)
}
