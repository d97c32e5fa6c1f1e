package lp

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"
	"unsafe"
)

// session is one HiGHS instance. Only its worker's thread may use it.
type session struct {
	lib     *native
	highs   uintptr
	options map[string]any // as last set, to spare calls
	warm    bool
	err     error // the first call that HiGHS refused
}

func newSession(lib *native) *session {
	s := &session{lib: lib, highs: lib.create(), options: map[string]any{}}
	s.set("output_flag", false)
	s.set("threads", 1)
	s.set("mip_abs_gap", 0.0)
	s.check("the callback", lib.setCallback(s.highs, callback(), s.highs))
	for _, kind := range []int32{callbackSimplex, callbackInterior, callbackImproved, callbackSearch} {
		s.check("the callback", lib.startCallback(s.highs, kind))
	}
	return s
}

func (s *session) destroy() { s.lib.destroy(s.highs) }

func (s *session) check(what string, status int32) {
	if status == statusError && s.err == nil {
		s.err = fmt.Errorf("lp: HiGHS refused %s", what)
	}
}

func (s *session) set(name string, value any) {
	if s.options[name] == value {
		return
	}
	s.options[name] = value
	status := statusError
	switch v := value.(type) {
	case bool:
		status = s.lib.setBool(s.highs, name, choose[int32](v, 1, 0))
	case int:
		status = s.lib.setInt(s.highs, name, int32(v))
	case float64:
		status = s.lib.setDouble(s.highs, name, v)
	case string:
		status = s.lib.setString(s.highs, name, v)
	}
	s.check("the option "+name, status)
}

func choose[T any](condition bool, yes, no T) T {
	if condition {
		return yes
	}
	return no
}

func (s *session) solve(r *request) (*Solution, error) {
	s.apply(r.update)
	r.update = nil
	s.configure(r)
	if s.err != nil {
		return nil, s.err
	}
	running.Store(s.highs, &listener{s.lib, r})
	defer running.Delete(s.highs)
	solution, err := s.run(r)
	if !r.integer && (err != nil || solution.Status == Infeasible && !r.boundedBelow && !r.opts.NoPresolve) {
		// An old basis can be too ill-conditioned, and presolve can leave a model
		// undecided or call an unbounded one infeasible. Plain simplex from
		// scratch usually gets through.
		s.lib.clearSolver(s.highs)
		s.set("simplex_strategy", simplexDual)
		s.set("solver", "simplex")
		s.set("presolve", "off")
		solution, err = s.run(r)
	}
	s.warm = true
	return solution, err
}

func (s *session) apply(u *update) {
	const tooLarge = "; is a number too large?"
	lib := s.lib
	if n := int32(len(u.cost)); n > 0 {
		s.check("the costs"+tooLarge, lib.changeCosts(s.highs, n, u.costIndex, u.cost))
	}
	if c := u.columns; len(c.index) > 0 {
		s.check("the bounds"+tooLarge, lib.changeBounds(s.highs, int32(len(c.index)), c.index, c.lower, c.upper))
	}
	if c := u.rows; len(c.index) > 0 {
		s.check("the bounds"+tooLarge, lib.changeRowBounds(s.highs, int32(len(c.index)), c.index, c.lower, c.upper))
	}
	if v := u.newRows; len(v.lower) > 0 {
		s.check("the rows"+tooLarge, lib.addRows(s.highs, int32(len(v.lower)), v.lower, v.upper,
			int32(len(v.index)), v.start, v.index, v.value))
	}
	if v := u.newColumns; len(v.lower) > 0 && s.err == nil {
		s.check("the columns"+tooLarge, lib.addColumns(s.highs, int32(len(v.lower)), u.newCost, v.lower, v.upper,
			int32(len(v.index)), v.start, v.index, v.value))
	}
	if n := len(u.integers); n > 0 && s.err == nil {
		kinds := slices.Repeat([]int32{variableInteger}, n)
		s.check("the integer columns", lib.changeIntegrality(s.highs, int32(n), u.integers, kinds))
	}
}

// The default tolerances of HiGHS.
const (
	lpTolerance   = 1e-7
	milpTolerance = 1e-6
)

func (s *session) configure(r *request) {
	o := r.opts
	s.set("presolve", choose(o.NoPresolve, "off", "choose"))
	s.set("random_seed", int(o.Seed%math.MaxInt32))
	s.set("primal_feasibility_tolerance", cmp.Or(o.Tolerance, lpTolerance))
	s.set("dual_feasibility_tolerance", cmp.Or(o.Tolerance, lpTolerance))
	if !r.integer {
		s.set("solver", choose(o.Interior, "ipm", "simplex"))
		// New columns leave the basis primal feasible, and new bounds dual feasible.
		s.set("simplex_strategy", choose(s.warm, simplexChoose, simplexDual))
		return
	}
	s.set("solver", "choose") // older versions drop integrality under any other value
	s.set("simplex_strategy", simplexDual)
	s.set("mip_feasibility_tolerance", cmp.Or(o.Tolerance, milpTolerance))
	s.set("mip_rel_gap", o.Gap)
	s.set("mip_max_nodes", cmp.Or(min(o.NodeLimit, math.MaxInt32), math.MaxInt32))
	// This search for a first solution takes longer than a whole small solve.
	// Older versions lack it, and refuse the option.
	s.lib.setBool(s.highs, "mip_heuristic_run_feasibility_jump", choose[int32](o.Start == nil, 1, 0))
	if o.Start != nil && s.err == nil {
		s.check("the start", s.lib.setSolution(s.highs, o.Start, nil, nil, nil))
	}
}

func (s *session) run(r *request) (*Solution, error) {
	if r.stop.Load() {
		return unsolved(Stopped), nil
	}
	// Parts of HiGHS watch the clock but make no callback. The margin lets the
	// context end first, so that a caller who sees Stopped also sees why.
	limit := math.Inf(1)
	if !r.deadline.IsZero() {
		limit = (max(time.Until(r.deadline), 0) + patience/5).Seconds()
		s.lib.zeroClocks(s.highs)
	}
	s.set("time_limit", limit)
	s.lib.run(s.highs)

	var solution *Solution
	switch status := s.lib.modelStatus(s.highs); status {
	case modelOptimal:
		solution = unsolved(Optimal)
	case modelInfeasible:
		solution = unsolved(Infeasible)
	case modelUnbounded:
		solution = unsolved(Unbounded)
	case modelUnboundedOrInfeasible:
		if !r.integer {
			return nil, failure(status)
		}
		solution = unsolved(choose(r.boundedBelow, Infeasible, Unbounded))
	case modelTimeLimit, modelIterationLimit, modelSolutionLimit, modelInterrupt:
		solution = unsolved(Stopped)
	default:
		return nil, failure(status)
	}
	s.read(r, solution)
	if solution.Status == Optimal && solution.Values == nil {
		return nil, fmt.Errorf("lp: HiGHS %s claims an optimum that is not feasible", s.lib.Version)
	}
	return solution, s.err
}

func failure(status int32) error {
	return fmt.Errorf("lp: HiGHS could not solve the model (model status %d); its numbers may be too far apart", status)
}

// read fills in the numbers that go with the solution's status.
func (s *session) read(r *request, solution *Solution) {
	var iterations, primal int32
	s.lib.intInfo(s.highs, "simplex_iteration_count", &iterations)
	solution.Iterations = int(max(iterations, 0))
	switch {
	case !r.integer && solution.Status == Optimal:
		solution.Values, solution.Duals = make([]float64, r.columns), make([]float64, r.rows)
		s.check("to give its solution", s.lib.getSolution(s.highs, solution.Values, nil, nil, solution.Duals))
		solution.Objective = s.lib.objective(s.highs)
		solution.Bound = solution.Objective
	case r.integer && (solution.Status == Optimal || solution.Status == Stopped):
		s.lib.intInfo(s.highs, "primal_solution_status", &primal)
		if primal == solutionFeasible {
			solution.Values = make([]float64, r.columns)
			s.check("to give its solution", s.lib.getSolution(s.highs, solution.Values, nil, nil, nil))
			solution.Objective = s.lib.objective(s.highs)
		}
		// A search stopped before it began leaves a meaningless bound of 0.
		var nodes int64 = -1
		s.lib.int64Info(s.highs, "mip_node_count", &nodes)
		if nodes >= 0 {
			s.lib.doubleInfo(s.highs, "mip_dual_bound", &solution.Bound)
		}
		solution.Bound = min(solution.Bound, solution.Objective)
	}
}

// listener answers the callbacks of one running request.
type listener struct {
	lib *native
	r   *request
}

// handleCallback takes the news in a callback's data, and reports whether HiGHS should stop.
func (l *listener) handleCallback(kind int32, data unsafe.Pointer) (stop bool) {
	number := func(name string) float64 { return *(*float64)(l.lib.callbackItem(data, name)) }
	switch kind {
	case callbackImproved:
		if values := (*float64)(l.lib.callbackItem(data, "mip_solution")); values != nil {
			l.r.report(slices.Clone(unsafe.Slice(values, l.r.columns)), number("objective_function_value"), math.Inf(-1))
		}
		return false // HiGHS takes an interrupt only from the other kinds
	case callbackSearch:
		l.r.report(nil, 0, number("mip_dual_bound"))
	}
	return l.r.stop.Load()
}
