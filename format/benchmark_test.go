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
