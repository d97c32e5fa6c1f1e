package sheet

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
	"golang.org/x/sync/errgroup"

	"github.com/robsched/robsched/format/internal/text"
)

// read returns the rows of a sheet, empty ones too.
func (w *workbook) read(name, part string) ([]Row, error) {
	content, err := w.parts.unpack(part)
	if err != nil {
		return nil, err
	}
	if bytes.Count(content, []byte("</c>")) > maxCells {
		return nil, errManyCells
	}
	var loading errgroup.Group
	loading.Go(func() error { return w.loadStrings(name) })
	o, err := readOutline(w.decoder(content), content, &w.budget)
	if err = cmp.Or(err, loading.Wait()); err != nil || len(o.marks) == 0 {
		return nil, err // a chart has no cells
	}
	if err := w.spendStrings(o.marks); err != nil {
		return nil, err
	}
	rows, err := w.values(name, part, o)
	if err != nil {
		return nil, err
	}
	for _, merge := range o.merges {
		merge.bottom = min(merge.bottom, o.lines)
		if rows, err = w.spread(rows, merge); err != nil {
			return nil, err
		}
	}
	return rows, nil
}

// loadStrings has excelize decode the shared strings, by reading a sheet that it still sees as empty.
func (w *workbook) loadStrings(name string) error {
	iterator, err := w.Rows(name)
	if err == nil {
		_, err = iterator.Columns()
	}
	return err
}

// spendStrings charges the budget before excelize copies a shared string, which can fill every cell.
func (w *workbook) spendStrings(marks []mark) error {
	for _, m := range marks {
		if int(m.shared) > len(w.SharedStrings.SI) {
			return errMissingText
		}
		if m.shared > 0 {
			if err := w.spendText(w.SharedStrings.SI[m.shared-1].String()); err != nil {
				return err
			}
		}
	}
	return nil
}

// values has excelize read the marked cells. It is slow, so it gets the pieces of the sheet side by side.
func (w *workbook) values(name, part string, o outline) ([]Row, error) {
	rows := make([]Row, o.marks[len(o.marks)-1].line)
	for i := range rows {
		rows[i].Line = i + 1
	}
	defer w.Pkg.Store(part, []byte{})
	var readers errgroup.Group
	for _, p := range o.pieces {
		w.Pkg.Store(part, p.content)
		iterator, err := w.Rows(name)
		if err != nil {
			return nil, cmp.Or(readers.Wait(), err)
		}
		readers.Go(func() error { return w.fill(rows, iterator, p.marks) })
	}
	return rows, readers.Wait()
}

// fill sets the rows that have marks.
func (w *workbook) fill(rows []Row, iterator *excelize.Rows, marks []mark) error {
	cells := make([]Cell, 0, len(marks))
	for line := int32(1); len(marks) > 0; line++ {
		if !iterator.Next() {
			return fmt.Errorf("row %d cannot be read", line)
		}
		values, err := iterator.Columns()
		if err != nil {
			return err
		}
		if marks[0].line != line {
			continue
		}
		for ; len(marks) > 0 && marks[0].line == line; marks = marks[1:] {
			cell, err := w.cell(marks[0], values)
			if err != nil {
				return err
			}
			if cell.Text != "" {
				cells = append(cells, cell)
			}
		}
		rows[line-1].Hidden, rows[line-1].Cells = iterator.GetRowOpts().Hidden, slices.Clip(cells)
		cells = cells[len(cells):]
	}
	return iterator.Close()
}

// cell gives a value of a row its kind, from its formula, its type and its number format.
func (w *workbook) cell(m mark, values []string) (Cell, error) {
	cell := Cell{Column: m.column}
	if int(m.column) < len(values) {
		cell.Text = text.Trim(values[m.column])
	}
	// A formula whose value is text may have saved an empty one.
	if m.formula && (w.uncalculated || cell.Text == "" && m.storage != storedResult) {
		cell.Text, cell.Kind = cmp.Or(cell.Text, "="), Formula
		return cell, nil
	}
	stored, notNumber := strconv.ParseFloat(cell.Text, 64)
	if notNumber != nil {
		return cell, nil //nolint:nilerr // it is text
	}
	shown, err := w.style(m.style)
	cell.Suffix = shown.suffix // a number that was entered as text keeps its unit too
	if m.storage == storedBoolean {
		cell.Text = strings.ToUpper(strconv.FormatBool(stored != 0))
	}
	if m.storage == storedNumber {
		cell.Text, cell.Kind = shown.number(cell.Text, stored)
	}
	if cell.Kind == Date && w.from1904 {
		const daysBetween = 1462
		cell.Text = strconv.FormatFloat(stored+daysBetween, 'f', -1, 64)
	}
	return cell, err
}

func (w *workbook) style(id int32) (style, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if known, ok := w.styles[id]; ok {
		return known, nil
	}
	s, err := w.GetStyle(int(id))
	if err != nil && id != 0 { // without a style sheet, all cells are plain
		return style{}, err
	}
	w.styles[id] = styleOf(cmp.Or(s, new(excelize.Style)))
	return w.styles[id], nil
}

// spread repeats the first cell of a merged area in the rows below it.
func (w *workbook) spread(rows []Row, merge area) ([]Row, error) {
	find := func(row Row, column int32) (int, bool) {
		return slices.BinarySearchFunc(row.Cells, column, func(c Cell, column int32) int { return cmp.Compare(c.Column, column) })
	}
	if merge.top > len(rows) {
		return rows, nil
	}
	first, filled := find(rows[merge.top-1], merge.left)
	if !filled {
		return rows, nil
	}
	if err := w.spendCells(merge.bottom - merge.top); err != nil {
		return nil, err
	}
	for len(rows) < merge.bottom {
		rows = append(rows, Row{Line: len(rows) + 1})
	}
	cell := rows[merge.top-1].Cells[first]
	cell.Span = uint16(merge.right - merge.left)
	for line := merge.top; line <= merge.bottom; line++ {
		row := &rows[line-1]
		// LibreOffice may keep values under a merge, which nobody sees.
		from, _ := find(*row, merge.left)
		to, _ := find(*row, merge.right+1)
		cell.Merged = line > merge.top
		row.Cells = slices.Replace(row.Cells, from, to, cell)
	}
	return rows, nil
}
