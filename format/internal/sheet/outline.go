package sheet

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

const maxDepth = 100

var errMissingText = errors.New("a cell refers to text that is missing")

// outline holds what excelize's iterator over rows does not tell: the types and
// formats of cells, the merged areas, and faults. Its other calls tell them too,
// but take a kilobyte for each cell, and a time that is quadratic in the areas.
type outline struct {
	// marks has the cells with a value or a formula, in reading order.
	marks  []mark
	pieces []piece
	merges []area
	// lines is the last row that the file lists.
	lines int
}

// piece is the XML of a sheet that has at least the rows of these marks.
type piece struct {
	content []byte
	marks   []mark
}

type mark struct {
	line, column, style int32
	shared              int32 // the number of its shared string, from 1
	storage             storage
	formula             bool
}

// storage is the type of a cell.
type storage uint8

const (
	storedText storage = iota
	storedNumber
	storedBoolean
	storedShared
	storedResult // the text that a formula gave
)

var storages = map[string]storage{"": storedNumber, "n": storedNumber, "b": storedBoolean, "s": storedShared, "str": storedResult}

// area counts lines from 1 and columns from 0, and includes its edges.
type area struct {
	top, bottom int
	left, right int32
}

type outliner struct {
	outline
	budget *budget
	open   []string // the elements around the current token
	cell   mark
	// strayRow is set by a row outside the data. The iterator would take it for one, if the data followed.
	strayRow bool
	// These are places in the XML. The middle row is the first past the half that states its number.
	offset, half, secondRow, middleRow int
	earlyMarks                         int
}

// readOutline reads the XML of a sheet. It charges the budget for all that the iterator will return.
func readOutline(decoder *xml.Decoder, content []byte, b *budget) (outline, error) {
	o := outliner{budget: b, half: len(content) / 2}
	o.marks = make([]mark, 0, min(bytes.Count(content, []byte("c>")), maxCells+1)) // growing by steps would take several times the memory
	for {
		o.offset = int(decoder.InputOffset())
		token, err := decoder.RawToken() // Token takes a quarter longer
		switch t := token.(type) {
		case xml.StartElement:
			err = o.start(t)
		case xml.EndElement:
			err = o.end(t)
		case xml.CharData:
			err = o.text(t)
		}
		if errors.Is(err, io.EOF) && len(o.open) == 0 {
			o.divide(content)
			return o.outline, nil
		}
		if err != nil {
			return outline{}, err
		}
	}
}

// divide cuts the sheet at its middle row, if it has one. Both pieces keep the first row, as the iterator cannot tell whether
// a sheet's first row is hidden if a gap comes before it. Offsets count the bytes of UTF-8, so they mean nothing in other encodings.
func (o *outliner) divide(content []byte) {
	o.pieces = []piece{{content, o.marks}}
	if o.middleRow > 0 && o.offset == len(content) {
		o.pieces = []piece{{content, o.marks[:o.earlyMarks]}, {slices.Concat(content[:o.secondRow], content[o.middleRow:]), o.marks[o.earlyMarks:]}}
	}
}

func (o *outliner) start(e xml.StartElement) error {
	o.open = append(o.open, e.Name.Local)
	switch name := e.Name.Local; {
	case len(o.open) > maxDepth:
		return fmt.Errorf("it is above the limit of %d levels of XML", maxDepth)
	case name == "mergeCell":
		return o.addMerge(attribute(e, "ref"))
	case !o.inData():
		o.strayRow = o.strayRow || name == "row"
	case name == "row":
		return o.startRow(attribute(e, "r"))
	case name == "c":
		return o.startCell(e)
	case name == "is" || name == "f":
		o.cell.formula = o.cell.formula || name == "f"
		return o.markCell()
	}
	return nil
}

func (o *outliner) end(e xml.EndElement) error {
	last := len(o.open) - 1
	if last < 0 || o.open[last] != e.Name.Local {
		return fmt.Errorf("</%s> is out of place", e.Name.Local)
	}
	o.open = o.open[:last]
	return nil
}

func (o *outliner) text(data xml.CharData) error {
	if !o.inData() || o.open[len(o.open)-1] != "v" {
		return nil
	}
	if o.cell.storage == storedShared {
		index, err := strconv.ParseUint(strings.TrimSpace(string(data)), 10, 30)
		if err != nil {
			return errMissingText
		}
		o.cell.shared = int32(index) + 1
	}
	return o.markCell()
}

func (o *outliner) inData() bool { return len(o.open) > 2 && o.open[1] == "sheetData" }

func (o *outliner) startRow(number string) (err error) {
	line := o.lines + 1
	if number != "" {
		line, err = strconv.Atoi(number)
	}
	if err != nil || o.strayRow || line < max(1, o.lines) || line > excelize.TotalRows {
		return fmt.Errorf("the row after row %d is out of place", o.lines)
	}
	if line > o.lines && o.lines > 0 && len(o.open) == 3 {
		o.secondRow = cmp.Or(o.secondRow, o.offset)
		if o.middleRow == 0 && o.offset > o.half && number != "" {
			o.middleRow, o.earlyMarks = o.offset, len(o.marks)
		}
	}
	if line > o.lines {
		o.lines, o.cell = line, mark{line: int32(line), column: -1}
	}
	return nil
}

func (o *outliner) startCell(e xml.StartElement) (err error) {
	column, line := int(o.cell.column)+2, o.lines
	if place := attribute(e, "r"); place != "" {
		column, line, err = excelize.CellNameToCoordinates(place)
	}
	if err != nil || o.lines == 0 || line != o.lines || column-1 <= int(o.cell.column) || column > MaxColumns {
		return fmt.Errorf("a cell of row %d is out of place", o.lines)
	}
	style, err := strconv.ParseInt(cmp.Or(attribute(e, "s"), "0"), 10, 32)
	o.cell = mark{line: int32(line), column: int32(column - 1), style: int32(style), storage: storages[attribute(e, "t")]}
	return err
}

// markCell records the current cell, once. The iterator fills the gap before it with empty cells.
func (o *outliner) markCell() error {
	before := mark{column: -1}
	if len(o.marks) > 0 {
		before = o.marks[len(o.marks)-1]
	}
	switch {
	case o.cell.line == 0 || o.cell.column < 0:
		return errors.New("a value is out of place")
	case before.line != o.cell.line:
		before.column = -1
	case before.column == o.cell.column:
		o.marks = o.marks[:len(o.marks)-1]
	}
	o.marks = append(o.marks, o.cell)
	emptyLines := max(0, o.cell.line-before.line-1)
	return o.budget.spendCells(int(emptyLines + o.cell.column - before.column))
}

func (o *outliner) addMerge(corners string) error {
	from, to, _ := strings.Cut(corners, ":")
	x1, y1, errFrom := excelize.CellNameToCoordinates(from)
	x2, y2, errTo := excelize.CellNameToCoordinates(cmp.Or(to, from))
	o.merges = append(o.merges, area{top: min(y1, y2), bottom: max(y1, y2), left: int32(min(x1, x2) - 1), right: int32(max(x1, x2) - 1)})
	return cmp.Or(errFrom, errTo, o.budget.spendCells(1))
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
