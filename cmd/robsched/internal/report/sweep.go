package report

import (
	"io"
	"slices"
	"strconv"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/cmd/robsched/internal/sweep"
)

// Sweep is the optimum of one instance over a range of gammas.
type Sweep struct {
	// Title is usually the instance's file name.
	Title    string
	Instance *robsched.Instance
	Rows     []sweep.Row
	// Notes say how the input was read. The page lists them.
	Notes []string
}

// Write draws the optimum, the plan's nominal makespan and the cost of the
// gamma-0 plan against gamma.
func (s Sweep) Write(w io.Writer, format Format) error {
	return write(w, format, s.chart, func(chart *scene) error { return s.writePage(w, chart) })
}

func (s Sweep) unproven() bool {
	return slices.ContainsFunc(s.Rows, func(r sweep.Row) bool { return !r.Optimal() })
}

// Table returns the headings and the cells. An unproven optimum is an interval.
func (s Sweep) Table() (headings []string, rows [][]string) {
	var times []robsched.Time
	for _, r := range s.Rows {
		times = append(times, r.Makespan, r.LowerBound, r.Nominal, r.Unprotected)
	}
	digits := NewColumn(times...)
	for _, r := range s.Rows {
		optimum := digits.Format(r.Makespan)
		if !r.Optimal() {
			apart := digits.Distinguishing(r.LowerBound, r.Makespan)
			optimum = "[" + apart.Format(apart.Floor(r.LowerBound)) + ", " + apart.Format(r.Makespan) + "]"
		}
		saving := robsched.Progress{Makespan: r.Unprotected, LowerBound: r.Makespan}.Gap()
		rows = append(rows, []string{
			strconv.Itoa(r.Gamma), optimum, digits.Format(r.Nominal), digits.Format(r.Unprotected), Percent(saving),
		})
	}
	return []string{"gamma", "optimum", "its nominal", "gamma-0 plan", "saving"}, rows
}

// Key explains the table: a term and its meaning in each entry.
func (s Sweep) Key() [][2]string {
	key := [][2]string{
		{"optimum", "the worst case of the best plan for that gamma"},
		{"its nominal", "the same plan's makespan if nothing overruns"},
		{"gamma-0 plan", "the worst case of a plan that ignores overruns"},
		{"saving", "how much shorter the best plan's worst case is than that"},
	}
	if s.unproven() {
		key = append(key, [2]string{"[a, b]", "not proven: the plan takes b, and no plan takes less than a"})
	}
	if slices.ContainsFunc(s.Rows, func(r sweep.Row) bool { return r.BoundProof == robsched.ProofSolver }) {
		key = append(key, [2]string{"note", "some bounds rest on a floating-point answer from HiGHS"})
	}
	return key
}
