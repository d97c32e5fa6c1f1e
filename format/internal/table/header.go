package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/robsched/robsched/format/internal/sheet"
	"github.com/robsched/robsched/format/internal/text"
)

// The header is looked for in so many rows that are not empty, and so many cells.
const (
	headerRows  = 100
	headerCells = 2 * sheet.MaxColumns
)

// header is the row that names the columns.
type header struct {
	line, width int
	headings    []heading
	// columns holds the best heading for each role, with rank unknown if there is none.
	columns [roles]heading
	// found counts the roles that have a column.
	found int
}

func (h *header) has(r role) bool { return h.columns[r].rank != unknown }

func (s *settings) parseHeader(row sheet.Row) *header {
	h := &header{line: row.Line, width: row.Width}
	for _, cell := range row.Cells {
		c := parseHeading(cell.Text)
		c.column = cell.Column
		if _, decided := s.named[c.role]; decided {
			c.rank = unknown
		}
		for r := range roles {
			if name := s.named[r]; name != "" && sameHeader(name, cell.Text) {
				c.role, c.rank = r, chosen
			}
		}
		h.headings = append(h.headings, c)
		if c.rank > h.columns[c.role].rank {
			if !h.has(c.role) {
				h.found++
			}
			h.columns[c.role] = c
		}
	}
	return h
}

func sameHeader(a, b string) bool {
	return a == b || text.Fold(a) != "" && text.Fold(a) == text.Fold(b)
}

var errEnough = errors.New("enough rows were seen")

// findHeader returns the first row that names the nominal time and another
// role, or failing that the nominal time alone. It returns nil if there is none.
func (s *settings) findHeader(rows sheet.Rows) (*header, error) {
	var best *header
	seen, cells := 0, 0
	err := rows(func(row sheet.Row) error {
		h := s.parseHeader(row)
		// A figure beside a word such as "Time" makes a caption, not a header.
		plausible := h.has(nominal) && (h.found > 1 || !slices.ContainsFunc(row.Cells, startsWithDigit))
		settled := best != nil && best.found > 1
		switch {
		case settled && (!plausible || h.found < best.found || slices.ContainsFunc(row.Cells, startsWithDigit)):
			return errEnough
		case plausible && (best == nil || h.found > 1):
			best = h // of a header in two rows, the lower one names the columns
		}
		if seen, cells = seen+1, cells+len(row.Cells); seen == headerRows || cells > headerCells {
			return errEnough
		}
		return nil
	})
	if best != nil || errors.Is(err, errEnough) {
		err = nil // a fault below the header is reported when its row is read
	}
	return best, err
}

func startsWithDigit(c sheet.Cell) bool { return c.Text[0]-'0' <= 9 }

// ErrNoHeader is wrapped by the error for a file in which no table was found.
var ErrNoHeader = errors.New("no header row was found")

func (s *settings) errNoHeader() error {
	if name := s.named[nominal]; name != "" {
		return fmt.Errorf("%w with the column %s that --column names", ErrNoHeader, text.Quote(name))
	}
	example := "job, nominal, deviation"
	if s.Log {
		example = "job, duration"
	}
	return fmt.Errorf("%w, such as %q; add one, or name the column of times with --column nominal=HEADER", ErrNoHeader, example)
}

// chooseColumns checks that the header leaves no doubt.
func (r *reader) chooseColumns() error {
	h := r.header
	var ignored []string
	for _, c := range h.headings {
		switch best := h.columns[c.role]; {
		case c.rank == unknown:
			ignored = append(ignored, c.text)
		case c.column == best.column:
			if c.role < timeRoles && strings.Contains(c.text, "%") {
				return fmt.Errorf("the column %s holds percentages, not times; convert it, or leave it out with --column %s=",
					text.Quote(c.text), roleNames[c.role])
			}
		case c.rank == best.rank && (c.role != job || c.rank == chosen):
			return fmt.Errorf("both %s and %s could be the %s column; rename one, or choose with --column %[3]s=HEADER",
				text.Quote(best.text), text.Quote(c.text), roleNames[c.role])
		case c.rank > vague || c.rank == best.rank || c.role < timeRoles:
			r.Notify("took %s, not %s, as the %s column; --column %[3]s=HEADER changes that",
				text.Quote(best.text), text.Quote(c.text), roleNames[c.role])
		}
	}
	for role := range roles {
		if name := r.named[role]; name != "" && !h.has(role) {
			return fmt.Errorf("the header has no column %s, which --column %s= names", text.Quote(name), roleNames[role])
		}
	}
	r.ByMachine = h.has(machine)
	if !h.has(job) && (r.Log || r.ByMachine) {
		return errors.New("no column names the jobs; choose one with --column job=HEADER")
	}
	r.noteMissingColumns(ignored)
	return nil
}

func (r *reader) noteMissingColumns(ignored []string) {
	h, unused := r.header, ""
	if len(ignored) > 0 {
		unused = " (not used: " + text.Quote(strings.Join(ignored, ", ")) + ")"
	}
	if _, decided := r.named[job]; !decided && !h.has(job) && unused != "" {
		r.Notify("no column names the jobs%s, so they are numbered; --column job=HEADER chooses one", unused)
	}
	if _, decided := r.named[deviation]; !decided && !h.has(deviation) && !h.has(worst) && !r.Classical {
		r.Notify("no column gives deviations%s, so no job can overrun; --column deviation=HEADER chooses one", unused)
	}
}
