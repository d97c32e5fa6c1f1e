package table

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/robsched/robsched/format/internal/number"
	"github.com/robsched/robsched/format/internal/sheet"
	"github.com/robsched/robsched/format/internal/text"
)

// entry is a row below the header: a job, or perhaps a total.
type entry struct {
	line         int
	job, machine string
	label        label
	times        [timeRoles]value
}

// value is a cell that should hold a time.
type value struct {
	text    string
	amount  number.Decimal
	kind    sheet.Kind
	seconds bool // the cell states its own unit, and amount is in seconds
}

var timeNames = [timeRoles]string{"the nominal time", "the deviation", "the worst-case time"}

func (r *reader) errorAt(e *entry, err error) error {
	if e.job == "" {
		return fmt.Errorf("%s: %w", r.Place(e.line), err)
	}
	return fmt.Errorf("%s: job %s: %w", r.Place(e.line), text.Quote(e.job), err)
}

// describe names a cell in a message.
func (r *reader) describe(e *entry, t role) string {
	name := timeNames[t]
	if r.Log {
		name = "the duration"
	}
	if v := e.times[t]; v.text != "" && v.kind != sheet.Formula && v.kind != sheet.Date {
		name += " " + text.Quote(v.text)
	}
	return name
}

func (r *reader) cell(row sheet.Row, role role) sheet.Cell {
	if !r.header.has(role) {
		return sheet.Cell{}
	}
	return row.At(r.header.columns[role].column)
}

// collect gathers the entries.
func (r *reader) collect(rows sheet.Rows) error {
	limit := r.MaxJobs
	if r.Log || r.ByMachine {
		limit = r.MaxRows
	}
	shape := raggedRowCheck{header: r.header, surplus: -1}
	hidden, above := 0, 0
	err := rows(func(row sheet.Row) error {
		first := r.cell(row, nominal)
		if row.Line <= r.header.line {
			if _, err := number.Parse(first.Text); err == nil {
				above++
			}
			return nil
		}
		e := r.newEntry(row)
		isComment := len(row.Cells) == 1 && row.Cells[0].Text[0] == '#' && first.Text == "" && r.header.width > 1
		isBlank := e.job == "" && e.machine == "" && e.times == [timeRoles]value{}
		if isComment || isBlank || first.Text == r.header.columns[nominal].text || len(r.entries) == 0 && r.takeUnits(e) {
			return nil
		}
		if err := shape.check(row, e.label.likelihood == certain); err != nil {
			return r.errorAt(e, err)
		}
		if len(r.entries) == limit {
			return fmt.Errorf("%s: the table is above the limit of %d rows", r.Place(row.Line), limit)
		}
		if row.Hidden {
			hidden++
		}
		r.entries = append(r.entries, e)
		return nil
	})
	if above > 0 {
		r.Notify("took %s as the header, and left out the figures above it", r.Place(r.header.line))
	}
	if hidden > 0 {
		r.Notify("rows that the sheet hides or filters out were read too (%d)", hidden)
	}
	return err
}

func (r *reader) newEntry(row sheet.Row) *entry {
	e := &entry{line: row.Line, job: text.Name(r.cell(row, job).Text), machine: text.Name(r.cell(row, machine).Text)}
	for t := range timeRoles {
		// Accounting formats show a dash for nothing.
		if c := r.cell(row, t); c.Text != "-" && c.Text != "\u2013" && c.Text != "\u2014" {
			e.times[t] = value{text: c.Text, kind: c.Kind}
		}
	}
	if r.Totals != keepTotals {
		e.label = findLabel(e.job, e.machine, row.Cells[0].Text)
	}
	return e
}

// takeUnits takes a row of units, such as "(min)", from below the header.
func (r *reader) takeUnits(e *entry) bool {
	columns := r.header.columns
	for t, v := range e.times {
		word := strings.ToLower(strings.Trim(v.text, "()[] "))
		switch unit, clock := number.ParseUnit(word), clockUnit(word); {
		case unit != 0 || clock != 0:
			columns[t].unit, columns[t].clock = unit, clock
		case word != "" || role(t) == nominal:
			return false
		}
	}
	r.header.columns = columns
	r.Notify("took %s as the units of the columns", r.Place(e.line))
	return true
}

// raggedRowCheck finds ragged rows in delimited text.
type raggedRowCheck struct {
	header *header
	// surplus is how many empty cells each row has beyond the header, or -1 before the first.
	surplus int
}

func (s *raggedRowCheck) check(row sheet.Row, isTotal bool) error {
	width := s.header.width
	if width == 0 || isTotal && row.Width <= width {
		return nil
	}
	for _, c := range s.header.columns {
		if c.rank != unknown && int(c.column) >= row.Width {
			return fmt.Errorf("the row is ragged or cut off: it has %d of the header's %d cells, and none for %s", row.Width, width, text.Quote(c.text))
		}
	}
	surplus := max(0, row.Width-width)
	if s.surplus < 0 {
		s.surplus = surplus
	}
	if int(row.Cells[len(row.Cells)-1].Column) >= width {
		s.surplus = 0
	}
	if surplus != s.surplus {
		return fmt.Errorf("the row is ragged: it has %d cells, not %d; quote any cell that holds the delimiter, or set --delimiter", row.Width, width+s.surplus)
	}
	return nil
}

// makeRecords checks that each remaining entry is complete.
func (r *reader) makeRecords() error {
	if len(r.entries) == 0 {
		return fmt.Errorf("%s: the table has a header but no jobs", r.Place(r.header.line))
	}
	r.Records = make([]Record, len(r.entries))
	blank, firstBlank := 0, 0
	for i, e := range r.entries {
		d, err := r.deviationOf(e)
		switch {
		case e.times[nominal].text == "":
			err = fmt.Errorf("%s is missing", r.describe(e, nominal))
		case e.job == "" && (r.Log || r.ByMachine):
			err = errors.New("the name of the job is missing")
		case e.machine == "" && r.ByMachine:
			err = errors.New("the machine is missing; to ignore that column, add --column machine=")
		}
		if err != nil {
			return r.errorAt(e, err)
		}
		if e.times[deviation].text == "" && e.times[worst].text == "" {
			if blank++; blank == 1 {
				firstBlank = e.line
			}
		}
		r.Records[i] = Record{Line: e.line, Job: e.job, Machine: e.machine, Nominal: e.times[nominal].amount, Deviation: d}
	}
	if blank > 0 && (r.header.has(deviation) || r.header.has(worst)) {
		r.Notify("an empty deviation counts as 0 (%d in all, the first on %s)", blank, r.Place(firstBlank))
	}
	return nil
}

func (r *reader) deviationOf(e *entry) (number.Decimal, error) {
	// A program that adds the two columns in floating point is off by this much at most.
	const noise = 1e-12
	base, stated, top := e.times[nominal].amount, e.times[deviation], e.times[worst]
	if top.text == "" {
		return stated.amount, nil
	}
	if top.amount.Cmp(base) < 0 {
		return base, fmt.Errorf("%s is below %s; if that column holds deviations, name it with --column deviation=HEADER",
			r.describe(e, worst), r.describe(e, nominal))
	}
	implied := top.amount.Sub(base)
	if stated.text == "" {
		return implied, nil
	}
	if math.Abs(implied.Float64()-stated.amount.Float64()) > noise*top.amount.Float64() {
		return base, fmt.Errorf("%s is not the nominal time plus %s; leave one out with --column worst= or --column deviation=",
			r.describe(e, worst), r.describe(e, deviation))
	}
	return stated.amount, nil
}
