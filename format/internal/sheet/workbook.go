package sheet

import (
	"fmt"
	"sync"

	"github.com/xuri/excelize/v2"

	"github.com/robsched/robsched/format/internal/text"
)

const (
	// maxUnpacked limits the parts of a workbook taken together, and the shared text in its cells.
	maxUnpacked = 256 << 20
	// maxCells limits the cells up to the last value in each row, all of which excelize returns.
	maxCells  = 10_000_000
	maxSheets = 1000
)

var errManyCells = fmt.Errorf("it is above the limit of %d cells", maxCells)

// Sheet is one worksheet.
type Sheet struct {
	Name   string
	Hidden bool
	Rows   Rows
}

// budget counts what the sheets that were read have taken.
type budget struct{ cells, text int }

func (b *budget) spendCells(n int) error {
	if b.cells += n; b.cells > maxCells {
		return errManyCells
	}
	return nil
}

func (b *budget) spendText(s string) error {
	if b.text += len(s); b.text > maxUnpacked {
		return fmt.Errorf("it is above the limit of %d MiB of text", maxUnpacked>>20)
	}
	return nil
}

type workbook struct {
	*excelize.File
	budget
	parts  archive
	mu     sync.Mutex // for the styles
	styles map[int32]style
	// uncalculated means that the saved values of formulas are not to be trusted.
	uncalculated bool
	from1904     bool
}

// Workbook returns the sheets of an xlsx file. Each is read when its rows are first asked for.
func Workbook(data string) ([]Sheet, error) {
	book, err := open(data)
	if err != nil {
		return nil, fmt.Errorf("the zip archive is not an xlsx workbook, or is damaged, cut off or too large: %s", text.Quote(err.Error()))
	}
	names := book.GetSheetList()
	if len(names) > maxSheets {
		return nil, fmt.Errorf("the workbook is above the limit of %d sheets", maxSheets)
	}
	if c := book.WorkBook.CalcPr; c != nil {
		book.uncalculated = c.FullCalcOnLoad != nil && *c.FullCalcOnLoad || c.CalcCompleted != nil && !*c.CalcCompleted
	}
	if properties := book.WorkBook.WorkbookPr; properties != nil {
		book.from1904 = properties.Date1904
	}
	parts := book.related(book.related("")["/officeDocument"])
	sheets := make([]Sheet, len(names))
	for i, name := range names {
		visible, _ := book.GetSheetVisible(name) // the name is its own
		part := parts[book.WorkBook.Sheets.Sheet[i].ID]
		read := sync.OnceValues(func() ([]Row, error) { return book.read(name, part) })
		sheets[i] = Sheet{Name: name, Hidden: !visible, Rows: func(visit func(Row) error) error {
			rows, err := read()
			if err != nil {
				return fmt.Errorf("the sheet %s is damaged, cut off or too large: %s", text.Quote(name), text.Quote(err.Error()))
			}
			for i := 0; i < len(rows) && err == nil; i++ {
				err = rows[i].visitIfAny(visit)
			}
			return err
		}}
	}
	return sheets, nil
}

func open(data string) (*workbook, error) {
	parts, err := openArchive(data)
	if err != nil {
		return nil, err
	}
	packed, err := parts.withEmptySheets()
	if err != nil {
		return nil, err
	}
	// With equal limits, no part goes to a temporary file, so there is nothing to close.
	file, err := excelize.OpenReader(packed, excelize.Options{RawCellValue: true, UnzipSizeLimit: maxUnpacked, UnzipXMLSizeLimit: maxUnpacked})
	return &workbook{File: file, parts: parts, styles: map[int32]style{}}, err
}
