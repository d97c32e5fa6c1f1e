package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/verify"
)

// BoundBasis says what a plan's lower bound rests on.
type BoundBasis int

// The bases, from the weakest.
const (
	NoBound   BoundBasis = iota
	Claimed              // a result file says so
	Floating             // this run's floating-point solver says so
	Derived              // this run derived it in integers
	Certified            // a certificate was checked
)

// Plan is a schedule with what is known about it.
type Plan struct {
	// Title is usually the instance's file name.
	Title      string
	Instance   *robsched.Instance
	Evaluation robsched.Evaluation
	Bound      robsched.Time
	BoundBasis BoundBasis
	// Notes say how the input was read. The page lists them.
	Notes []string
	// Findings, if any, are listed on the page.
	Findings []verify.Finding
}

// Write draws the plan: one bar a machine, with lines for the makespan and the bound.
func (p Plan) Write(w io.Writer, format Format) error {
	return write(w, format, p.chart, func(chart *scene) error { return p.writePage(w, chart) })
}

func (p Plan) subtitle() string {
	return fmt.Sprintf("%s, gamma %d", Size(p.Instance), p.Instance.Gamma())
}

func (p Plan) closed() bool {
	return p.BoundBasis != NoBound && p.Bound.Cmp(p.Evaluation.Makespan) == 0
}

func (p Plan) gap() string {
	return Percent(robsched.Progress{Makespan: p.Evaluation.Makespan, LowerBound: p.Bound}.Gap())
}

// statement says in a sentence what is proven, and no more.
func (p Plan) statement() string {
	makespan := "The makespan is " + ExactWithDecimal(p.Evaluation.Makespan)
	switch {
	case p.BoundBasis == NoBound:
		return makespan + ". No lower bound is known."
	case p.BoundBasis == Claimed && p.closed():
		return makespan + ". The result claims that no schedule does better; without a certificate that is unchecked."
	case p.BoundBasis == Claimed:
		return fmt.Sprintf("%s. The result claims a lower bound of %s; without a certificate that is unchecked.", makespan, Exact(p.Bound))
	}
	by := map[BoundBasis]string{
		Floating:  "by the floating-point answer of HiGHS",
		Derived:   "by the solver's integer arithmetic",
		Certified: "by a checked certificate",
	}[p.BoundBasis]
	if p.closed() {
		return fmt.Sprintf("%s, which is optimal %s.", makespan, by)
	}
	return fmt.Sprintf("%s. No schedule does better than %s (gap %s), %s.", makespan, Exact(p.Bound), p.gap(), by)
}

// Loads returns the format for the times of an evaluation.
func Loads(e robsched.Evaluation) Column {
	times := make([]robsched.Time, 0, 2*len(e.Machines))
	for _, cost := range e.Machines {
		times = append(times, cost.Nominal, cost.WorstCase)
	}
	return NewColumn(times...)
}

// Busiest returns the machines, in their own order. If there are more than
// limit, it keeps those with the longest worst cases.
func Busiest(e robsched.Evaluation, limit int) []int {
	machines := make([]int, len(e.Machines))
	for i := range machines {
		machines[i] = i
	}
	if len(machines) <= limit {
		return machines
	}
	rough := make([]float64, len(machines))
	for i, cost := range e.Machines {
		rough[i] = cost.WorstCase.Float64()
	}
	slices.SortFunc(machines, func(a, b int) int {
		if rough[a] != rough[b] {
			return cmp.Compare(rough[b], rough[a])
		}
		return cmp.Or(e.Machines[b].WorstCase.Cmp(e.Machines[a].WorstCase), a-b)
	})
	slices.Sort(machines[:limit])
	return machines[:limit]
}

// NonDeviating returns the machine's jobs that do not overrun, in input order.
func NonDeviating(cost robsched.MachineCost) []int {
	return slices.DeleteFunc(slices.Clone(cost.Jobs), func(job int) bool {
		_, overruns := slices.BinarySearch(cost.Deviating, job)
		return overruns
	})
}
