package format_test

import (
	"testing"

	"github.com/robsched/robsched/format"
)

func TestBenchmarkFormats(t *testing.T) {
	const unrelated = "gamma 0 on m1,m2; j1 1+0,2+0; j2 3.5+0,4+0"
	checkAll(t, []reading{
		{name: "p_cmax", file: "c a comment\np p_cmax 2 2\n5\n7 0", want: "gamma 0 on m1,m2; j1 5+0; j2 7+0"},
		{name: "overridden", file: "p p_cmax 1 2\n5 0", opts: format.Options{Gamma: new(2), Machines: 1}, want: "gamma 2 on m1; j1 5+0"},
		{name: "pairs", file: "2 2 1\n2\n\t0\t1\t1\t2\t\n\n 1 4 0 3.5", want: unrelated},
		{name: "matrix", file: "2 2 0\n1\n2\n3.500000 4\n", want: unrelated},
		{name: "matrix of class 1", file: "2 2 1\n1\n2\n3.5\n4", want: unrelated},
		{name: "matrix of class 1 in rows", file: "2 2 1\n1 2\n3.5 4", want: unrelated},
		{name: "matrix of class 2", file: "2 2 2\n1\n2\n3.5\n4", want: unrelated},
		{name: "matrix of no class", file: "2 2\n1\n2\n3.5\n4", want: unrelated},
		{name: "pairs cut to the size of a matrix", file: "3 2 1\n2\n0 1 1 2\n0", refusal: "cut off"},
		{name: "negative", file: "p p_cmax 2 2\n5 -7 0", refusal: `line 2: job "j2": the time "-7" is negative`},
		{name: "word", file: "1 2 0\n1\nx", refusal: `line 3: job "j1": the time "x" is not a number`},
		{name: "surplus time", file: "p p_cmax 1 2\n5 7 0", refusal: `expected the closing 0 after 1 times, found "7"`},
		{name: "surplus job", file: "1 1 0\n5\n7", refusal: `line 3: "7" follows the last`},
		{name: "short matrix", file: "2 2 0\n1 2 3", refusal: "cut off after 1 of its 2 jobs"},
		{name: "short line", file: "2 2 1\n2\n0 1\n0 1 1 2", refusal: `line 3: job "j1": the line is cut off`},
		{name: "long line", file: "1 1 1\n1\n0 1 1 2", refusal: "more machine-time pairs"},
		{name: "repeated machine", file: "1 2 1\n2\n0 1 0 2", refusal: "machine 0 appears twice"},
		{name: "unknown machine", file: "1 2 1\n2\n1 1 2 2", refusal: `there is no machine "2"`},
		{name: "second line", file: "1 2 1\n3\n0 1 1 2", refusal: "line 2: expected the number of machines"},
	})
}

func TestListsOfTimes(t *testing.T) {
	const three = "gamma 0 on m1,m2; j1 14+0; j2 6.5+0; j3 9+0"
	as := func(name string) format.Options { return format.Options{Machines: 2, InputFormat: name} }
	checkAll(t, []reading{
		{name: "bare", file: "14\n6.5\n9\n", opts: as(""), want: three, notice: "read as a list of times"},
		{name: "one time", file: "14", opts: as(""), want: "gamma 0 on m1,m2; j1 14+0", notice: "a list of times"},
		{name: "on one line", file: "14 6.5 9\n", opts: as(""), want: three, notice: "read as a list of times"},
		{name: "count", file: "3\n14 6.5 9", opts: as(""), want: three, notice: "a count and that many"},
		{name: "machines and count", file: "2\n3\n14\n6.5\n9", want: three, notice: "the machines, a count"},
		{name: "both on one line", file: "2 3\n14 6.5 9", want: three, notice: "the machines, a count"},
		{name: "count first", file: "3 2\n14 6.5 9", refusal: "--input-format count-machines-times"},
		{name: "count first by flag", file: "3 2\n14 6.5 9", opts: as("count-machines-times"), want: three},
		{name: "no count after all", file: "2\n5\n6", opts: as("times"), want: "gamma 0 on m1,m2; j1 2+0; j2 5+0; j3 6+0"},
		{name: "bin packing", file: "3\n20\n14\n6\n9", opts: as(""), refusal: "looks like bin packing"},
		{name: "bin packing or square", file: "3\n3\n1\n2\n3", opts: as(""), refusal: "the numbers may be"},
		{name: "cutting stock", file: "2\n4\n3 5\n1 7", refusal: "cutting stock"},
		{name: "more machines than jobs", file: "40\n3\n14\n6\n9", opts: as(""), refusal: "the numbers may be"},
		{name: "cut off", file: "5\n\n14\n6\n9", opts: as(""), refusal: "is it cut off?"},
		{name: "two columns", file: "14 2\n6 1\n9 3", opts: as(""), refusal: "6 numbers on 3 lines"},
		{name: "a word", file: "14\n6\nsoon", opts: as(""), refusal: `line 3: the time "soon" is not a number`},
		{name: "unknown layout", file: "14", opts: as("list"), refusal: `--input-format "list" is unknown`},
	})
}
