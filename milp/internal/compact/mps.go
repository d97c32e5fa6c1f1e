package compact

import (
	"io"

	"github.com/robsched/robsched"
)

// WriteMPS writes the model of in as free-format MPS. The objective is the
// makespan in the input's units; where no well-scaled decimal coefficient says
// that exactly, the second comment line gives the factor to multiply it by. The
// model is streamed, so memory does not grow with the size of the file.
func WriteMPS(w io.Writer, in *robsched.Instance) error {
	f := newFile(w, in)
	f.header("*")
	f.printf("NAME robsched\nROWS\n N objective\n")
	for row := range f.rows() {
		sense := "L"
		if row.kind == jobRow {
			sense = "E"
		}
		if f.printf(" %s %v\n", sense, row); f.err != nil {
			return f.err
		}
	}
	f.mpsColumns()
	f.printf("RHS\n")
	for row := range f.rows() {
		if value := f.rightSide(row); value != 0 {
			f.printf("    rhs %v %s\n", row, number(value))
		}
	}
	f.printf("BOUNDS\n LO bound span %s\n UP bound span %s\n", number(f.lower), number(f.upper))
	for column := range f.columns() {
		if f.err != nil {
			break
		}
		if column.binary() {
			f.printf(" BV bound %v\n", column)
		}
	}
	f.printf("ENDATA\n")
	return f.finish()
}

func (f *file) mpsColumns() {
	f.printf("COLUMNS\n")
	amongIntegers := false
	mark := func(integer bool) {
		switch {
		case integer && !amongIntegers:
			f.printf("    begin 'MARKER' 'INTORG'\n")
		case !integer && amongIntegers:
			f.printf("    finish 'MARKER' 'INTEND'\n")
		}
		amongIntegers = integer
	}
	var cells []cell
	for column := range f.columns() {
		if f.err != nil {
			return
		}
		mark(f.integer(column))
		if column.kind == spanColumn {
			f.printf("    span objective %s\n", f.cost)
		}
		cells = f.cells(cells[:0], column)
		for _, c := range cells {
			f.printf("    %v %v %s\n", column, c.id, number(c.value))
		}
	}
	mark(false)
}
