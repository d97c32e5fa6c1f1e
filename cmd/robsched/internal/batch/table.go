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
	Header []string
	Rows   [][]string
	// TextColumns is how many columns, from the left, hold text and not numbers.
	TextColumns int
}

// escaped returns the header and the rows, with escape applied to all but numbers.
func (t Table) escaped(escape func(string) string) [][]string {
	rows := append([][]string{t.Header}, t.Rows...)
	for i := range rows {
		rows[i] = slices.Clone(rows[i])
		for j, cell := range rows[i] {
			if i == 0 || j < t.TextColumns {
				rows[i][j] = escape(cell)
			}
		}
	}
	return rows
}

// WriteCSV writes the table so that a spreadsheet takes no name for a formula.
func (t Table) WriteCSV(w io.Writer) error {
	return csv.NewWriter(w).WriteAll(t.escaped(func(cell string) string {
		if cell = oneLine(cell); strings.IndexAny(strings.TrimSpace(cell), "=+-@") == 0 {
			return "'" + cell
		}
		return cell
	}))
}

// WriteMarkdown writes a pipe table.
func (t Table) WriteMarkdown(w io.Writer) error {
	rows := t.escaped(func(cell string) string {
		var b strings.Builder
		for _, r := range oneLine(cell) {
			if strings.ContainsRune("\\`*_[]<>|&~$!", r) {
				b.WriteByte('\\')
			}
			b.WriteRune(r)
		}
		return b.String()
	})
	rule := slices.Concat(slices.Repeat([]string{"---"}, t.TextColumns), slices.Repeat([]string{"---:"}, len(t.Header)-t.TextColumns))
	var b strings.Builder
	for _, row := range slices.Insert(rows, 1, rule) {
		b.WriteString("| " + strings.Join(row, " | ") + " |\n")
	}
	_, err := io.WriteString(w, b.String())
	return err
}

var latexEscaper = strings.NewReplacer(
	`\`, `\textbackslash{}`, `~`, `\textasciitilde{}`, `^`, `\textasciicircum{}`, `|`, `\textbar{}`,
	`<`, `\textless{}`, `>`, `\textgreater{}`, `&`, `\&`, `%`, `\%`, `$`, `\$`, `#`, `\#`, `_`, `\_`,
	`{`, `\{`, `}`, `\}`, `--`, `-{}-{}`,
	`[`, `{[}`, `*`, `{*}`, // at the start of a row, either would be read as part of \\
)

// WriteLaTeX writes a tabular environment that needs no package.
func (t Table) WriteLaTeX(w io.Writer) error {
	var b strings.Builder
	b.WriteString(`\begin{tabular}{` + strings.Repeat("l", t.TextColumns) + strings.Repeat("r", len(t.Header)-t.TextColumns) + "}\n\\hline\n")
	for i, row := range t.escaped(func(cell string) string { return latexEscaper.Replace(oneLine(cell)) }) {
		b.WriteString(strings.Join(row, " & ") + ` \\` + "\n")
		if i == 0 {
			b.WriteString("\\hline\n")
		}
	}
	b.WriteString("\\hline\n\\end{tabular}\n")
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
