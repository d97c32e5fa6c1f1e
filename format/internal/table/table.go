// Package table finds the jobs in a table as people save it: its delimiter or
// sheet, its header, its way of writing numbers, and its rows of totals. What
// it cannot tell, it refuses with the name of the flag that settles it.
package table

import (
	"fmt"
	"time"

	"github.com/robsched/robsched/format/internal/number"
	"github.com/robsched/robsched/format/internal/sheet"
)

// Table is the content of a table.
type Table struct {
	Records []Record
	// ByMachine is set if each record is of one job on one machine.
	ByMachine bool
	// Unit is the unit of the times, or 0 if nothing states it.
	Unit time.Duration
	// lineWord is "line" in text and "row" in a workbook.
	lineWord string
}

// Record is one row of data.
type Record struct {
	Line               int
	Job, Machine       string
	Nominal, Deviation number.Decimal
}

// Place names a line of the table in a message.
func (t *Table) Place(line int) string { return fmt.Sprintf("%s %d", t.lineWord, line) }

// reader holds a table on its way from cells to records.
type reader struct {
	settings
	Table
	header    *header
	delimiter byte // 0 in a workbook
	entries   []*entry
}

// ReadText reads delimited text.
func ReadText(src string, opts Options) (*Table, error) {
	s, err := opts.parse()
	if err != nil {
		return nil, err
	}
	r := reader{settings: s, Table: Table{lineWord: "line"}}
	rows, err := r.chooseDelimiter(src)
	if err != nil {
		return nil, err
	}
	return r.read(rows)
}

// ReadWorkbook reads an xlsx file.
func ReadWorkbook(data []byte, opts Options) (*Table, error) {
	s, err := opts.parse()
	if err != nil {
		return nil, err
	}
	r := reader{settings: s, Table: Table{lineWord: "row"}}
	rows, err := r.chooseSheet(data)
	if err != nil {
		return nil, err
	}
	return r.read(rows)
}

func (r *reader) read(rows sheet.Rows) (*Table, error) {
	if err := r.chooseColumns(); err != nil {
		return nil, fmt.Errorf("%s: %w", r.Place(r.header.line), err)
	}
	if err := r.collect(rows); err != nil {
		return nil, err
	}
	for _, step := range []func() error{r.parseTimes, r.convertUnits, r.dropTotals, r.makeRecords} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return &r.Table, nil
}
