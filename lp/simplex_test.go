package lp_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	gonum "gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/robsched/robsched/lp"
)

var inf = math.Inf(1)

const tolerance = 1e-6

// dense is min cost·x with Ax <= limit and x >= 0, kept beside its model.
type dense struct {
	model       lp.Model
	random      *rand.Rand
	a           [][]float64
	cost, limit []float64
}

func (d *dense) coefficient() float64 {
	if d.random.IntN(4) == 0 {
		return 0
	}
	return d.random.Float64()*8 - 2
}

func (d *dense) addColumn() {
	var entries []lp.Entry
	for row := range d.a {
		value := d.coefficient()
		d.a[row] = append(d.a[row], value)
		entries = append(entries, lp.Entry{Row: lp.Row(row), Value: value})
	}
	d.cost = append(d.cost, d.random.NormFloat64())
	d.model.AddColumn(d.cost[len(d.cost)-1], 0, inf, entries...)
}

func (d *dense) addRow() {
	var terms []lp.Term
	row := make([]float64, len(d.cost))
	for c := range row {
		row[c] = d.coefficient()
		// In two parts, which must add up.
		terms = append(terms, lp.Term{Column: lp.Column(c), Value: row[c] / 4}, lp.Term{Column: lp.Column(c), Value: row[c] * 3 / 4})
	}
	d.random.Shuffle(len(terms), func(i, j int) { terms[i], terms[j] = terms[j], terms[i] })
	d.a, d.limit = append(d.a, row), append(d.limit, d.random.Float64()*20-2)
	d.model.AddRow(-inf, d.limit[len(d.limit)-1], terms...)
}

func (d *dense) change() {
	switch d.random.IntN(4) {
	case 0:
		d.addColumn()
	case 1:
		d.addRow()
	case 2:
		c := d.random.IntN(len(d.cost))
		d.cost[c] = d.random.NormFloat64()
		d.model.SetCost(lp.Column(c), d.cost[c])
	default:
		row := d.random.IntN(len(d.limit))
		d.limit[row] = d.random.Float64() * 20
		d.model.SetRowBounds(lp.Row(row), -inf, d.limit[row])
	}
}

func randomDense(seed uint64) *dense {
	d := &dense{random: rand.New(rand.NewPCG(seed, 0))}
	d.addRow()
	d.addColumn()
	for range d.random.IntN(24) {
		d.change()
	}
	return d
}

// check compares a solution with gonum's, and returns the status on which they agree.
func (d *dense) check(t *testing.T, got *lp.Solution, seed uint64) lp.Status {
	t.Helper()
	rows, columns := len(d.a), len(d.cost)
	a := mat.NewDense(rows, columns+rows, nil)
	for i, row := range d.a {
		a.SetRow(i, append(slices.Clone(row), make([]float64, rows)...))
		a.Set(i, columns+i, 1)
	}
	for c := range columns {
		if mat.Norm(a.ColView(c), 1) == 0 {
			return "" // gonum calls an empty column unbounded without looking at feasibility
		}
	}
	want, _, err := gonum.Simplex(append(slices.Clone(d.cost), make([]float64, rows)...), a, d.limit, 1e-10, nil)
	switch {
	case errors.Is(err, gonum.ErrInfeasible):
		require.Equal(t, lp.Infeasible, got.Status, "seed %d", seed)
		return got.Status
	case errors.Is(err, gonum.ErrUnbounded):
		require.Equal(t, lp.Unbounded, got.Status, "seed %d", seed)
		return got.Status
	}
	require.NoError(t, err, "seed %d", seed)
	require.Equal(t, lp.Optimal, got.Status, "seed %d", seed)
	slack := tolerance * max(1, math.Abs(want))
	require.InDelta(t, want, got.Objective, slack, "seed %d", seed)
	require.InDelta(t, want, floats.Dot(d.cost, got.Values), slack, "seed %d", seed)
	require.InDelta(t, want, floats.Dot(d.limit, got.Duals), slack, "strong duality, seed %d", seed)

	basic := 0
	reduced := slices.Clone(d.cost)
	for i, row := range d.a {
		spare := d.limit[i] - floats.Dot(row, got.Values)
		require.Greater(t, spare, -tolerance, "seed %d", seed)
		require.Less(t, got.Duals[i], tolerance, "seed %d", seed)
		floats.AddScaled(reduced, -got.Duals[i], row)
		if spare > tolerance {
			basic++
		}
	}
	require.Greater(t, floats.Min(reduced), -tolerance, "seed %d", seed)
	basic += floats.Count(func(x float64) bool { return x > tolerance }, got.Values)
	require.LessOrEqual(t, basic, rows, "not a vertex, seed %d", seed)
	return got.Status
}

func TestAgreesWithGonum(t *testing.T) {
	seen := map[lp.Status]int{}
	for seed := range uint64(600) {
		d := randomDense(seed)
		got, err := lp.Solve(t.Context(), &d.model, lp.Options{NoPresolve: seed%2 == 0, Interior: seed%3 == 0})
		require.NoError(t, err, "seed %d", seed)
		seen[d.check(t, got, seed)]++
	}
	require.Greater(t, seen[lp.Optimal], 200)
	require.Greater(t, seen[lp.Infeasible], 20)
	require.Greater(t, seen[lp.Unbounded], 20)
}

func TestWarmSolvesAgreeWithGonum(t *testing.T) {
	optimal := 0
	for seed := range uint64(100) {
		d := randomDense(seed)
		solver := lp.NewSolver(&d.model)
		for range 10 {
			got, err := solver.Solve(t.Context(), lp.Options{})
			require.NoError(t, err, "seed %d", seed)
			if d.check(t, got, seed) == lp.Optimal {
				optimal++
			}
			for range 1 + d.random.IntN(3) {
				d.change()
			}
		}
		solver.Close()
	}
	require.Greater(t, optimal, 400)
}

// covering returns an LP like the master problem of column generation, and a
// function that adds a column to it.
func covering(rows, columns int) (*lp.Model, func()) {
	m, random := &lp.Model{}, rand.New(rand.NewPCG(1, 2))
	for range rows {
		m.AddColumn(1, 0, inf, lp.Entry{Row: m.AddRow(1, inf), Value: 1})
	}
	add := func() {
		var entries []lp.Entry
		for _, row := range random.Perm(rows)[:5] {
			entries = append(entries, lp.Entry{Row: lp.Row(row), Value: 1})
		}
		m.AddColumn(1+random.Float64(), 0, inf, entries...)
	}
	for range columns {
		add()
	}
	return m, add
}

func TestResolvesFromTheLastBasis(t *testing.T) {
	m, addColumn := covering(100, 500)
	solver := lp.NewSolver(m)
	defer solver.Close()
	first, err := solver.Solve(t.Context(), lp.Options{})
	require.NoError(t, err)

	used := floats.MaxIdx(first.Values)
	m.SetBounds(lp.Column(used), 0, 0)
	addColumn()
	warm, err := solver.Solve(t.Context(), lp.Options{})
	require.NoError(t, err)
	cold, err := lp.Solve(t.Context(), m, lp.Options{})
	require.NoError(t, err)
	require.Zero(t, warm.Values[used])
	require.InDelta(t, cold.Objective, warm.Objective, tolerance)
	require.Less(t, 2*warm.Iterations, cold.Iterations)
}

func BenchmarkResolveUnchanged(b *testing.B) {
	m, _ := covering(50, 200)
	solver := lp.NewSolver(m)
	defer solver.Close()
	for b.Loop() {
		_, err := solver.Solve(b.Context(), lp.Options{})
		require.NoError(b, err)
	}
}
