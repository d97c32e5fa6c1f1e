package batch

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"
)

// column computes one cell from the runs that fall into it, of which there is at least one.
type column struct {
	header string
	cell   func([]*run) string
	text   bool
	// shared means that it describes the instances, so that side by side it stands once.
	shared bool
}

// name is how the user asks for the column: mean-gap for "mean gap %".
func (c column) name() string {
	return strings.ReplaceAll(strings.TrimSuffix(c.header, " %"), " ", "-")
}

// groupColumns describe many runs.
var groupColumns = []column{
	{header: "instances", shared: true, cell: problems(func(*run) bool { return true })},
	{header: "runs", cell: count(func(*run) bool { return true })},
	{header: "unsolved", cell: count(func(r *run) bool { return r.Outcome == nil })},
	{header: "proven", cell: count(func(r *run) bool { return r.Status == Optimal })},
	{header: "mean gap %", cell: statistic(mean, gapOf, 3)},
	{header: "max gap %", cell: statistic(slices.Max, gapOf, 3)},
	{header: "median s", cell: statistic(median, secondsOf, 3)},
	{header: "max s", cell: statistic(slices.Max, secondsOf, 3)},
	{header: "known optima", shared: true, cell: problems(func(r *run) bool { return r.optimum != nil })},
	{header: "mean ratio", cell: statistic(mean, ratioOf, 4)},
	{header: "max ratio", cell: statistic(slices.Max, ratioOf, 4)},
	{header: "agree", cell: count(func(r *run) bool { return r.verdict == agrees })},
	{header: "disagree", cell: count(func(r *run) bool { return r.verdict == disagrees })},
}

// runColumns describe one run.
var runColumns = []column{
	{header: "optimum", shared: true, cell: optimumCell},
	{header: "status", text: true, cell: func(runs []*run) string { return string(runs[0].Status) }},
	{header: "values", text: true, cell: func(runs []*run) string { return runs[0].verdict }},
	{header: "makespan", cell: exactly(func(r *run) *exactTime { return &r.MakespanExact })},
	{header: "bound", cell: exactly(boundOf)},
	{header: "gap %", cell: statistic(mean, gapOf, 3)},
	{header: "seconds", cell: statistic(mean, secondsOf, 3)},
	{header: "ratio", cell: statistic(mean, ratioOf, 4)},
}

// ColumnNames lists the columns for rows of many runs, and for rows of one instance.
func ColumnNames() (group, instance []string) { return namesOf(groupColumns), namesOf(runColumns) }

func namesOf(columns []column) (names []string) {
	for _, c := range columns {
		names = append(names, c.name())
	}
	return names
}

func chooseColumns(from []column, names []string) ([]column, error) {
	var chosen []column
	for _, name := range names {
		i := slices.Index(namesOf(from), column{header: strings.TrimSpace(name)}.name())
		if i < 0 {
			return nil, fmt.Errorf("these rows have no column %q; choose from %s", name, strings.Join(namesOf(from), ", "))
		}
		chosen = append(chosen, from[i])
	}
	return chosen, nil
}

func count(holds func(*run) bool) func([]*run) string {
	return func(runs []*run) string {
		n := 0
		for _, r := range runs {
			if holds(r) {
				n++
			}
		}
		return strconv.Itoa(n)
	}
}

// problems counts the instances that have a run for which holds is true.
func problems(holds func(*run) bool) func([]*run) string {
	return func(runs []*run) string {
		seen := map[string]bool{}
		for _, r := range runs {
			if holds(r) {
				seen[r.problem] = true
			}
		}
		return strconv.Itoa(len(seen))
	}
}

// statistic leaves out runs without a schedule, and values that are NaN.
func statistic(of func([]float64) float64, value func(*run) float64, places int) func([]*run) string {
	return func(runs []*run) string {
		var sample []float64
		for _, r := range runs {
			if r.Outcome != nil && !math.IsNaN(value(r)) {
				sample = append(sample, value(r))
			}
		}
		if sample == nil {
			return ""
		}
		return strconv.FormatFloat(of(sample), 'f', places, 64)
	}
}

func mean(sample []float64) float64 { return stat.Mean(sample, nil) }

func median(sample []float64) float64 {
	slices.Sort(sample)
	return (sample[(len(sample)-1)/2] + sample[len(sample)/2]) / 2
}

func secondsOf(r *run) float64 { return r.Seconds }

// boundOf is nil for a user's program, which states no bound.
func boundOf(r *run) *exactTime {
	if r.Settings.Command != "" {
		return nil
	}
	return &r.LowerBoundExact
}

func gapOf(r *run) float64 {
	if boundOf(r) == nil {
		return math.NaN()
	}
	return 100 * r.Gap
}

func ratioOf(r *run) float64 {
	switch {
	case r.optimum == nil:
		return math.NaN()
	case r.MakespanExact.Cmp(r.optimum.Time) == 0: // both may be 0
		return 1
	}
	return r.MakespanExact.Float64() / r.optimum.Float64()
}

func exactly(value func(*run) *exactTime) func([]*run) string {
	return func(runs []*run) string {
		if runs[0].Outcome == nil {
			return ""
		}
		return decimal(value(runs[0]))
	}
}

func optimumCell(runs []*run) string {
	var optimum *exactTime
	for _, r := range runs {
		optimum = cmp.Or(optimum, r.optimum)
	}
	return decimal(optimum)
}

// decimal writes a time in full if it has a decimal form, as a spreadsheet
// would take "683/5" for a date.
func decimal(t *exactTime) string {
	if t == nil {
		return ""
	}
	places, finite := t.Rat().FloatPrec()
	if !finite {
		places += 6
	}
	return t.Rat().FloatString(places)
}
