package bounding

import (
	"cmp"
	"slices"
)

// line returns the rows by where the fractional solution has the pivots of their machines, and then by falling weight.
func (b *Bounder) line() []uint16 {
	sums, parts, rows := make([]float64, len(b.Free)), make([]float64, len(b.Free)), make([]uint16, len(b.Free))
	for _, u := range b.Solution {
		t := &b.Model.Types[b.Node.Classes[u.Class].Kind]
		pivot := min(t.Pivot(u.Jobs, b.Model.Gamma), int32(len(t.Order)))
		for _, job := range u.Jobs {
			if row := b.Row[job]; row >= 0 {
				sums[row], parts[row] = sums[row]+float64(u.Value*float64(pivot)), parts[row]+u.Value
			}
		}
	}
	for row := range rows {
		rows[row], sums[row] = uint16(row), sums[row]/max(parts[row], ValueTolerance)
	}
	slices.SortStableFunc(rows, func(x, y uint16) int {
		return cmp.Or(cmp.Compare(sums[x], sums[y]), cmp.Compare(b.Node.Weights[b.Free[y]], b.Node.Weights[b.Free[x]]))
	})
	return rows
}

// Start is where on the line of jobs a beam begins. No one choice suits all instances.
type Start int

// The starts.
const (
	Anywhere Start = iota
	Head
	Tail
	BothEnds
)

// lineFrom returns the line for a beam, and how many of its uncovered rows are in sight.
func (b *Bounder) lineFrom(start Start) (line []uint16, sight int) {
	line = b.line()
	switch start {
	case Anywhere:
		return line, len(line)
	case Head:
	case Tail:
		slices.Reverse(line)
	case BothEnds:
		for i, row := range slices.Clone(line) {
			line[min(2*i, 2*(len(line)-i)-1)] = row
		}
	}
	return line, 1 + len(line)/6
}
