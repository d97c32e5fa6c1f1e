package compact

import (
	"io"
	"math"

	"github.com/robsched/robsched"
)

// termsPerLine keeps lines below the 255 characters that some readers allow.
const termsPerLine = 4

// WriteLP is like [WriteMPS] for the CPLEX LP format.
func WriteLP(w io.Writer, in *robsched.Instance) error {
	f := newFile(w, in)
	f.header(`\`)
	f.printf("Minimize\n objective: %s span\nSubject To\n", f.cost)
	var cells []cell
	for row := range f.rows() {
		cells = f.cells(cells[:0], row)
		if f.lpRow(row, cells); f.err != nil {
			return f.err
		}
	}
	if f.p.Jobs == 0 {
		f.printf(" no_jobs: span >= 0\n") // GLPK refuses a file without a constraint
	}
	f.printf("Bounds\n %s <= span <= %s\n", number(f.lower), number(f.upper))
	if f.whole {
		f.printf("General\n span\n")
	}
	f.printf("Binary\n")
	for column := range f.columns() {
		if f.err != nil {
			break
		}
		if column.binary() {
			f.printf(" %v\n", column)
		}
	}
	f.printf("End\n")
	return f.finish()
}

func (f *file) lpRow(row id, cells []cell) {
	f.printf(" %v:", row)
	for i, c := range cells {
		if i > 0 && i%termsPerLine == 0 {
			f.printf("\n  ")
		}
		sign := '+'
		if c.value < 0 {
			sign = '-'
		}
		f.printf(" %c %s %v", sign, number(math.Abs(c.value)), c.id)
	}
	if row.kind == jobRow {
		f.printf(" = 1\n")
	} else {
		f.printf(" <= %s\n", number(f.rightSide(row)))
	}
}
