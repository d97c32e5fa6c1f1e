package approx_test

import (
	"context"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/approx"
	"github.com/robsched/robsched/gen"
	"github.com/robsched/robsched/internal/testkit/oracle"
	"github.com/robsched/robsched/internal/testkit/ratiotest"
)

func checkLST(t *testing.T, cases []ratiotest.Case) {
	t.Helper()
	for _, c := range cases {
		result, err := approx.LST(t.Context(), c.Instance, robsched.Options{})
		require.NoError(t, err, c.Name)
		c.Check(t, result, float64(2+min(c.Instance.Gamma(), 1)))
		require.Equal(t, robsched.ProofExact, result.BoundProof, c.Name)
	}
}

func TestLSTOnSeededInstances(t *testing.T)    { checkLST(t, ratiotest.Seeded(150)) }
func TestLSTOnCertifiedInstances(t *testing.T) { checkLST(t, ratiotest.Certified(t)) }

func TestLenstraShmoysTardosHasRatioTwo(t *testing.T) {
	for _, c := range ratiotest.Seeded(60) {
		c = c.Classical(t)
		result, err := approx.LenstraShmoysTardos(t.Context(), c.Instance, robsched.Options{})
		require.NoError(t, err, c.Name)
		c.Check(t, result, 2)
	}
}

// Each of m machines is the best one for m-1 short jobs, and one job is as long
// as m of them. The LP spreads the long job evenly, and the rounding then puts
// it on top of m-1 short ones. It is better to give it a machine of its own.
func TestTheRoundingComesCloseToRatioTwo(t *testing.T) {
	const short = 1000
	for _, m := range []int{2, 5, 20} {
		spec := robsched.Spec{Machines: make([]robsched.Machine, m), Jobs: []robsched.Job{{Nominal: []int64{int64(m) * short}}}}
		better := robsched.Schedule{0}
		for home := range m {
			times := slices.Repeat([]int64{short + 1}, m)
			times[home] = short
			for i := range m - 1 {
				spec.Jobs = append(spec.Jobs, robsched.Job{Nominal: times})
				if home == 0 {
					better = append(better, i+1)
				} else {
					better = append(better, home)
				}
			}
		}
		in := oracle.Must(spec)
		e, err := in.Evaluate(better)
		require.NoError(t, err)
		require.Equal(t, robsched.NewTime(int64(m)*short+1, 1).String(), e.Makespan.String())

		result, err := approx.LenstraShmoysTardos(t.Context(), in, robsched.Options{})
		require.NoError(t, err)
		require.Equal(t, robsched.NewTime(int64(2*m-1)*short, 1).String(), result.Makespan.String())
	}
}

func TestLSTStoppedAfterItsFirstScheduleHasNoGuarantee(t *testing.T) {
	in, err := gen.New(gen.Config{Kind: robsched.Unrelated, Jobs: 60, Machines: 6, Gamma: 2, Seed: 1})
	require.NoError(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var first robsched.Time
	result, err := approx.LST(ctx, in, robsched.Options{Progress: func(p robsched.Progress) {
		first = p.Makespan
		cancel()
	}})
	require.NoError(t, err)
	require.Zero(t, result.Guarantee)
	require.LessOrEqual(t, result.Makespan.Cmp(first), 0)
}

func TestLSTRefusals(t *testing.T) {
	_, err := approx.LenstraShmoysTardos(t.Context(), oracle.Identical(1, 2, [2]int64{1, 1}), robsched.Options{})
	require.ErrorIs(t, err, robsched.ErrUnsupported)
	require.ErrorContains(t, err, "use lst")

	_, err = approx.LST(t.Context(), oracle.Identical(1, 2001, slices.Repeat([][2]int64{{1, 1}}, 2000)...), robsched.Options{})
	require.ErrorIs(t, err, robsched.ErrUnsupported)
	require.ErrorContains(t, err, "would not fit in memory")
}

func TestLSTWithoutHiGHS(t *testing.T) {
	ratiotest.WithoutHiGHS(t, approx.LST, approx.LenstraShmoysTardos)
}
