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

func TestLSTComesCloseToItsRatio(t *testing.T) {
	for _, machines := range []int{3, 6, 21} {
		for gamma := range 4 {
			reached := ratiotest.Reached(t, approx.LST, robsched.Options{}, gen.Config{Family: gen.TightLST, Machines: machines, Gamma: gamma})
			require.InDelta(t, float64(2+min(gamma, 1))-1/float64(machines-1), reached, 0.003, "%d machines, gamma %d", machines, gamma)
		}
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
