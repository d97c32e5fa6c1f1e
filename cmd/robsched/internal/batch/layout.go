package batch

import (
	"cmp"
	"fmt"
	"maps"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Groupings are the values of [Layout.By].
var Groupings = []string{"algorithm", "instance", "family", "size", "kind", "gamma"}

// Layout chooses the rows and columns of a table. The zero value gives one row
// for each algorithm.
type Layout struct {
	// By lists what the runs of a row have in common.
	By []string
	// SideBySide gives each algorithm its own columns, and not its own rows.
	SideBySide bool
	// Columns are from [ColumnNames]. Nil chooses them to suit the rows.
	Columns []string
	// Family finds the family in an instance's name: its first group, or else
	// all that it matches. Nil takes the name up to its first number.
	Family *regexp.Regexp
}

// key is a column that names rows.
type key struct {
	header string
	text   bool
	of     func(*run) string
}

// Table arranges the runs. Its errors are faults of the layout.
func (s *Summary) Table(l Layout) (Table, error) {
	gammaVaries := slices.ContainsFunc(s.runs, func(r *run) bool { return r.Settings.Reading["gamma"] != s.runs[0].Settings.Reading["gamma"] })
	if l.SideBySide && gammaVaries && !slices.Contains(l.By, "gamma") {
		l.By = append(slices.Clone(l.By), "gamma")
	}
	label := func(r *run) string { return r.label }
	if slices.Contains(l.By, "gamma") {
		label = s.labelBesideGamma()
	}
	keys, err := l.keys(label)
	if err != nil {
		return Table{}, err
	}
	columns, err := l.columns()
	if err != nil {
		return Table{}, err
	}
	var t Table
	for _, k := range keys {
		t.Columns = append(t.Columns, Column{Header: k.header, Text: k.text, Key: true})
	}
	// An empty group stands for all runs of a row.
	var cells []func([]*run) string
	add := func(group string, wanted func(column) bool) {
		for _, c := range columns {
			if wanted(c) {
				t.Columns, cells = append(t.Columns, Column{Header: c.header, Group: group, Text: c.text}), append(cells, c.cell)
			}
		}
	}
	add("", func(c column) bool { return c.shared || !l.SideBySide })
	for _, group := range slices.Sorted(maps.Keys(groupBy(s.runs, label))) {
		add(group, func(c column) bool { return !c.shared && l.SideBySide })
	}
	for _, runs := range groupBy(s.runs, func(r *run) string { return fmt.Sprintf("%q", rowName(keys, r)) }) {
		row, groups := rowName(keys, runs[0]), groupBy(runs, label)
		groups[""] = runs
		for i, cell := range cells {
			text := ""
			if group := groups[t.Columns[len(keys)+i].Group]; group != nil {
				text = cell(group)
			}
			row = append(row, text)
		}
		t.Rows = append(t.Rows, row)
	}
	slices.SortFunc(t.Rows, func(a, b []string) (order int) {
		for i, k := range keys {
			if !k.text { // a whole number
				order = cmp.Or(order, cmp.Compare(len(a[i]), len(b[i])))
			}
			order = cmp.Or(order, cmp.Compare(a[i], b[i]))
		}
		return order
	})
	return t, nil
}

// labelBesideGamma labels runs in rows that already state gamma. It keeps gamma in
// the labels if a file's own gamma is also given by a flag, since the two runs
// would then share a cell.
func (s *Summary) labelBesideGamma() func(*run) string {
	cells := groupBy(s.runs, func(r *run) string { return fmt.Sprintf("%q %q %s", r.name, r.labelButGamma, gammaOf(r)) })
	if len(cells) < len(s.runs) {
		return func(r *run) string { return r.label }
	}
	return func(r *run) string { return r.labelButGamma }
}

func (l Layout) keys(label func(*run) string) ([]key, error) {
	known := map[string][]key{
		"algorithm": {{"algorithm", true, label}},
		"instance":  {{"instance", true, func(r *run) string { return r.name }}},
		"family":    {{"family", true, l.familyOf}},
		"kind":      {{"kind", true, func(r *run) string { return string(cmp.Or(r.shape, &Outcome{}).Kind) }}},
		"gamma":     {{"gamma", false, gammaOf}},
		"size": {
			{"jobs", false, func(r *run) string { return r.measure(func(o *Outcome) int { return o.Jobs }) }},
			{"machines", false, func(r *run) string { return r.measure(func(o *Outcome) int { return o.Machines }) }},
		},
	}
	by := l.By
	if l.SideBySide {
		by = slices.DeleteFunc(slices.Clone(by), func(name string) bool { return name == "algorithm" })
	} else if !slices.Contains(by, "algorithm") {
		by = append(slices.Clone(by), "algorithm")
	}
	var keys []key
	for _, name := range by {
		if known[name] == nil {
			return nil, fmt.Errorf("rows cannot be grouped by %q; choose from %s", name, strings.Join(Groupings, ", "))
		}
		keys = append(keys, known[name]...)
	}
	return keys, nil
}

func (l Layout) columns() ([]column, error) {
	from, sideBySide := groupColumns, []string{"instances", "known-optima", "mean-ratio"}
	if slices.Contains(l.By, "instance") {
		from, sideBySide = runColumns, []string{"optimum", "ratio"}
	}
	switch {
	case len(l.Columns) > 0:
		return chooseColumns(from, l.Columns)
	case l.SideBySide:
		return chooseColumns(from, sideBySide)
	}
	return from[1:], nil // the first is for side by side
}

// firstNumber matches from a name's first number on, with a letter that
// introduces it, as in "-n30".
var firstNumber = regexp.MustCompile(`(?s)([-_. ]+\pL?)?\d.*`)

func (l Layout) familyOf(r *run) string {
	if l.Family != nil {
		match := l.Family.FindStringSubmatch(r.name)
		if match == nil {
			return ""
		}
		return match[min(1, len(match)-1)]
	}
	folder, name := path.Split(r.name)
	name = firstNumber.ReplaceAllString(strings.TrimSuffix(name, path.Ext(name)), "")
	return cmp.Or(path.Join(folder, name), filepath.Base(filepath.Dir(r.path)))
}

func gammaOf(r *run) string {
	return cmp.Or(r.Settings.Reading["gamma"], r.measure(func(o *Outcome) int { return o.Gamma }))
}

// measure is empty if no run has read the instance.
func (r *run) measure(of func(*Outcome) int) string {
	if r.shape == nil {
		return ""
	}
	return strconv.Itoa(of(r.shape))
}

func rowName(keys []key, r *run) (cells []string) {
	for _, k := range keys {
		cells = append(cells, k.of(r))
	}
	return cells
}

func groupBy(runs []*run, name func(*run) string) map[string][]*run {
	groups := map[string][]*run{}
	for _, r := range runs {
		key := name(r)
		groups[key] = append(groups[key], r)
	}
	return groups
}
