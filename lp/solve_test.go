package lp_test

import (
	"context"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/floats"

	"github.com/robsched/robsched/lp"
)

// knapsack returns a model with two capacities, and its optimum by enumeration.
func knapsack(seed uint64) (*lp.Model, float64) {
	const items, capacity = 10, 120
	m, random := &lp.Model{}, rand.New(rand.NewPCG(seed, 0))
	first, second := m.AddRow(-inf, capacity), m.AddRow(-inf, capacity)
	sets := [][3]float64{{}}
	for range items {
		cost, a, b := -float64(random.IntN(50)), float64(random.IntN(50)), float64(random.IntN(50))
		m.AddInteger(cost, 0, 1, lp.Entry{Row: first, Value: a}, lp.Entry{Row: second, Value: b})
		for _, s := range sets {
			if s[1]+a <= capacity && s[2]+b <= capacity {
				sets = append(sets, [3]float64{s[0] + cost, s[1] + a, s[2] + b})
			}
		}
	}
	best := 0.0
	for _, s := range sets {
		best = min(best, s[0])
	}
	return m, best
}

// marketSplit returns a small MILP that takes branch and bound hours, and a feasible start.
func marketSplit() (*lp.Model, []float64) {
	const rows, items = 6, 50
	m, random := &lp.Model{}, rand.New(rand.NewPCG(7, 0))
	for range items {
		m.AddInteger(0, 0, 1)
	}
	start := make([]float64, items)
	for range rows {
		var terms []lp.Term
		total := 0
		for c := range items {
			weight := random.IntN(100)
			total += weight
			terms = append(terms, lp.Term{Column: lp.Column(c), Value: float64(weight)})
		}
		half := float64(total / 2)
		m.AddRow(half, half, append(terms, lp.Term{Column: m.AddColumn(1, 0, inf), Value: 1})...)
		start = append(start, half)
	}
	return m, start
}

func TestMILPsAgreeWithEnumerationWhenSolvedAtOnce(t *testing.T) {
	var group errgroup.Group
	group.SetLimit(4)
	got, want := make([]*lp.Solution, 60), make([]float64, 60)
	for seed := range got {
		group.Go(func() (err error) {
			var m *lp.Model
			m, want[seed] = knapsack(uint64(seed))
			got[seed], err = lp.Solve(t.Context(), m, lp.Options{Seed: uint64(seed) << 40, NoPresolve: seed%2 == 0})
			return err
		})
	}
	require.NoError(t, group.Wait())
	for seed, s := range got {
		require.Equal(t, lp.Optimal, s.Status)
		require.InDelta(t, want[seed], s.Objective, tolerance)
		require.InDelta(t, want[seed], s.Bound, tolerance)
		require.Nil(t, s.Duals)
	}
}

func TestStatuses(t *testing.T) {
	for name, c := range map[string]struct {
		build func(m *lp.Model)
		want  lp.Status
	}{
		"empty":           {func(*lp.Model) {}, lp.Optimal},
		"only a true row": {func(m *lp.Model) { m.AddRow(-1, 1) }, lp.Optimal},
		"only a bad row":  {func(m *lp.Model) { m.AddRow(1, 2) }, lp.Infeasible},
		"no rows":         {func(m *lp.Model) { m.AddColumn(1, 2, 3) }, lp.Optimal},
		"crossed bounds":  {func(m *lp.Model) { m.AddColumn(1, 3, 2) }, lp.Infeasible},
		"unbounded MILP":  {func(m *lp.Model) { m.AddInteger(-1, 0, inf) }, lp.Unbounded},
		"odd sum of evens": {func(m *lp.Model) {
			m.AddRow(3, 3, lp.Term{Column: m.AddInteger(1, 0, 9), Value: 2}, lp.Term{Column: m.AddInteger(1, 0, 9), Value: 4})
		}, lp.Infeasible},
	} {
		var m lp.Model
		c.build(&m)
		got, err := lp.Solve(t.Context(), &m, lp.Options{})
		require.NoError(t, err, name)
		require.Equal(t, c.want, got.Status, name)
		require.Equal(t, c.want == lp.Optimal, got.Values != nil, name)
	}
}

func TestMistakesAreErrors(t *testing.T) {
	for want, mistake := range map[string]func(*lp.Model, *lp.Options){
		"no column 5":        func(m *lp.Model, _ *lp.Options) { m.AddRow(0, 1, lp.Term{Column: 5, Value: 1}) },
		"no row -1":          func(m *lp.Model, _ *lp.Options) { m.SetRowBounds(-1, 0, 1) },
		"cost NaN":           func(m *lp.Model, _ *lp.Options) { m.SetCost(0, math.NaN()) },
		"bounds [+Inf, 1]":   func(m *lp.Model, _ *lp.Options) { m.SetBounds(0, inf, 1) },
		"coefficient +Inf":   func(m *lp.Model, _ *lp.Options) { m.AddRow(0, 1, lp.Term{Value: inf}) },
		"a number too large": func(m *lp.Model, _ *lp.Options) { m.AddRow(0, 1, lp.Term{Value: 1e16}) },
		"2 values for 1":     func(_ *lp.Model, o *lp.Options) { o.Start = []float64{0, 0} },
		"not finite":         func(_ *lp.Model, o *lp.Options) { o.Start = []float64{inf} },
		"gap is -1":          func(_ *lp.Model, o *lp.Options) { o.Gap = -1 },
		"tolerance is 1e-20": func(_ *lp.Model, o *lp.Options) { o.Tolerance = 1e-20 },
		"node limit -1":      func(_ *lp.Model, o *lp.Options) { o.NodeLimit = -1 },
	} {
		var m lp.Model
		var opts lp.Options
		m.AddInteger(1, 0, 1)
		mistake(&m, &opts)
		_, err := lp.Solve(t.Context(), &m, opts)
		require.ErrorContains(t, err, want)
	}
}

func TestRelaxationThenIntegerColumns(t *testing.T) {
	var m lp.Model
	demand := m.AddRow(5, inf)
	m.AddColumn(1, 0, inf, lp.Entry{Row: demand, Value: 1})
	solver := lp.NewSolver(&m)
	defer solver.Close()
	got, err := solver.Solve(t.Context(), lp.Options{})
	require.NoError(t, err)
	require.InDelta(t, 5, got.Objective, tolerance)

	m.AddInteger(1.5, 0, inf, lp.Entry{Row: demand, Value: 2})
	got, err = solver.Solve(t.Context(), lp.Options{})
	require.NoError(t, err)
	require.InDeltaSlice(t, []float64{1, 2}, got.Values, tolerance)
}

func TestStartAndCallbacks(t *testing.T) {
	m, start := marketSplit()
	var objectives, bounds []float64
	opts := lp.Options{
		Start: start, NodeLimit: 20,
		Progress: func(bound float64) { bounds = append(bounds, bound) },
		Improved: func(values []float64, objective float64) {
			require.InDelta(t, objective, floats.Sum(values[50:]), tolerance)
			objectives = append(objectives, -objective)
		},
	}
	got, err := lp.Solve(t.Context(), m, opts)
	require.NoError(t, err)
	require.Equal(t, lp.Stopped, got.Status)
	require.Less(t, got.Objective, floats.Sum(start))
	require.True(t, slices.IsSorted(objectives) && slices.IsSorted(bounds))
	require.InDelta(t, got.Objective, -objectives[len(objectives)-1], tolerance)
	require.InDelta(t, got.Bound, bounds[len(bounds)-1], tolerance)

	// Any point is within a gap of 2 here, so the answer shows that the start was taken.
	again, err := lp.Solve(t.Context(), m, lp.Options{Start: got.Values, Gap: 2, NodeLimit: 20})
	require.NoError(t, err)
	require.Equal(t, lp.Optimal, again.Status)
	require.LessOrEqual(t, again.Objective, got.Objective+tolerance)
	cold, err := lp.Solve(t.Context(), m, lp.Options{Gap: 2, NodeLimit: 20})
	require.NoError(t, err)
	require.Greater(t, cold.Objective, got.Objective)
}

func TestCancellingKeepsTheBestPoint(t *testing.T) {
	m, _ := marketSplit()
	solver := lp.NewSolver(m)
	defer solver.Close()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	got, err := solver.Solve(ctx, lp.Options{Improved: func([]float64, float64) { cancel() }})
	require.NoError(t, err)
	require.Equal(t, lp.Stopped, got.Status)
	require.Len(t, got.Values, m.Columns())

	got, err = solver.Solve(ctx, lp.Options{})
	require.NoError(t, err)
	require.Equal(t, &lp.Solution{Status: lp.Stopped, Objective: inf, Bound: -inf}, got)

	// Neither the interrupt nor a past deadline sticks to the solver.
	brief, stop := context.WithTimeout(t.Context(), 30*time.Millisecond)
	defer stop()
	got, err = solver.Solve(brief, lp.Options{})
	require.NoError(t, err)
	require.Equal(t, lp.Stopped, got.Status)
	for c := range 45 {
		m.SetBounds(lp.Column(c), 0, 0)
	}
	got, err = solver.Solve(t.Context(), lp.Options{})
	require.NoError(t, err)
	require.Equal(t, lp.Optimal, got.Status)
}

func TestPrintsNothing(t *testing.T) {
	output, err := exec.CommandContext(t.Context(), os.Args[0],
		"-test.run=^(TestStatuses|TestMistakesAreErrors|TestStartAndCallbacks)$").CombinedOutput()
	require.NoError(t, err)
	require.Regexp(t, `^PASS\n(coverage.*\n)?$`, string(output))
}
