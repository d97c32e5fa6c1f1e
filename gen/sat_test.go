package gen_test

import (
	"bytes"
	"compress/gzip"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/gen"
	"github.com/robsched/robsched/internal/testkit/oracle"
)

func satisfies(f gen.Formula, values []bool) bool {
	holds := func(literal int) bool { return values[max(literal, -literal)-1] == (literal > 0) }
	return !slices.ContainsFunc(f.Clauses, func(clause []int) bool { return !slices.ContainsFunc(clause, holds) })
}

// eachSchedule visits every schedule that keeps to the allowed machines.
func eachSchedule(in *robsched.Instance, partial robsched.Schedule, visit func(robsched.Schedule)) {
	if len(partial) == in.Jobs() {
		visit(partial)
		return
	}
	for machine := range in.Machines() {
		if in.Allowed(machine, len(partial)) {
			eachSchedule(in, append(partial, machine), visit)
		}
	}
}

func TestOptimumDecidesSatisfiability(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	optima := map[string]int{}
	for range 100 {
		f := gen.Formula{Variables: 3, Clauses: make([][]int, 5)}
		for i := range f.Clauses {
			for range 1 + r.IntN(3)*r.IntN(2) {
				f.Clauses[i] = append(f.Clauses[i], (1+r.IntN(3))*(1-2*r.IntN(2)))
			}
		}
		want := "2"
		for bits := range 8 {
			if satisfies(f, []bool{bits&1 > 0, bits&2 > 0, bits&4 > 0}) {
				want = "1"
			}
		}
		in, err := f.Instance()
		require.NoError(t, err)
		require.Equal(t, want, oracle.Optimum(in).String(), f)
		optima[want]++

		found := false
		eachSchedule(in, nil, func(s robsched.Schedule) {
			if values, err := f.Assignment(s); err == nil {
				require.True(t, satisfies(f, values), f)
				found = true
			}
		})
		require.Equal(t, want == "1", found, f)
	}
	assert.Greater(t, min(optima["1"], optima["2"]), 20)
}

var dimacsForms = []string{
	"p cnf 3 2\n1 -2 3 0\n-1 2 0\n",
	"c SATLIB's layout\nc\np cnf 3  2 \n 1 -2 3 0\n-1 2 0\n%\n0\n\n",
	"\ufeffp cnf 3 2\r\n1 -2\r\nc between\r\n3 0 -1\t2 0",
	"c old Mac\rp cnf 3 2\r1 -2 3 0\r-1 2 0\r",
}

func TestReadDIMACS(t *testing.T) {
	for _, text := range dimacsForms {
		f, err := gen.ReadDIMACS(strings.NewReader(text))
		require.NoError(t, err, text)
		assert.Equal(t, gen.Formula{Variables: 3, Clauses: [][]int{{1, -2, 3}, {-1, 2}}}, f)
	}
	for text, want := range map[string]string{
		"":                             "no header",
		"1 2 0":                        "line 1: expected the header",
		"p cnf 2 -1":                   "line 1: expected the header",
		"p cnf 0 0":                    "at least one variable",
		"p cnf 1000000000 1":           "limit",
		"p cnf 1 1000000000":           "limit",
		"p cnf 3000 1":                 "limit",
		"p cnf 2 2\n1 2 0":             "after 1 of 2 clauses",
		"p cnf 2 1\n1 2":               "cut off",
		"p cnf 2 1\n1 0\n2 0":          "line 3: there are more clauses",
		"p cnf 2 1\n\n1 -3 0":          "line 3: the literal -3",
		"p cnf 2 1\n1 x 0":             `line 2: "x" is not a literal`,
		"\x1f\x8b\x08":                 "gzip file is damaged",
		"p cnf 2 1\np cnf 2 1\n1 2 0 ": `line 2: "p" is not a literal`,
	} {
		_, err := gen.ReadDIMACS(strings.NewReader(text))
		assert.ErrorContains(t, err, want, text)
	}
}

func TestEmptyClausesInAPackedFile(t *testing.T) {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := w.Write([]byte("p cnf 2 4\n1 0\n0\n-1 2 0 0\n"))
	require.NoError(t, err)
	require.NoError(t, w.Close())
	formula, err := gen.ReadDIMACS(&packed)
	require.NoError(t, err)
	require.Equal(t, [][]int{{1}, nil, {-1, 2}, nil}, formula.Clauses)
	in, err := formula.Instance()
	require.NoError(t, err)
	require.Equal(t, "2", oracle.Optimum(in).String())
}

func TestHandBuiltFormulasAreChecked(t *testing.T) {
	for want, clause := range map[string][]int{"literal 0": {0}, "literal -2": {1, -2}} {
		_, err := gen.Formula{Variables: 1, Clauses: [][]int{clause}}.Instance()
		assert.ErrorContains(t, err, want)
	}
}

func FuzzReadDIMACS(f *testing.F) {
	for _, text := range dimacsForms {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		formula, err := gen.ReadDIMACS(strings.NewReader(text))
		if err != nil || formula.Variables > 50 {
			return
		}
		in, err := formula.Instance()
		require.NoError(t, err)
		require.Equal(t, formula.Variables+len(formula.Clauses), in.Jobs())
	})
}
