package cli

import (
	"strings"

	"github.com/robsched/robsched/cmd/robsched/internal/report"
)

const columnGap = "  "

// align pads printable cells into lines of equal width. sides has an l or an r
// for each column.
func align(rows [][]string, sides string) []string {
	widths := make([]int, len(sides))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], cells(cell))
		}
	}
	lines := make([]string, len(rows))
	for n, row := range rows {
		padded := make([]string, len(row))
		for i, cell := range row {
			padding := strings.Repeat(" ", widths[i]-cells(cell))
			if padded[i] = cell + padding; sides[i] == 'r' {
				padded[i] = padding + cell
			}
		}
		lines[n] = strings.Join(padded, columnGap)
	}
	return lines
}

// shorten makes a name printable and at most width cells wide.
func shorten(name string, width int) string {
	return report.Shorten(printable(name), 0, func(s string) bool { return cells(s) <= width })
}
