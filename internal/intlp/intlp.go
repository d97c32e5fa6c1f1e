// Package intlp decides linear systems whose data are whole numbers. HiGHS
// solves a scaled floating-point copy. Where it finds no fractional solution,
// its duals are checked against the original data, so that the rejection is
// exact.
package intlp

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/lp"
)

const (
	// Tolerance is how far HiGHS may leave a value from a whole number.
	Tolerance = 1e-6
	// negligible is the size below which HiGHS takes a coefficient for zero.
	negligible = 1e-9
	// dualBits is the fixed-point precision of a checked dual. It leaves 60
	// bits after division by the largest scale.
	dualBits = 124
)

// Row is the index of a constraint.
type Row int32

// Entry is a variable's coefficient in a row.
type Entry struct {
	Row   Row
	Value int64
}

// Variable takes a value from 0 to Upper.
type Variable struct {
	Upper int64
	// Whole is not heeded by [System.Cheapest].
	Whole bool
	// Priority, from 0 up, says which whole variables to branch on first.
	Priority int8
	// Cost steers the choice among the solutions.
	Cost float64
}

type row struct {
	bound, scale int64
	demand       bool
}

// System is a set of demands and limits. The zero value is empty.
type System struct {
	rows      []row
	variables []Variable
	entries   []Entry
	ends      []int // of each variable's entries
}

// Answer is a solution, or the grounds for saying that there is none.
type Answer struct {
	// Values meets the system within the tolerances of HiGHS.
	Values []float64
	// Rejection is empty if Values is a solution.
	Rejection robsched.Proof
	// Open says that [System.Dive] gave up.
	Open bool
}

// Demand adds a row that must equal amount.
func (s *System) Demand(amount int64) Row {
	s.rows = append(s.rows, row{bound: amount, scale: 1, demand: true})
	return Row(len(s.rows) - 1)
}

// Limit adds a row that must be at most bound, which is not negative. HiGHS
// sees the row divided by scale, which should be near its largest coefficient.
func (s *System) Limit(bound, scale int64) Row {
	s.rows = append(s.rows, row{bound: bound, scale: max(scale, 1)})
	return Row(len(s.rows) - 1)
}

// Add adds a variable and returns its index in [Answer.Values].
func (s *System) Add(v Variable, entries ...Entry) int {
	s.variables = append(s.variables, v)
	s.entries = append(s.entries, entries...)
	s.ends = append(s.ends, len(s.entries))
	return len(s.variables) - 1
}

func (s *System) column(index int) []Entry {
	if index == 0 {
		return s.entries[:s.ends[0]]
	}
	return s.entries[s.ends[index-1]:s.ends[index]]
}

// Cheapest returns a vertex of least cost, with every variable fractional.
// Like [System.Whole], it returns the error of ctx if that ends first.
func (s *System) Cheapest(ctx context.Context) (Answer, error) {
	if !slices.ContainsFunc(s.variables, func(v Variable) bool { return v.Cost != 0 }) {
		return s.Relaxed(ctx)
	}
	solution, err := solve(ctx, s.model(addWithCost))
	if err != nil {
		return Answer{}, err
	}
	if solution.Status == lp.Infeasible {
		return s.Relaxed(ctx)
	}
	return Answer{Values: solution.Values}, nil
}

// Variables returns the number of variables.
func (s *System) Variables() int { return len(s.variables) }

// Dive is [System.Whole] with a limit on its effort, given the solution of [System.Relaxed].
func (s *System) Dive(ctx context.Context, relaxed []float64) (Answer, error) {
	if s.branchOn(relaxed) < 0 {
		return Answer{Values: relaxed}, nil
	}
	values, exhausted, err := s.dive(ctx)
	if exhausted {
		return Answer{Rejection: robsched.ProofSolver}, nil
	}
	return Answer{Values: values, Open: values == nil}, err
}

// Whole returns a solution in which the whole variables are whole, from the MILP solver.
func (s *System) Whole(ctx context.Context) (Answer, error) {
	solution, err := solve(ctx, s.model(func(m *lp.Model, v Variable, entries []lp.Entry) {
		if v.Whole {
			m.AddInteger(0, 0, float64(v.Upper), entries...)
		} else {
			m.AddColumn(0, 0, float64(v.Upper), entries...)
		}
	}))
	if err != nil {
		return Answer{}, err
	}
	if solution.Status == lp.Infeasible {
		return Answer{Rejection: robsched.ProofSolver}, nil
	}
	return Answer{Values: solution.Values}, nil
}

// Relaxed minimises the demand left unmet by fractional variables. That LP
// always has an optimum, and its duals are the proof if the optimum is positive.
func (s *System) Relaxed(ctx context.Context) (Answer, error) {
	m := s.model(func(m *lp.Model, v Variable, entries []lp.Entry) {
		m.AddColumn(0, 0, float64(v.Upper), entries...)
	})
	for i, r := range s.rows {
		if r.demand {
			m.AddColumn(1, 0, math.Inf(1), lp.Entry{Row: lp.Row(i), Value: 1})
		}
	}
	if m.Columns() == 0 {
		return Answer{}, nil
	}
	solution, err := solve(ctx, m)
	switch {
	case err != nil:
		return Answer{}, err
	case solution.Status == lp.Infeasible:
		return Answer{}, fmt.Errorf("HiGHS calls an LP %s that has a solution", solution.Status)
	case solution.Objective > 0 && s.refutedBy(solution.Duals):
		return Answer{Rejection: robsched.ProofExact}, nil
	case solution.Objective > Tolerance:
		return Answer{Rejection: robsched.ProofSolver}, nil
	}
	return Answer{Values: solution.Values[:len(s.variables)]}, nil
}

// refutedBy reports whether the rows, weighted by the duals and summed, ask
// for more than any point within the variables' bounds can give. Any duals may
// be passed: bad ones only make the answer false.
func (s *System) refutedBy(duals []float64) bool {
	weights := make([]big.Int, len(s.rows))
	var shortfall, gain, term big.Int
	for i, r := range s.rows {
		weight := math.Ldexp(duals[i]/float64(r.scale), dualBits)
		if math.IsNaN(weight) || math.IsInf(weight, 0) {
			return false
		}
		if r.demand || weight < 0 {
			big.NewFloat(weight).Int(&weights[i])
			shortfall.Add(&shortfall, term.Mul(&weights[i], big.NewInt(r.bound)))
		}
	}
	for i, v := range s.variables {
		gain.SetInt64(0)
		for _, e := range s.column(i) {
			gain.Add(&gain, term.Mul(&weights[e.Row], big.NewInt(e.Value)))
		}
		if gain.Sign() > 0 {
			shortfall.Sub(&shortfall, term.Mul(&gain, big.NewInt(v.Upper)))
		}
	}
	return shortfall.Sign() > 0
}

// model writes the scaled rows, and lets add write each variable.
func (s *System) model(add func(*lp.Model, Variable, []lp.Entry)) *lp.Model {
	m := new(lp.Model)
	for _, r := range s.rows {
		lower, upper := math.Inf(-1), float64(r.bound)/float64(r.scale)
		if r.demand {
			lower = upper
		}
		m.AddRow(lower, upper)
	}
	var entries []lp.Entry
	for i, v := range s.variables {
		entries = entries[:0]
		for _, e := range s.column(i) {
			if value := float64(e.Value) / float64(s.rows[e.Row].scale); math.Abs(value) > negligible {
				entries = append(entries, lp.Entry{Row: lp.Row(e.Row), Value: value})
			}
		}
		add(m, v, entries)
	}
	return m
}

func addWithCost(m *lp.Model, v Variable, entries []lp.Entry) {
	m.AddColumn(v.Cost, 0, float64(v.Upper), entries...)
}

// The presolver gains nothing on these models, and cannot be interrupted.
var solverOptions = lp.Options{NoPresolve: true}

func solve(ctx context.Context, m *lp.Model) (*lp.Solution, error) {
	solution, err := lp.Solve(ctx, m, solverOptions)
	return solution, requireVerdict(ctx, solution, err)
}

// requireVerdict returns an error unless a solve ended optimal or infeasible.
func requireVerdict(ctx context.Context, solution *lp.Solution, err error) error {
	switch {
	case err != nil:
		return err
	case solution.Status == lp.Optimal || solution.Status == lp.Infeasible:
		return nil
	}
	// On a busy machine HiGHS may notice the deadline before the context does.
	if _, limited := ctx.Deadline(); ctx.Err() != nil || limited && solution.Status == lp.Stopped {
		<-ctx.Done()
		return ctx.Err()
	}
	return fmt.Errorf("HiGHS left a bounded model with the status %s", solution.Status)
}
