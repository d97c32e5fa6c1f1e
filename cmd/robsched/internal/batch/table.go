package batch

import (
	"encoding/csv"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Table is a summary as text. An unknown value is an empty cell.
type Table struct {
	Columns []Column
	Rows    [][]string
}

// Column describes a column of a [Table].
type Column struct {
	Header string
	// Group is the algorithm, where they stand side by side.
	Group string
	// Text means that the cells are not numbers.
	Text bool
	// Key means that the column names the rows. Such columns come first.
	Key bool
}

// Alignment is "l" or "r".
func (c Column) Alignment() string {
	if c.Text {
		return "l"
	}
	return "r"
}

// Escaped returns the header and the rows, with escape applied to all but numbers.
func (t Table) Escaped(escape func(string) string) [][]string {
	rows := [][]string{nil}
	for _, c := range t.Columns {
		rows[0] = append(rows[0], escape(strings.TrimPrefix(c.Group+" "+c.Header, " ")))
	}
	for _, row := range t.Rows {
		row = slices.Clone(row)
		for j, c := range t.Columns {
			if c.Text {
				row[j] = escape(row[j])
			}
		}
		rows = append(rows, row)
	}
	return rows
}

// WriteCSV writes the table so that a spreadsheet takes no name for a formula.
func (t Table) WriteCSV(w io.Writer) error {
	return csv.NewWriter(w).WriteAll(t.Escaped(func(cell string) string {
		if cell = oneLine(cell); strings.IndexAny(strings.TrimSpace(cell), "=+-@") == 0 {
			return "'" + cell
		}
		return cell
	}))
}

// WriteMarkdown writes a pipe table.
func (t Table) WriteMarkdown(w io.Writer) error {
	rows := t.Escaped(func(cell string) string {
		var b strings.Builder
		for _, r := range oneLine(cell) {
			if strings.ContainsRune("\\`*_[]<>|&~$!", r) {
				b.WriteByte('\\')
			}
			b.WriteRune(r)
		}
		return b.String()
	})
	var rule []string
	for _, c := range t.Columns {
		rule = append(rule, map[string]string{"l": "---", "r": "---:"}[c.Alignment()])
	}
	var b strings.Builder
	for _, row := range slices.Insert(rows, 1, rule) {
		b.WriteString("| " + strings.Join(row, " | ") + " |\n")
	}
	_, err := io.WriteString(w, b.String())
	return err
}

// oneLine replaces control characters, which a file name may hold.
func oneLine(cell string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return utf8.RuneError
		}
		return r
	}, cell)
}
