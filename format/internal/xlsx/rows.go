package xlsx

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/robsched/robsched/format/internal/sheet"
	"github.com/robsched/robsched/format/internal/text"
)

// Rows is the [sheet.Rows] of s.
func (s Sheet) Rows(visit func(sheet.Row) error) error {
	r := rowReader{book: s.book, visit: visit}
	return walkPart(s.part, r.readToken)
}

type rowReader struct {
	book  *Workbook
	visit func(sheet.Row) error
	row   sheet.Row
	// textBytes counts the text handed out, since one shared string can fill every cell.
	textBytes int

	// The current cell:
	cellText
	column      int
	kind, style string
	formula     bool
}

func (r *rowReader) readToken(token xml.Token) error {
	r.cellText.readToken(token)
	switch e := token.(type) {
	case xml.StartElement:
		switch e.Name.Local {
		case "row":
			r.startRow(e)
		case "c":
			return r.startCell(e)
		case "f":
			r.formula = true
		}
	case xml.EndElement:
		switch e.Name.Local {
		case "c":
			return r.endCell()
		case "row":
			row := r.row
			if r.row.Cells = r.row.Cells[:0]; len(row.Cells) > 0 {
				return r.visit(row)
			}
		}
	}
	return nil
}

func (r *rowReader) startRow(e xml.StartElement) {
	line, err := strconv.Atoi(attribute(e, "r"))
	if err != nil {
		line = r.row.Line + 1
	}
	r.row.Line, r.row.Hidden, r.column = line, isTrue(attribute(e, "hidden")), -1
}

func (r *rowReader) startCell(e xml.StartElement) error {
	column := 0
	for _, c := range attribute(e, "r") {
		if c < 'A' || c > 'Z' || column > sheet.MaxColumns {
			break
		}
		column = 26*column + int(c-'A') + 1
	}
	if column == 0 {
		column = r.column + 2
	}
	if column > sheet.MaxColumns || column <= r.column+1 {
		return damaged(fmt.Errorf("row %d has a cell out of place", r.row.Line))
	}
	r.column, r.kind, r.style, r.formula = column-1, attribute(e, "t"), attribute(e, "s"), false
	r.value = r.value[:0]
	return nil
}

func (r *rowReader) endCell() error {
	var shown style
	if i, _ := strconv.Atoi(r.style); i >= 0 && i < len(r.book.styles) {
		shown = r.book.styles[i]
	}
	// A number that was entered as text keeps the unit of its format too.
	cell := sheet.Cell{Text: r.take(), Suffix: shown.suffix, Column: int32(r.column)}
	switch {
	case r.formula && (r.book.uncalculated || cell.Text == "" && r.kind != "str"):
		cell.Text, cell.Kind = cmp.Or(cell.Text, "="), sheet.Formula
	case cell.Text == "":
	case r.kind == "s":
		i, err := strconv.Atoi(strings.TrimSpace(cell.Text))
		if err != nil || i < 0 || i >= len(r.book.shared) {
			return damaged(fmt.Errorf("row %d refers to text that is missing", r.row.Line))
		}
		cell.Text = r.book.shared[i]
	case r.kind == "b" && cell.Text == "0":
		cell.Text = "FALSE"
	case r.kind == "b":
		cell.Text = "TRUE"
	case r.kind == "" || r.kind == "n":
		cell.Text, cell.Kind = numberCell(cell.Text, shown.display)
		if days, _ := strconv.ParseFloat(cell.Text, 64); cell.Kind == sheet.Date && r.book.from1904 {
			const daysBetween = 1462
			cell.Text = strconv.FormatFloat(days+daysBetween, 'f', -1, 64)
		}
	}
	if r.textBytes += len(cell.Text); r.textBytes > maxUnpacked {
		return errUnpacked
	}
	if cell.Text = text.Trim(cell.Text); cell.Text != "" {
		r.row.Cells = append(r.row.Cells, cell)
	}
	return nil
}

// numberCell undoes the noise of binary storage: a spreadsheet keeps 15 digits
// of a number, and a duration to the millisecond, as a fraction of a day.
func numberCell(stored string, shown display) (string, sheet.Kind) {
	const (
		shownDigits        = 15
		millisecondsPerDay = 24 * 60 * 60 * 1000
		// A duration of so many days, 27 years, is a date in the wrong format.
		earliestDate = 10_000
	)
	f, err := strconv.ParseFloat(stored, 64)
	switch {
	case err != nil:
		return stored, sheet.Text
	case shown == asDate || shown == asTimeOfDay && f >= 1 || shown == asDuration && f >= earliestDate:
		return stored, sheet.Date
	case shown == asDuration || shown == asTimeOfDay:
		return strconv.FormatFloat(math.Round(f*millisecondsPerDay)/1000, 'f', -1, 64), sheet.Seconds
	case shown == asAnotherNumber:
		return stored, sheet.Disguised
	case shown == asPercentage:
		return strconv.FormatFloat(100*f, 'g', shownDigits, 64) + "%", sheet.Text
	case f == math.Trunc(f) && (!strings.Contains(stored, ".") || f >= 1e15):
		return stored, sheet.Number
	}
	return strconv.FormatFloat(f, 'g', shownDigits, 64), sheet.Number
}
