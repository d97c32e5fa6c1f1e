package table

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"golang.org/x/text/width"

	"github.com/robsched/robsched/format/internal/number"
	"github.com/robsched/robsched/format/internal/sheet"
)

// eachValue visits the cells of times that are not empty, and adds the place to an error.
func (r *reader) eachValue(visit func(e *entry, t role, v *value) error) error {
	for _, e := range r.entries {
		for t := range timeRoles {
			if e.times[t].text == "" {
				continue
			}
			if err := visit(e, t, &e.times[t]); err != nil {
				return r.errorIn(e, t, err)
			}
		}
	}
	return nil
}

// errorIn completes a sentence about a cell with err.
func (r *reader) errorIn(e *entry, t role, err error) error {
	return r.errorAt(e, fmt.Errorf("%s %w", r.describe(e, t), err))
}

// parse returns v with its amount.
func (r *reader) parse(v value, t role, mark number.Mark) (_ value, err error) {
	switch v.kind {
	case sheet.Date:
		return v, errors.New("is a date; format the cell as a number or a duration")
	case sheet.Formula:
		return v, errors.New("is a formula with no saved value; open the workbook in a spreadsheet and save it again")
	case sheet.Number, sheet.Seconds:
		v.amount, err = number.Parse(v.text)
		v.seconds = v.kind == sheet.Seconds
		return v, err
	case sheet.Text:
	}
	if v.amount, err = number.ParseWritten(v.text, mark); !errors.Is(err, number.ErrSyntax) {
		return v, err
	}
	s := strings.Replace(width.Narrow.String(v.text), "\u2212", "-", 1)
	if v.amount, err = number.ParseWritten(s, mark); !errors.Is(err, number.ErrSyntax) {
		return v, err
	}
	v.amount, err = number.ParseDuration(s, mark, cmp.Or(r.clock, r.header.columns[t].clock))
	v.seconds = true
	return v, err
}

func (r *reader) parseTimes() error {
	mark, err := r.chooseMark()
	if err != nil {
		return err
	}
	return r.eachValue(func(e *entry, t role, v *value) error {
		parsed, err := r.parse(*v, t, mark)
		switch {
		case err == nil:
			*v = parsed
		case e.label.likelihood == certain:
			*v = value{} // a row of totals may hold anything
		case errors.Is(err, number.ErrSyntax) && r.mark != 0:
			return fmt.Errorf("%w under --decimal %s", err, r.Decimal)
		default:
			return err
		}
		return nil
	})
}

// markEvidence is a cell that bears on the decimal mark.
type markEvidence struct {
	entry *entry
	role  role
}

// chooseMark finds the decimal mark from the cells that can be read with only one of the two.
func (r *reader) chooseMark() (number.Mark, error) {
	if r.mark != 0 {
		return r.mark, nil
	}
	var mark number.Mark
	var proof, doubt markEvidence
	err := r.eachValue(func(e *entry, t role, v *value) error {
		if v.kind != sheet.Text || !strings.ContainsAny(v.text, ".,\uff0e\uff0c") {
			return nil
		}
		point, pointErr := r.parse(*v, t, number.Point)
		comma, commaErr := r.parse(*v, t, number.Comma)
		fitsPoint, fitsComma := !errors.Is(pointErr, number.ErrSyntax), !errors.Is(commaErr, number.ErrSyntax)
		if fitsPoint == fitsComma {
			// Keep the first doubtful cell, unless a later one is against custom.
			differs := pointErr == nil && commaErr == nil && point.amount != comma.amount
			if differs && (doubt.entry == nil || r.customaryMark(doubt) != 0 && r.customaryMark(markEvidence{e, t}) == 0) {
				doubt = markEvidence{e, t}
			}
			return nil
		}
		needs := number.Point
		if fitsComma {
			needs = number.Comma
		}
		if mark == 0 {
			mark, proof = needs, markEvidence{e, t}
		}
		if needs != mark {
			return fmt.Errorf("has another decimal mark than %s on %s; write both alike",
				r.describe(proof.entry, proof.role), r.Place(proof.entry.line))
		}
		return nil
	})
	if err != nil || mark != 0 || doubt.entry == nil {
		return cmp.Or(mark, number.Point), err
	}
	switch mark = r.customaryMark(doubt); mark {
	case number.Comma:
		r.Notify("%s: read %s with a decimal comma; if it separates thousands, add --decimal point",
			r.Place(doubt.entry.line), r.describe(doubt.entry, doubt.role))
	case number.Point:
	default:
		err = r.errorIn(doubt.entry, doubt.role, errors.New("may have decimals or thousands; add --decimal point or --decimal comma"))
	}
	return mark, err
}

// customaryMark returns the mark in a number such as 1.250 if it is the decimal
// mark that goes with the delimiter, and otherwise 0.
func (r *reader) customaryMark(w markEvidence) number.Mark {
	switch s := w.entry.times[w.role].text; {
	case r.delimiter == ',' && !strings.Contains(s, ","):
		return number.Point
	case r.delimiter == ';' && !strings.Contains(s, "."):
		return number.Comma
	}
	return 0
}

// convertUnits brings the times to seconds if they are not all in one unit.
func (r *reader) convertUnits() error {
	// A column with no unit takes that of --time-unit, or else the one that the others agree on.
	var stated time.Duration
	agreed := true
	for _, c := range r.header.columns[:timeRoles] {
		stated = cmp.Or(stated, c.unit)
		agreed = agreed && (c.unit == 0 || c.unit == stated)
	}
	fallback := r.timeUnit
	if fallback == 0 && agreed {
		fallback = stated
	}
	unitOf := func(t role) time.Duration { return cmp.Or(r.header.columns[t].unit, fallback) }
	r.Unit = unitOf(nominal)
	mixed := false
	_ = r.eachValue(func(_ *entry, t role, v *value) error {
		mixed = mixed || v.seconds || unitOf(t) != r.Unit
		return nil
	})
	if !mixed {
		return nil
	}
	r.Unit = time.Second
	err := r.eachValue(func(e *entry, t role, v *value) (err error) {
		switch {
		case v.seconds || v.amount.IsZero():
		case unitOf(t) != 0:
			v.amount, err = v.amount.Seconds(unitOf(t))
		case e.label.likelihood == certain:
			*v = value{}
		default:
			err = errors.New("has no unit, while other times have one; add --time-unit s, m or h")
		}
		return err
	})
	if err == nil && !r.Log {
		r.Notify("times are in seconds")
	}
	return err
}
