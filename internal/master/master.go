// Package master solves the configuration LP of column generation:
//
//	minimise   stretch
//	subject to each job is covered by columns of total value at least 1,
//	           each class's columns total at most stretch * its machines.
//
// A stretch above 1 means that the columns do not fit the machines. The LP is
// small and is re-solved thousands of times a second, so this is a primal
// simplex method with an explicit dense inverse and steepest-edge pricing. Its
// answers only guide the search; nothing is pruned on them.
package master

import (
	"cmp"
	"math"
	"slices"

	"github.com/robsched/robsched/internal/kernel"
)

// MaxRows limits the jobs plus the classes. It is a power of two so that row
// indices need no bounds check.
const MaxRows = 1 << 11

const (
	// uncoveredCost is paid for leaving a job out. A job that fits anywhere has
	// a dual value of at most 1, so this never binds for it.
	uncoveredCost = 1.5
	// perturbation lowers each job's demand by a different tiny amount, against degeneracy.
	perturbation = 1e-7
	// Tolerance is the reduced cost below which a column is worth adding.
	Tolerance = 1e-9
	// pivotTolerance is the smallest entry to pivot on, and feasibilityTolerance
	// how far a value may fall below 0 to allow a larger pivot.
	pivotTolerance       = 1e-7
	feasibilityTolerance = 1e-10
	// driftTolerance is the error in a row's total at which the inverse is rebuilt.
	driftTolerance = 1e-6
)

// variable is a column of the LP, with the coefficient sign in each of its rows.
type variable struct {
	start, end int32 // its rows, in LP.entries
	position   int32 // its place in the basis, or -1
	tag        int32 // the caller's name for it; -1 for our own
	sign, cost float64
	reduced    float64
	norm       float64 // the squared length of its edge
}

// LP is reused from one problem to the next through Reset.
type LP struct {
	// Work grows by about the nanoseconds that each call takes.
	Work int64

	jobs, rows, stride int
	machines           []float64
	variables          []variable
	entries            []uint16
	basis              []int32   // by position; the stretch always holds position jobs
	inverse            []float64 // one column for each row of the LP
	values, duals      []float64
	direction          []float64
	pivotRow           [MaxRows]struct{ entry, product float64 }
}

func grown[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// Reset starts an LP with no columns. There is at least one class.
func (lp *LP) Reset(jobs int, machines []float64) {
	lp.jobs, lp.rows = jobs, jobs+len(machines)
	lp.stride = kernel.Pad(lp.rows)
	lp.machines = append(lp.machines[:0], machines...)
	lp.variables, lp.entries = lp.variables[:0], lp.entries[:0]
	for row := range lp.rows {
		lp.entries = append(lp.entries, uint16(row))
		v := variable{start: int32(row), end: int32(row + 1), tag: -1, sign: 1}
		if row < jobs {
			v.cost = uncoveredCost
		}
		lp.variables = append(lp.variables, v)
	}
	for row := range jobs { // the surplus of each job
		lp.variables = append(lp.variables, variable{start: int32(row), end: int32(row + 1), tag: -1, sign: -1})
	}
	lp.restart()
}

func (lp *LP) demand(row int) float64 {
	jitter := perturbation * (1 + float64(uint32(row+1)*2654435761>>16)/(1<<16))
	if row < lp.jobs {
		return 1 - jitter
	}
	return jitter * float64(min(row-lp.jobs, 1))
}

// restart returns to the basis in which every job is uncovered.
func (lp *LP) restart() {
	lp.inverse = grown(lp.inverse, lp.rows*lp.stride)
	lp.values, lp.duals = grown(lp.values, lp.stride), grown(lp.duals, lp.rows)
	lp.direction, lp.basis = grown(lp.direction, lp.stride), grown(lp.basis, lp.rows)
	clear(lp.inverse)
	clear(lp.values)
	for i := range lp.variables {
		lp.variables[i].position = -1
	}
	for row := range lp.rows {
		lp.column(row)[row], lp.values[row] = 1, lp.demand(row)
		lp.basis[row], lp.variables[row].position = int32(row), int32(row)
		lp.duals[row] = lp.variables[row].cost
	}
	first := lp.column(lp.jobs)
	for k, count := range lp.machines {
		first[lp.jobs+k] = -count / lp.machines[0]
	}
	first[lp.jobs], lp.duals[lp.jobs] = -1/lp.machines[0], -1/lp.machines[0]
	lp.basis[lp.jobs], lp.variables[lp.jobs].position = -1, -1
	for i := range lp.variables {
		lp.measure(&lp.variables[i])
	}
	lp.Work += int64(len(lp.inverse) / 4)
}

func (lp *LP) column(row int) []float64 { return lp.inverse[row*lp.stride : (row+1)*lp.stride] }

// transform leaves v in terms of the basis in lp.direction.
func (lp *LP) transform(v *variable) {
	clear(lp.direction)
	for _, row := range lp.entries[v.start:v.end] {
		kernel.AddScaled(lp.direction, lp.column(int(row)), v.sign)
	}
	lp.Work += int64(v.end-v.start+2) * int64(5+lp.stride/6)
}

// measure computes v's reduced cost and edge length afresh.
func (lp *LP) measure(v *variable) {
	lp.transform(v)
	v.norm = 1 + kernel.DotAddScaled(lp.direction, lp.direction, 0)
	v.reduced = v.cost
	for _, row := range lp.entries[v.start:v.end] {
		v.reduced -= v.sign * lp.duals[row]
	}
}

// Add adds a column of a class that covers these jobs. The tag is not negative.
func (lp *LP) Add(tag int32, class int, jobs []int32) {
	v := variable{start: int32(len(lp.entries)), position: -1, tag: tag, sign: 1}
	for _, job := range jobs {
		lp.entries = append(lp.entries, uint16(job))
	}
	lp.entries = append(lp.entries, uint16(lp.jobs+class))
	v.end = int32(len(lp.entries))
	lp.measure(&v)
	lp.variables = append(lp.variables, v)
}

// Stretch returns the objective value, the cost of uncovered jobs included.
func (lp *LP) Stretch() float64 {
	total := lp.values[lp.jobs]
	for row := range lp.jobs {
		if at := lp.variables[row].position; at >= 0 {
			total += uncoveredCost * lp.values[at]
		}
	}
	return total
}

// Weight returns the dual value of a job.
func (lp *LP) Weight(job int) float64 { return max(0, lp.duals[job]) }

// Holding returns the weight that a column of the class must exceed to be worth adding.
func (lp *LP) Holding(class int) float64 { return -lp.duals[lp.jobs+class] }

// Columns calls visit for every column, with its value and reduced cost.
func (lp *LP) Columns(visit func(tag int32, value, reduced float64)) {
	for i := lp.rows + lp.jobs; i < len(lp.variables); i++ {
		if v := &lp.variables[i]; v.position >= 0 {
			visit(v.tag, lp.values[v.position], 0)
		} else {
			visit(v.tag, 0, v.reduced)
		}
	}
}

// Trim drops the least promising columns outside the basis, down to about
// keep of them, and calls dropped for each.
func (lp *LP) Trim(keep int, dropped func(tag int32)) {
	own := lp.rows + lp.jobs
	var scores []float64
	score := func(v *variable) float64 { return v.reduced / math.Sqrt(v.norm) }
	for i := own; i < len(lp.variables); i++ {
		if v := &lp.variables[i]; v.position < 0 {
			scores = append(scores, score(v))
		}
	}
	if len(scores) <= keep {
		return
	}
	slices.SortFunc(scores, cmp.Compare)
	variables, entries := lp.variables[:own], lp.entries[:lp.rows]
	for _, v := range lp.variables[own:] {
		if v.position < 0 && score(&v) >= scores[keep] {
			dropped(v.tag)
			continue
		}
		start := int32(len(entries))
		entries = append(entries, lp.entries[v.start:v.end]...)
		v.start, v.end = start, int32(len(entries))
		if v.position >= 0 {
			lp.basis[v.position] = int32(len(variables))
		}
		variables = append(variables, v)
	}
	lp.variables, lp.entries = variables, entries
	lp.Work += 80 * int64(len(scores))
}

// Size returns the number of columns added and not dropped.
func (lp *LP) Size() int { return len(lp.variables) - lp.rows - lp.jobs }
