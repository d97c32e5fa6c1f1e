package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/format/internal/number"
	"github.com/robsched/robsched/format/internal/sheet"
	"github.com/robsched/robsched/format/internal/text"
)

var (
	// machineHeaders name the machines in a list of them, the best first.
	machineHeaders = []func(string) bool{oneOf(places + `(name)?`), oneOf(`name`), oneOf(`(` + places + `)?(id|no|nr|number)`)}
	isSpeed        = oneOf(`(relative|` + places + `)?speed(factor)?`)
	isReady        = oneOf(`(` + places + `)?(ready|available|free|open|opening|start|release)s?(at|from)?(time)?|from`)
)

// machineHeading returns the column that names the machines, if the row is the header of a list of them.
func (h *header) machineHeading() (heading, bool) {
	if h.columns[nominal].rank > hinted || h.columns[job].rank == proper {
		return heading{}, false
	}
	for _, matches := range machineHeaders {
		if at := slices.IndexFunc(h.headings, func(c heading) bool { return matches(text.Fold(c.text)) }); at >= 0 {
			return h.headings[at], true
		}
	}
	return heading{}, false
}

// only returns the one heading that matches, with or without its unit. Its rank is unknown if there is none.
func (h *header) only(what string, matches func(string) bool) (found heading, err error) {
	for _, c := range h.headings {
		words := splitWords(clockPattern().ReplaceAllString(c.text, ""))
		if !matches(strings.Join(slices.DeleteFunc(words, func(w string) bool { return w == "in" || number.ParseUnit(w) != 0 }), "")) {
			continue
		}
		if found.rank != unknown {
			return found, fmt.Errorf("both %s and %s could be the %s column; rename one", text.Quote(found.text), text.Quote(c.text), what)
		}
		found = c
		found.rank = usual
	}
	return found, nil
}

// readMachines reads a list of machines. A record has the name as its Machine, and the ready time as its Nominal.
func (r *reader) readMachines(rows sheet.Rows) (*Table, error) {
	h := r.header
	name, _ := h.machineHeading()
	name.rank = usual
	speed, speedErr := h.only("speed", isSpeed)
	from, readyErr := h.only("ready", isReady)
	if err := errors.Join(speedErr, readyErr); err != nil {
		return nil, fmt.Errorf("%s: %w", r.Place(h.line), err)
	}
	h.columns = [roles]heading{machine: name, nominal: from}
	err := rows(func(row sheet.Row) error {
		if row.Line <= h.line {
			return nil
		}
		e := r.newEntry(row)
		e.label, r.entries = label{}, append(r.entries, e)
		switch {
		case e.machine == "" || r.cell(row, machine).Kind == sheet.Formula:
			return r.errorAt(e, errors.New("the name of the machine is missing"))
		case h.width > 0 && int(row.Cells[len(row.Cells)-1].Column) >= h.width:
			return r.errorAt(e, fmt.Errorf("the row has more cells than the header's %d; quote any cell that holds the delimiter", h.width))
		case len(r.entries) > r.MaxRows:
			return r.errorAt(e, fmt.Errorf("the list is above the limit of %d machines", r.MaxRows))
		case speed.rank == unknown:
			return nil
		}
		value, err := r.parseSpeed(row.At(speed.column))
		if r.Speeds = append(r.Speeds, value); err != nil {
			return r.errorAt(e, err)
		}
		return nil
	})
	for _, step := range []func() error{r.parseTimes, r.checkUnits, r.convertUnits} {
		if err == nil {
			err = step()
		}
	}
	if err == nil && len(r.entries) == 0 {
		err = fmt.Errorf("%s: the list has a header but no machines", r.Place(h.line))
	}
	for _, e := range r.entries {
		r.Records = append(r.Records, Record{Line: e.line, Machine: e.machine, Nominal: e.times[nominal].amount})
	}
	r.Account = "columns: machine = " + text.Quote(name.text)
	for i, c := range [...]heading{speed, from} {
		if c.rank != unknown {
			r.Account += "; " + [...]string{"speed", "ready"}[i] + " = " + text.Quote(c.text)
		}
	}
	if unused := slices.DeleteFunc(r.unused(), func(c heading) bool { return speed.rank != unknown && c.column == speed.column }); len(unused) > 0 {
		r.Account += "; not used: " + text.QuoteAll(texts(unused))
	}
	return &r.Table, err
}

func (r *reader) parseSpeed(cell sheet.Cell) (robsched.Time, error) {
	written := cell.Text
	if written == "" {
		return robsched.NewTime(1, 1), nil
	}
	if r.mark == number.Comma || r.mark == 0 && r.delimiter == ';' {
		written = strings.Replace(written, ",", ".", 1)
	}
	speed, err := robsched.ParseTime(written)
	if err != nil || speed.Sign() <= 0 || cell.Kind != sheet.Text && cell.Kind != sheet.Number {
		return speed, fmt.Errorf("the speed %s is not a number above zero, such as 1.5 or 3/2", text.Quote(cell.Text))
	}
	return speed, nil
}
