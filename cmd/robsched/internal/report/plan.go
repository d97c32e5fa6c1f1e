package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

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
	// Deadline may be nil.
	Deadline *robsched.Time
	// Count, if not nil, is the fewest machines for the deadline. Its bound rests on CountBasis.
	Count      *robsched.Count
	CountBasis BoundBasis
	// Notes say how the input was read. The page lists them.
	Notes []string
	// Findings, if any, are listed on the page.
	Findings []verify.Finding
}

// Write draws the plan: one bar a machine, with lines for the makespan and the bound.
func (p Plan) Write(w io.Writer, format Format) error {
	return write(w, format, p.chart, func(chart *scene) error { return p.writePage(w, chart) })
}

func (p Plan) units() Units { return UnitsOf(p.Instance) }

func (p Plan) closed() bool {
	return p.BoundBasis != NoBound && p.Bound.Cmp(p.Evaluation.Makespan) == 0
}

func (p Plan) gap() string {
	return Percent(robsched.Progress{Makespan: p.Evaluation.Makespan, LowerBound: p.Bound}.Gap())
}

var grounds = map[BoundBasis]string{
	Floating:  "by the floating-point answer of HiGHS",
	Derived:   "by the solver's integer arithmetic",
	Certified: "by a checked certificate",
}

// statements say what is proven, and no more.
func (p Plan) statements() []string {
	u := p.units()
	switch {
	case p.Count != nil && p.CountBasis == Claimed:
		return []string{u.Fewest(robsched.Count{Needed: p.Count.Needed}, *p.Deadline) + ". Without a certificate, it is unchecked whether fewer would do."}
	case p.Count != nil:
		return []string{u.Fewest(*p.Count, *p.Deadline) + ", " + grounds[p.CountBasis] + "."}
	case p.Deadline == nil:
		return []string{p.statement()}
	}
	bound := p.Bound
	if p.BoundBasis == Claimed {
		bound = robsched.Time{}
	}
	return []string{p.statement(), "The deadline " + u.Time(*p.Deadline) + " is " + u.AgainstDeadline(bound, p.Evaluation.Makespan, *p.Deadline) + "."}
}

func (p Plan) statement() string {
	u := p.units()
	makespan, bound := "The makespan is "+u.Time(p.Evaluation.Makespan), u.named(u.exact(p.Bound))
	switch {
	case p.BoundBasis == NoBound:
		return makespan + ". No lower bound is known."
	case p.BoundBasis == Claimed && p.closed():
		return makespan + ". The result claims that no schedule does better; without a certificate that is unchecked."
	case p.BoundBasis == Claimed:
		return fmt.Sprintf("%s. The result claims a lower bound of %s; without a certificate that is unchecked.", makespan, bound)
	}
	by := grounds[p.BoundBasis]
	if p.closed() {
		return fmt.Sprintf("%s, which is optimal %s.", makespan, by)
	}
	return fmt.Sprintf("%s. No schedule does better than %s (gap %s), %s.", makespan, bound, p.gap(), by)
}

// Loads returns the format for the times of an evaluation.
func (u Units) Loads(e robsched.Evaluation) Column {
	times := make([]robsched.Time, 0, 2*len(e.Machines))
	for _, cost := range e.Machines {
		times = append(times, cost.Nominal, cost.WorstCase)
	}
	return u.Column(times...)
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

// LabelList returns a job's labels in brackets, to follow its name, or "".
func LabelList(in *robsched.Instance, job int) string {
	var texts []string
	for _, label := range in.Labels(job) {
		if label.Text != "" {
			texts = append(texts, label.Text)
		}
	}
	if texts == nil {
		return ""
	}
	return " (" + strings.Join(texts, ", ") + ")"
}
