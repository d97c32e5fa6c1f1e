package sheet

import (
	"errors"
	"fmt"
	"strings"

	"github.com/robsched/robsched/format/internal/text"
)

// Delimited returns the rows of CSV or TSV text. A quote inside a cell, as in
// 3" pipe, is taken as it stands, yet an unclosed one is an error: encoding/csv
// can do either, but not both.
func Delimited(src string, delimiter byte) Rows {
	return func(visit func(Row) error) error {
		s := splitter{rest: src, delimiter: delimiter, line: 1}
		var row Row
		for s.rest != "" {
			row = Row{Line: s.line, Cells: row.Cells[:0]}
			if err := s.fill(&row); err != nil {
				return fmt.Errorf("line %d: %w", row.Line, err)
			}
			if len(row.Cells) == 0 {
				continue
			}
			if err := visit(row); err != nil {
				return err
			}
		}
		return nil
	}
}

type splitter struct {
	rest      string
	delimiter byte
	line      int
}

func (s *splitter) fill(row *Row) error {
	for more := true; more; row.Width++ {
		if row.Width == MaxColumns {
			return fmt.Errorf("the row is above the limit of %d cells", MaxColumns)
		}
		value, err := s.cell()
		if err != nil {
			return err
		}
		if value = text.Trim(value); value != "" {
			row.Cells = append(row.Cells, Cell{Text: value, Column: int32(row.Width)})
		}
		more = s.rest != "" && s.rest[0] == s.delimiter
		s.rest = s.rest[min(1, len(s.rest)):]
	}
	s.line++
	return nil
}

// cell takes one cell, up to the delimiter or line end after it.
func (s *splitter) cell() (string, error) {
	src, start := s.rest, 0
	for start < len(src) && src[start] == ' ' && s.delimiter != ' ' {
		start++
	}
	if start == len(src) || src[start] != '"' {
		end := s.end(start)
		s.rest = src[end:]
		return src[:end], nil
	}
	closing := closingQuote(src, start+1)
	if closing < 0 {
		return "", errors.New("a quote is never closed; the file may be cut off")
	}
	inner, end := src[start+1:closing], s.end(closing+1)
	breaks := strings.Count(inner, "\n")
	s.rest, s.line = src[end:], s.line+breaks
	switch {
	case text.Trim(src[closing+1:end]) == "":
		return strings.ReplaceAll(inner, `""`, `"`), nil
	case breaks > 0:
		return "", errors.New("a quote is not closed at the end of its cell")
	}
	return src[:end], nil
}

func (s *splitter) end(at int) int {
	for at < len(s.rest) && s.rest[at] != s.delimiter && s.rest[at] != '\n' {
		at++
	}
	return at
}

func closingQuote(src string, at int) int {
	for {
		next := strings.IndexByte(src[at:], '"')
		if next < 0 {
			return -1
		}
		if at += next; !strings.HasPrefix(src[at:], `""`) {
			return at
		}
		at += 2
	}
}
