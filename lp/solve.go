package lp

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"
)

// Status is the outcome of a solve.
type Status string

// The outcomes of a solve.
const (
	// Optimal means that the solution is the best, or within Options.Gap of it.
	Optimal Status = "optimal"
	// Infeasible means that no point meets the constraints.
	Infeasible Status = "infeasible"
	// Unbounded means that the objective can fall without limit. A MILP whose
	// relaxation is unbounded gets this status even if it has no whole solution.
	Unbounded Status = "unbounded"
	// Stopped means that the context or the node limit ended the solve.
	Stopped Status = "stopped"
)

// Options are the settings of one solve. The zero value asks for the optimum.
// The time limit is the context's.
type Options struct {
	// NoPresolve turns off the presolver, which cannot be interrupted and is
	// behind most of the wrong answers that HiGHS has given.
	NoPresolve bool
	// Interior solves an LP by the interior point method and a crossover to a
	// vertex. It suits large models that are solved once.
	Interior bool
	// Seed varies the random choices. Equal solves that finish give equal answers.
	Seed uint64
	// Tolerance is the violation of feasibility, optimality and integrality
	// that is accepted, from 1e-10 up. Zero means 1e-7 for an LP, 1e-6 for a MILP.
	Tolerance float64

	// The remaining settings apply to a MILP only.

	// Gap stops the search once (objective - bound) / |objective| is at most this.
	Gap float64
	// NodeLimit stops the search after so many nodes. Zero means no limit.
	NodeLimit int
	// Start has a value for each column. Nil means none. HiGHS repairs or
	// ignores a start that is not feasible.
	Start []float64
	// Improved, if set, receives better solutions as they are found, and may keep them.
	Improved func(values []float64, objective float64)
	// Progress, if set, receives the bound as it rises. Both callbacks run on
	// the goroutine that called Solve while HiGHS works on, in the order of
	// the events. Solve waits for them, so keep them quick.
	Progress func(bound float64)
}

// Solution is the answer of a solve.
type Solution struct {
	Status Status
	// Values holds the best point found, by column, or is nil if there is none.
	// The optimum of an LP is a vertex; an LP that was stopped has no point.
	Values []float64
	// Objective is the cost of Values, or +Inf without them.
	Objective float64
	// Bound is at most the optimum, on the word of HiGHS. It is -Inf if
	// nothing is known, and +Inf for an infeasible model.
	Bound float64
	// Duals holds, for an optimal LP, the rate at which the objective grows
	// with each row's bounds. A column's reduced cost is its cost minus the sum
	// of its coefficients times these.
	Duals []float64
	// Iterations counts the simplex iterations of this solve.
	Iterations int
}

func unsolved(status Status) *Solution {
	s := &Solution{Status: status, Objective: math.Inf(1), Bound: math.Inf(-1)}
	if status == Infeasible {
		s.Bound = math.Inf(1)
	}
	return s
}

// Solve solves a model once. See [Solver.Solve].
func Solve(ctx context.Context, m *Model, opts Options) (*Solution, error) {
	s := NewSolver(m)
	defer s.Close()
	return s.Solve(ctx, opts)
}

// Solver solves one model repeatedly. Between solves the model may gain rows
// and columns and have its costs and bounds changed; an LP then starts from
// the last basis. A Solver holds a thread until it is closed, and is not safe
// for concurrent use.
type Solver struct {
	model  *Model
	worker *worker // nil before the first solve, and after one that was abandoned
	told   mirror
}

// NewSolver returns a solver for m. The caller must close it.
func NewSolver(m *Model) *Solver { return &Solver{model: m} }

// Close frees the HiGHS instance and its thread, without waiting for them. It
// may be called twice. A solve after it starts cold, and needs another Close.
func (s *Solver) Close() {
	if s.worker != nil {
		s.worker.release()
	}
	s.worker, s.told = nil, mirror{}
}

// patience is how long a solve waits for HiGHS to notice an interrupt.
const patience = 50 * time.Millisecond

// Solve solves the model as it now stands. Infeasibility and the end of ctx are
// statuses; an error means a faulty model, a failure in HiGHS, or [ErrUnavailable].
//
// Once ctx ends, Solve returns within a twentieth of a second with the best
// that it has. If HiGHS is then in a step that it cannot interrupt, it is left
// to finish that step in the background and to free itself.
func (s *Solver) Solve(ctx context.Context, opts Options) (*Solution, error) {
	if err := errors.Join(s.model.err, opts.check(s.model)); err != nil {
		return nil, err
	}
	var lib *native
	if s.worker == nil {
		var err error
		if lib, err = load(); err != nil {
			return nil, err
		}
	}
	if ctx.Err() != nil {
		return unsolved(Stopped), nil
	}
	if s.model.Columns() == 0 {
		return solveEmpty(s.model), nil
	}
	if s.worker == nil {
		s.worker = startWorker(lib)
	}
	opts.Start = slices.Clone(opts.Start)
	r := newRequest(s.told.catchUp(s.model), s.model, opts)
	r.deadline, _ = ctx.Deadline()
	s.worker.submit(r)
	return s.await(ctx, r)
}

// await relays the news of a running request until it ends or is abandoned.
func (s *Solver) await(ctx context.Context, r *request) (*Solution, error) {
	cancelled := ctx.Done()
	var giveUp <-chan time.Time
	for {
		select {
		case <-r.news:
			r.relay()
		case <-cancelled:
			r.stop.Store(true)
			cancelled, giveUp = nil, time.After(patience)
		case <-giveUp:
			s.Close()
			return r.relay(), nil
		case <-r.done:
			if r.err != nil {
				s.Close() // the instance may hold only a part of the update
				return nil, r.err
			}
			if r.integer {
				r.report(r.solution.Values, r.solution.Objective, r.solution.Bound)
				r.relay()
			}
			return r.solution, nil
		}
	}
}

// solveEmpty settles a model without columns, for which HiGHS has no answer.
func solveEmpty(m *Model) *Solution {
	for row, lower := range m.rows.lower {
		if lower > 0 || m.rows.upper[row] < 0 {
			return unsolved(Infeasible)
		}
	}
	return &Solution{Status: Optimal, Values: []float64{}, Duals: make([]float64, m.Rows())}
}

// minTolerance is the tightest that HiGHS accepts.
const minTolerance = 1e-10

func (o Options) check(m *Model) error {
	switch {
	case o.Start != nil && len(o.Start) != m.Columns():
		return fmt.Errorf("lp: the start has %d values for %d columns", len(o.Start), m.Columns())
	case slices.ContainsFunc(o.Start, func(x float64) bool { return !finite(x) }):
		return errors.New("lp: the start has a value that is not finite")
	case !finite(o.Gap) || o.Gap < 0:
		return fmt.Errorf("lp: the gap is %v; it must be 0 or more", o.Gap)
	case !finite(o.Tolerance) || o.Tolerance != 0 && o.Tolerance < minTolerance:
		return fmt.Errorf("lp: the tolerance is %v; it must be at least %v", o.Tolerance, minTolerance)
	case o.NodeLimit < 0:
		return fmt.Errorf("lp: the node limit %d is negative", o.NodeLimit)
	}
	return nil
}
