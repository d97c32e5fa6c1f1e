package batch

import (
	"fmt"
	"io"
	"slices"
	"strings"
)

// The measures of an article page in its least roomy font size. Widths are in
// ems of the table's font.
const (
	normalWidth = 32.5
	smallWidth  = 38.5 // in \footnotesize
	normalLines = 36
	smallLines  = 43
	columnGap   = 0.9
	// widestCell leaves room for the other columns. Longer text is wrapped.
	widestCell = 15.0
	// widestGroup is where an algorithm's name is wrapped, unless its columns are wider.
	widestGroup = 7.0
)

// WriteLaTeX writes tabular environments that need no package and fit the page
// of an article. A table too wide for that is set smaller, and then cut into
// blocks that each repeat the key columns. A long one is cut into pages.
func (t Table) WriteLaTeX(w io.Writer) error {
	l := typeset(t)
	var b strings.Builder
	b.WriteString(`\begingroup`)
	blocks, pageLines := l.blocks(normalWidth), normalLines
	if len(blocks) > 1 || l.width(blocks[0]) > normalWidth {
		blocks, pageLines = l.blocks(smallWidth), smallLines
		for room := smallWidth - 1; len(blocks) > 1 && room > 0 && len(l.blocks(room)) == len(blocks); room-- {
			blocks = l.blocks(room) // as many, and more even
		}
		b.WriteString(`\footnotesize`)
	}
	fmt.Fprintf(&b, "\\setlength{\\tabcolsep}{%gem}\n", columnGap/2)
	var parts []string
	for _, block := range blocks {
		parts = append(parts, l.pages(block, pageLines)...)
	}
	b.WriteString(strings.Join(parts, "\\par\\bigskip\n") + "\\par\\endgroup\n")
	_, err := io.WriteString(w, b.String())
	return err
}

// typesetting is a table whose cells are broken into lines.
type typesetting struct {
	columns []Column
	keys    []int
	headers []box
	rows    [][]box
	widths  []float64
}

func typeset(t Table) *typesetting {
	l := &typesetting{columns: t.Columns, rows: make([][]box, len(t.Rows))}
	textKeys := 0.0
	for j, c := range t.Columns {
		if c.Key {
			l.keys = append(l.keys, j)
		}
		if c.Key && c.Text {
			textKeys++
		}
	}
	for j, c := range t.Columns {
		limit := widestCell
		if c.Key && c.Text { // together, the keys leave room for one more column
			const numericKey = 5
			limit = min(limit, (smallWidth-widestCell+2-numericKey*(float64(len(l.keys))-textKeys))/textKeys-columnGap)
			limit = max(limit, 3)
		}
		width := 0.0
		for i, row := range t.Rows {
			l.rows[i] = append(l.rows[i], wrap(row[j], limit, limit))
			width = max(width, l.rows[i][j].width)
		}
		header := wrap(c.Header, width, limit)
		l.headers, l.widths = append(l.headers, header), append(l.widths, max(width, header.width))
	}
	return l
}

// span is adjacent columns under one heading, which is empty outside a group.
type span struct {
	columns []int
	heading box
	width   float64
}

func (l *typesetting) spans(block []int) []span {
	var spans []span
	for i, j := range block {
		if i == 0 || l.columns[j].Group != l.columns[block[i-1]].Group {
			spans = append(spans, span{width: -columnGap})
		}
		s := &spans[len(spans)-1]
		s.columns, s.width = append(s.columns, j), s.width+columnGap+l.widths[j]
	}
	for i := range spans {
		s := &spans[i]
		s.heading = wrap(l.columns[s.columns[0]].Group, max(s.width, widestGroup), max(s.width, widestGroup))
		s.width = max(s.width, s.heading.width)
	}
	return spans
}

func (l *typesetting) width(block []int) float64 {
	width := -columnGap
	for _, s := range l.spans(block) {
		width += columnGap + s.width
	}
	return width
}

// blocks cuts the columns into lists that fit, between groups where it can.
func (l *typesetting) blocks(room float64) [][]int {
	var others []int
	for j := len(l.keys); j < len(l.columns); j++ {
		others = append(others, j)
	}
	blocks := [][]int{l.keys}
	fits := func(block, more []int) bool { return l.width(slices.Concat(block, more)) <= room }
	add := func(columns []int) {
		if last := blocks[len(blocks)-1]; len(last) > len(l.keys) && !fits(last, columns) {
			blocks = append(blocks, l.keys)
		}
		blocks[len(blocks)-1] = slices.Concat(blocks[len(blocks)-1], columns)
	}
	for _, s := range l.spans(others) {
		if fits(l.keys, s.columns) {
			add(s.columns)
			continue
		}
		for column := range slices.Chunk(s.columns, 1) {
			add(column)
		}
	}
	return blocks
}

// pages returns a block's tabular environments.
func (l *typesetting) pages(block []int, pageLines int) []string {
	opening, openingLines := l.opening(block)
	const closing = "\\hline\n\\end{tabular}\n"
	var pages []string
	page, lines := opening, openingLines
	for _, row := range l.rows {
		text, height := l.row(row, block, "t")
		if lines+height > pageLines && lines > openingLines {
			pages = append(pages, page+closing)
			page, lines = opening, openingLines
		}
		page, lines = page+text, lines+height
	}
	return append(pages, page+closing)
}

func (l *typesetting) opening(block []int) (text string, lines int) {
	text = `\noindent\begin{tabular}{@{}`
	for _, j := range block {
		text += l.columns[j].Alignment()
	}
	text += "@{}}\n\\hline\n"
	var headings []string
	for i, spans := 0, l.spans(block); i < len(spans); i++ {
		alignment := "c"
		if len(spans[i].columns) == 1 {
			alignment = l.columns[spans[i].columns[0]].Alignment()
		}
		edges := alignment
		if i == 0 {
			edges = "@{}" + edges
		}
		if i == len(spans)-1 {
			edges += "@{}"
		}
		headings = append(headings, fmt.Sprintf(`\multicolumn{%d}{%s}{%s}`, len(spans[i].columns), edges, spans[i].heading.latex("b", alignment)))
		lines = max(lines, len(spans[i].heading.lines))
	}
	if lines > 0 {
		text += strings.Join(headings, " & ") + " \\\\\n"
	}
	headers, height := l.row(l.headers, block, "b")
	return text + headers + "\\hline\n", lines + height
}

// row sets a block's cells, level at their top ("t") or bottom ("b") lines.
func (l *typesetting) row(boxes []box, block []int, level string) (text string, lines int) {
	var cells []string
	for _, j := range block {
		cells, lines = append(cells, boxes[j].latex(level, l.columns[j].Alignment())), max(lines, len(boxes[j].lines))
	}
	return strings.Join(cells, " & ") + " \\\\\n", max(lines, 1)
}
