package cli

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/cmd/robsched/internal/report"
)

// The table stays within about a screenful, whatever the instance.
const (
	maxTableMachines = 40
	maxTableLines    = 40
	maxLinesEach     = 4
	maxMachineCells  = 24
	minJobCells      = 30
)

// writeTable prints each machine's loads and jobs, then makespan, bound and gap.
func (s solution) writeTable(w io.Writer, columns int, st style) error {
	e, err := s.in.Evaluate(s.result.Schedule)
	if err != nil {
		return err
	}
	machines, jobNames := report.Busiest(e, maxTableMachines), report.NewNames(s.in.Jobs(), s.in.JobName)
	lines := s.machineLines(e, machines)
	indent := cells(lines[0]) + len(columnGap)

	var b strings.Builder
	heading := "jobs"
	if s.in.Gamma() > 0 {
		heading += " (* overruns in the worst case)"
	}
	fmt.Fprintf(&b, "%s\n\n%s\n", report.Subtitle(s.in), st.bold(lines[0]+columnGap+heading))
	hidden := len(e.Machines) - len(machines)
	shortened := hidden > 0
	for i, machine := range machines {
		list, whole := jobLines(s.in, jobNames, e.Machines[machine], max(minJobCells, columns-indent), min(maxLinesEach, maxTableLines/len(machines)))
		shortened = shortened || !whole
		b.WriteString(lines[i+1] + columnGap + strings.Join(list, "\n"+strings.Repeat(" ", indent)) + "\n")
	}
	if hidden > 0 {
		fmt.Fprintf(&b, "and %s with worst cases no longer than these\n", report.Count(hidden, "more machine"))
	}
	if shortened {
		b.WriteString("(shortened; --json or -o plan.csv gives every job in full)\n")
	}
	b.WriteString("\n" + s.summary(st))
	_, err = io.WriteString(w, b.String())
	return err
}

// machineLines returns the heading and the figures of each machine, aligned.
func (s solution) machineLines(e robsched.Evaluation, machines []int) []string {
	u, names := report.UnitsOf(s.in), report.NewNames(s.in.Machines(), s.in.MachineName)
	loads, rows := u.Loads(e), [][]string{{"machine", "ready", "nominal", "worst case"}}
	for _, machine := range machines {
		cost, ready := e.Machines[machine], s.in.Ready(machine)
		name := names.Shorten(machine, func(text string) bool { return cells(text) <= maxMachineCells })
		rows = append(rows, []string{name, u.Column(ready).Format(ready), loads.Format(cost.Nominal), loads.Format(cost.WorstCase)})
	}
	if s.in.HasReadyTimes() {
		return align(rows, "lrrr")
	}
	for i := range rows {
		rows[i] = slices.Delete(rows[i], 1, 2)
	}
	return align(rows, "lrr")
}

// jobLines lists a machine's jobs, those that overrun first, in at most height
// lines of width cells. whole is false if a name was cut or left out.
func jobLines(in *robsched.Instance, names report.Names, cost robsched.MachineCost, width, height int) (lines []string, whole bool) {
	if len(cost.Jobs) == 0 {
		return []string{"(none)"}, true
	}
	jobs := append(append([]int{}, cost.Deviating...), report.NonDeviating(cost)...)
	more := func(n int) string { return " +" + strconv.Itoa(n) + " more" }
	lines, whole = []string{""}, true
	for i, job := range jobs {
		name := names.Shorten(job, func(text string) bool { return cells(text) <= width-len("*,")-len(more(len(jobs))) })
		whole = whole && name == printable(in.JobName(job))
		if i < len(cost.Deviating) {
			name += "*"
		}
		if i < len(jobs)-1 {
			name += ","
		}
		last := &lines[len(lines)-1]
		room := width - cells(*last) - 1
		if len(lines) == height && i < len(jobs)-1 {
			room -= len(more(len(jobs)))
		}
		switch {
		case i == 0:
			*last = name
		case cells(name) <= room:
			*last += " " + name
		case len(lines) < height:
			lines = append(lines, name)
		default:
			*last += more(len(jobs) - i)
			return lines, false
		}
	}
	return lines, whole
}

func (s solution) summary(st style) string {
	r, u := s.result, report.UnitsOf(s.in)
	if r.Count != nil {
		return s.countSummary(st)
	}
	bound := u.Time(r.LowerBound)
	if r.BoundProof == robsched.ProofSolver {
		bound += " (rests on a floating-point answer)"
	}
	status := st.good("optimal")
	if !r.Optimal() {
		status = st.caution("feasible")
		if s.stopped != "" && r.Guarantee == 0 {
			status += ", " + s.stopped
		}
	}
	var b strings.Builder
	fmt.Fprintf(&b, "makespan     %s\nlower bound  %s\ngap          %s\n", st.bold(u.Time(r.Makespan)), bound, report.Percent(r.Gap()))
	if r.Guarantee > 1 {
		fmt.Fprintf(&b, "guarantee    at most %.10g times the optimum\n", r.Guarantee)
	}
	if r.Deadline != nil {
		fmt.Fprintf(&b, "deadline     %s: %s\n", u.Time(*r.Deadline), u.AgainstDeadline(r.LowerBound, r.Makespan, *r.Deadline))
	}
	fmt.Fprintf(&b, "status       %s (%s, %.3fs)\n", status, r.Algorithm, r.Elapsed.Seconds())
	return b.String()
}

func (s solution) countSummary(st style) string {
	r, u := s.result, report.UnitsOf(s.in)
	status := st.good("optimal")
	if !r.Count.Proven() {
		status = strings.TrimSuffix(st.caution("feasible")+", "+s.stopped, ", ")
	}
	return fmt.Sprintf("deadline     %s\nmakespan     %s\nmachines     %s\nlower bound  %d\nstatus       %s (%.3fs)\n",
		u.Time(*r.Deadline), u.Time(r.Makespan), st.bold(strconv.Itoa(r.Count.Needed)), r.Count.LowerBound, status, r.Elapsed.Seconds())
}
