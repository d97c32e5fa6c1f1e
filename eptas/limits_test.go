package eptas_test

import (
	"context"
	"math/rand/v2"
	"regexp"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/eptas"
	"github.com/robsched/robsched/internal/testkit/oracle"
	"github.com/robsched/robsched/internal/testkit/ratiotest"
)

var schemes = []robsched.Algorithm{eptas.Reduction, eptas.PTAS, eptas.Outline, eptas.Solve}

// crowded has three jobs a machine, so that every job is big.
func crowded(machines int) *robsched.Instance {
	r := rand.New(rand.NewPCG(1, 1))
	jobs := make([][2]int64, 3*machines)
	for i := range jobs {
		jobs[i] = [2]int64{r.Int64N(1e9), r.Int64N(1e9)}
	}
	return oracle.Identical(1, machines, jobs...)
}

func TestTheWrongMachinesAreRefusedWithAdvice(t *testing.T) {
	uniform := oracle.Uniform(1, []int64{1, 2}, [2]int64{3, 4})
	unrelated := oracle.Must(robsched.Spec{Machines: make([]robsched.Machine, 2), Jobs: []robsched.Job{
		{Nominal: []int64{1, 2}}, {Nominal: []int64{2, 1}},
	}})
	for _, test := range []struct {
		algorithm robsched.Algorithm
		in        *robsched.Instance
		message   string
	}{
		{eptas.PTAS, uniform, "ptas needs identical machines, and these are uniform; use eptas or reduction"},
		{eptas.Outline, unrelated, "eptas-outline needs identical machines, and these are unrelated; use lst"},
		{eptas.Reduction, unrelated, "reduction needs identical or uniform machines, and these are unrelated; use lst"},
		{eptas.FewTypes, uniform, "set gamma to 0, or use eptas"},
	} {
		_, err := test.algorithm(t.Context(), test.in, robsched.Options{})
		require.ErrorIs(t, err, robsched.ErrUnsupported)
		require.ErrorContains(t, err, test.message)
	}
}

func TestAModelTooLargeIsRefusedWithAnEpsilonThatFits(t *testing.T) {
	in := crowded(40)
	_, err := eptas.Solve(t.Context(), in, robsched.Options{Epsilon: 0.001})
	require.ErrorIs(t, err, robsched.ErrUnsupported)
	advice := regexp.MustCompile(`at epsilon 0.001 would not fit in memory; epsilon ([0-9.]+) would$`).FindStringSubmatch(err.Error())
	require.Len(t, advice, 2, "%v", err)
	epsilon, err := strconv.ParseFloat(advice[1], 64)
	require.NoError(t, err)

	_, err = eptas.Solve(t.Context(), in, robsched.Options{Epsilon: epsilon, TimeLimit: time.Second})
	require.NoError(t, err)
}

func TestShortCutsMayAnswerWhereTheFullModelWouldNotFit(t *testing.T) {
	spec := crowded(70).Spec()
	spec.Machines = spec.Machines[:20]
	in := oracle.Must(spec)
	opts := robsched.Options{Epsilon: 0.1, AsWritten: true, TimeLimit: time.Minute}
	_, err := eptas.PTAS(t.Context(), in, opts)
	require.ErrorContains(t, err, "would not fit in memory")

	opts.AsWritten = false
	result, err := eptas.PTAS(t.Context(), in, opts)
	require.NoError(t, err)
	require.InDelta(t, 1.1, result.Guarantee, 1e-12)
}

func TestAStoppedSchemeHasAScheduleAndNoGuarantee(t *testing.T) {
	in := crowded(30)
	for _, scheme := range schemes {
		result, err := scheme(t.Context(), in, robsched.Options{Epsilon: 0.1, TimeLimit: time.Nanosecond})
		require.NoError(t, err)
		e, err := in.Evaluate(result.Schedule)
		require.NoError(t, err)
		require.Positive(t, e.Makespan.Cmp(result.LowerBound))
		require.Zero(t, result.Guarantee)
	}

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var first robsched.Time
	result, err := eptas.Reduction(ctx, in, robsched.Options{Progress: func(p robsched.Progress) {
		first = p.Makespan
		cancel()
	}})
	require.NoError(t, err)
	require.Zero(t, result.Guarantee)
	require.LessOrEqual(t, result.Makespan.Cmp(first), 0)
}

func TestFitCapacitiesNamesWhatIsWrong(t *testing.T) {
	in := oracle.Identical(0, 2, [2]int64{3, 0})
	five := robsched.NewTime(5, 1)
	_, err := eptas.FitCapacities(t.Context(), in, []robsched.Time{five}, robsched.Options{})
	require.ErrorIs(t, err, robsched.ErrUnsupported)
	require.ErrorContains(t, err, "1 capacities for 2 machines")
	_, err = eptas.FitCapacities(t.Context(), in, []robsched.Time{five, robsched.NewTime(-1, 2)}, robsched.Options{})
	require.ErrorContains(t, err, `machine "m2": the capacity -1/2 is negative`)

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = eptas.FitCapacities(ctx, in, []robsched.Time{five, five}, robsched.Options{})
	require.ErrorIs(t, err, context.Canceled)
}

func TestWithoutHiGHS(t *testing.T) { ratiotest.WithoutHiGHS(t, append(schemes, eptas.FewTypes)...) }
