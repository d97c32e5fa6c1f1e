package master

import (
	"math"

	"github.com/robsched/robsched/internal/kernel"
)

// Solve makes at most limit pivots and reports whether it reached the optimum.
func (lp *LP) Solve(limit int) bool {
	entering := -1
	best := 0.0
	for i := range lp.variables {
		if v := &lp.variables[i]; v.position < 0 && v.reduced < -Tolerance && v.reduced*v.reduced > best*v.norm {
			entering, best = i, v.reduced*v.reduced/v.norm
		}
	}
	for ; entering >= 0 && limit > 0; limit-- {
		lp.transform(&lp.variables[entering])
		leaving := lp.ratioTest()
		if leaving < 0 { // the LP is bounded, so only rounding errors lead here
			lp.restart()
			return false
		}
		entering = lp.pivot(entering, leaving)
	}
	if entering < 0 && lp.drifted() {
		lp.restart()
		return false
	}
	return entering < 0
}

// ratioTest returns the position that leaves: of those that reach 0 first, up
// to the tolerance, the one with the largest pivot.
func (lp *LP) ratioTest() int {
	direction, values := lp.direction[:lp.rows], lp.values[:lp.rows]
	step := math.Inf(1)
	for i, entry := range direction {
		if entry > pivotTolerance && values[i]+feasibilityTolerance < step*entry && i != lp.jobs {
			step = (values[i] + feasibilityTolerance) / entry
		}
	}
	leaving, largest := -1, pivotTolerance
	for i, entry := range direction {
		if entry > largest && values[i] <= step*entry && i != lp.jobs {
			leaving, largest = i, entry
		}
	}
	return leaving
}

// pivot exchanges the two variables and returns the next one to enter, or -1.
func (lp *LP) pivot(entering, leaving int) int {
	in, direction := &lp.variables[entering], lp.direction
	entry, reduced := direction[leaving], in.reduced
	norm := 1 + kernel.DotAddScaled(direction, direction, 0)
	step := max(0, lp.values[leaving]) / entry
	kernel.AddScaled(lp.values, direction, -step)
	lp.values[leaving] = step
	for row := range lp.rows {
		column := lp.column(row)
		scaled := column[leaving] / entry
		if scaled < 1e-14 && scaled > -1e-14 { // rounding dust would fill the inverse with denormals
			scaled = 0
		}
		lp.pivotRow[row].entry = scaled
		lp.pivotRow[row].product = kernel.DotAddScaled(column, direction, -scaled)
		column[leaving] = scaled
		lp.duals[row] += reduced * scaled
	}
	out := &lp.variables[lp.basis[leaving]]
	lp.basis[leaving], in.position = int32(entering), int32(leaving)

	next, best := -1, 0.0
	pivotRow, entries := &lp.pivotRow, lp.entries
	for i := range lp.variables {
		v := &lp.variables[i]
		if v.position >= 0 {
			continue
		}
		var along, product float64
		for _, row := range entries[v.start:v.end] {
			cell := &pivotRow[row%MaxRows]
			along += cell.entry
			product += cell.product
		}
		v.reduced -= reduced * along * v.sign
		square := along * along
		if v.norm += square*norm - 2*along*product; v.norm < 1+square {
			v.norm = 1 + square
		}
		if v.reduced*math.Abs(v.reduced) < best*v.norm && v.reduced < -Tolerance {
			next, best = i, -v.reduced*v.reduced/v.norm
		}
	}
	out.position, out.reduced, out.norm = -1, -reduced/entry, max(1, norm/(entry*entry))
	lp.Work += int64(lp.rows*(12+lp.stride/6) + 4*len(lp.variables) + len(entries)/2)
	return next
}

// drifted reports whether rounding errors have spoilt the solution.
func (lp *LP) drifted() bool {
	totals := lp.direction
	clear(totals)
	for k, count := range lp.machines {
		totals[lp.jobs+k] = -count * lp.values[lp.jobs]
	}
	for position, i := range lp.basis {
		if i >= 0 {
			v := &lp.variables[i]
			for _, row := range lp.entries[v.start:v.end] {
				totals[row] += v.sign * lp.values[position]
			}
		}
	}
	for row, total := range totals[:lp.rows] {
		if !(math.Abs(total-lp.demand(row)) < driftTolerance) {
			return true
		}
	}
	return false
}
