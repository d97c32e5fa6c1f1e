package format_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/format"
)

// describe spells out an instance as a user sees it: gamma, the machines, then
// each job's "nominal+deviation", once if it is the same on every machine.
func describe(in *robsched.Instance) string {
	var machines []string
	for i := range in.Machines() {
		machines = append(machines, in.MachineName(i))
	}
	parts := []string{fmt.Sprintf("gamma %d on %s", in.Gamma(), strings.Join(machines, ","))}
	for j := range in.Jobs() {
		var times []string
		same := true
		for i := range in.Machines() {
			cell := "x"
			if in.Allowed(i, j) {
				cell = decimal(in.Time(i, in.Nominal(i, j))) + "+" + decimal(in.Time(i, in.Deviation(i, j)))
			}
			times = append(times, cell)
			same = same && cell == times[0]
		}
		if same {
			times = times[:1]
		}
		parts = append(parts, in.JobName(j)+" "+strings.Join(times, ","))
	}
	return strings.Join(parts, "; ")
}

func decimal(t robsched.Time) string {
	if places, exact := t.Rat().FloatPrec(); exact {
		return t.Rat().FloatString(places)
	}
	return t.String()
}

// reading is one file, and what must come of reading it.
type reading struct {
	name, file string
	opts       format.Options
	// want is the description of the instance, and refusal part of the error.
	want, refusal string
	// notice is part of the notices; if it is empty there must be none but the account of the columns.
	notice string
}

func isAccount(notice string) bool { return strings.HasPrefix(notice, "columns: ") }

func (c reading) check(t *testing.T) {
	t.Helper()
	var notices []string
	c.opts.Notice = func(s string) {
		if !isAccount(s) || isAccount(c.notice) {
			notices = append(notices, s)
		}
	}
	in, err := format.ReadInstance(strings.NewReader(c.file), c.opts)
	if c.refusal != "" {
		require.ErrorContains(t, err, c.refusal)
		require.NotContains(t, err.Error(), "\n")
		require.Empty(t, notices)
		return
	}
	require.NoError(t, err)
	require.Equal(t, c.want, describe(in))
	if c.notice == "" {
		require.Empty(t, notices)
	}
	require.Contains(t, strings.Join(notices, "\n"), c.notice)
}

func checkAll(t *testing.T, cases []reading) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, c.check)
	}
}

// checkTables reads with gamma 1 and, unless the case wants its own, two
// machines. A want of jobs alone is completed to match.
func checkTables(t *testing.T, cases []reading) {
	t.Helper()
	for i := range cases {
		c := &cases[i]
		c.opts.Gamma = new(1)
		if !strings.HasPrefix(c.want, "gamma") {
			c.opts.Machines, c.want = 2, "gamma 1 on m1,m2; "+c.want
		}
	}
	checkAll(t, cases)
}

func mustRead(t testing.TB, file string) *robsched.Instance {
	t.Helper()
	in, err := format.ReadInstance(strings.NewReader(file), format.Options{})
	require.NoError(t, err)
	return in
}

func resultOf(t testing.TB, in *robsched.Instance, s robsched.Schedule) *robsched.Result {
	t.Helper()
	cost, err := in.Evaluate(s)
	require.NoError(t, err)
	return &robsched.Result{Algorithm: "test", Schedule: s, Makespan: cost.Makespan, BoundProof: robsched.ProofExact}
}

func speeds(values ...int64) []robsched.Time {
	var list []robsched.Time
	for _, v := range values {
		list = append(list, robsched.NewTime(v, 1))
	}
	return list
}
