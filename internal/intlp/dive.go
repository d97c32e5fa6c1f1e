package intlp

import (
	"context"
	"math"

	"github.com/robsched/robsched/lp"
)

// diveNodes limits the LPs of a dive. It comes to about the time that the MILP
// solver of HiGHS spends at its root.
const diveNodes = 300

// dive is a short depth-first branch and bound on warm LPs. It settles most of
// the schemes' ILPs in a fraction of the time that a full MILP solve takes.
type dive struct {
	system       *System
	model        *lp.Model
	solver       *lp.Solver
	lower, upper []float64
	nodes        int
}

// dive returns a whole solution, if it finds one. Otherwise exhausted says
// whether there is none.
func (s *System) dive(ctx context.Context) (values []float64, exhausted bool, err error) {
	d := dive{system: s, model: s.model(addWithCost), lower: make([]float64, len(s.variables))}
	for _, v := range s.variables {
		d.upper = append(d.upper, float64(v.Upper))
	}
	d.solver = lp.NewSolver(d.model)
	defer d.solver.Close()
	values, err = d.search(ctx)
	return values, values == nil && err == nil && d.nodes <= diveNodes, err
}

func (d *dive) search(ctx context.Context) ([]float64, error) {
	if d.nodes++; d.nodes > diveNodes {
		return nil, nil
	}
	solution, err := d.solver.Solve(ctx, solverOptions)
	if err = requireVerdict(ctx, solution, err); err != nil || solution.Status == lp.Infeasible {
		return nil, err
	}
	i := d.system.branchOn(solution.Values)
	if i < 0 {
		return solution.Values, nil
	}
	lower, upper, floor := d.lower[i], d.upper[i], math.Floor(solution.Values[i])
	defer d.bound(i, lower, upper)
	d.bound(i, floor+1, upper)
	if values, err := d.search(ctx); values != nil || err != nil {
		return values, err
	}
	d.bound(i, lower, floor)
	return d.search(ctx)
}

func (d *dive) bound(i int, lower, upper float64) {
	d.lower[i], d.upper[i] = lower, upper
	d.model.SetBounds(lp.Column(i), lower, upper)
}

// branchOn returns a fractional whole variable of the highest priority, or -1
// if there is none. At priority 0 it is the first, which fixes a flow from its
// source onward; at any other it is the nearest to its ceiling.
func (s *System) branchOn(values []float64) int {
	best, bestScore := -1, 0.0
	for i, v := range s.variables {
		part := values[i] - math.Floor(values[i])
		if !v.Whole || part <= Tolerance || part >= 1-Tolerance {
			continue
		}
		if score := float64(v.Priority) + part; best < 0 || v.Priority > 0 && score > bestScore {
			best, bestScore = i, score
		}
	}
	return best
}
