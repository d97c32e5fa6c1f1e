// Package smoothdual finds duals for the jobs where the pricing is smoothed.
//
// Duals x refute a node if they total more than its machines can earn, supply(x). Only the
// ratio matters, so the search minimises supply(x) - machines * log(total(x)). That is
// convex, and at its minimum the supply is the number of machines. With a
// smoothed supply it has a gradient, and L-BFGS needs few steps. Its answers only guide.
package smoothdual

import (
	"math"

	"github.com/robsched/robsched/internal/portable"
	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/simd"
	"github.com/robsched/robsched/milp/internal/smoothdual/lbfgs"
)

// Pricing returns the smoothed supply at some duals. It adds to cover, which is zero, how many jobs of each row the machines take for it.
type Pricing func(duals, cover []float64) float64

// Problem has a row for each group of jobs that share a dual.
type Problem struct {
	Counts   []float64
	Machines float64
	// Mobility says how far each row's dual should move for the same slope.
	Mobility []float64
	Pricing  Pricing
}

// Search owns the memory for one problem after another.
type Search struct {
	Problem
	minimiser lbfgs.Minimiser
}

// Start begins at a copy of the duals, which should total about the number of machines. Call Refresh next.
func (s *Search) Start(p Problem, duals []float64) {
	padded := func(values []float64) []float64 {
		return append(make([]float64, 0, simd.Pad(len(values))), values...)[:simd.Pad(len(values))]
	}
	s.Problem = p
	s.minimiser.Start(padded(duals), padded(p.Mobility))
}

// Refresh prices again, as it must after the smoothing has changed.
func (s *Search) Refresh() { s.minimiser.Refresh(s.evaluate) }

// Descend takes up to so many steps, and returns how many it took. The last pricing is at the duals that it ends with.
func (s *Search) Descend(meter *workshare.Meter, steps int) (taken int) {
	for taken < steps && meter.Running() && s.minimiser.Step(s.evaluate) {
		meter.Spend(s.minimiser.Work)
		s.minimiser.Work = 0
		taken++
	}
	return taken
}

// Value returns that of the function, which falls with each step.
func (s *Search) Value() float64 { return s.minimiser.Value() }

// Duals returns the current ones, by row. Some may be a little below 0.
func (s *Search) Duals() []float64 { return s.minimiser.X[:len(s.Counts)] }

// Factor returns the duals' total for each machine. At the minimum, so many times the machines take every job once.
func (s *Search) Factor() (factor float64) {
	for row, count := range s.Counts {
		factor += float64(count*s.minimiser.X[row]) / s.Machines
	}
	return factor
}

func (s *Search) evaluate(x, gradient []float64) float64 {
	clear(gradient)
	supply, total := s.Pricing(x, gradient), 0.0
	for row, count := range s.Counts {
		total += float64(count * x[row])
	}
	if total <= 0 { // outside the domain, so the step is too long
		return math.Inf(1)
	}
	for row, count := range s.Counts {
		gradient[row] -= count * s.Machines / total
	}
	return supply - float64(s.Machines*portable.Log(total))
}
