package simulate_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/simulate"
)

// exhaust is an algorithm that tries every schedule, and keeps the first best one.
func exhaust(_ context.Context, in *robsched.Instance, _ robsched.Options) (best *robsched.Result, _ error) {
	for code := range int(math.Pow(float64(in.Machines()), float64(in.Jobs()))) {
		s := make(robsched.Schedule, in.Jobs())
		for job := range s {
			s[job], code = code%in.Machines(), code/in.Machines()
		}
		if e, err := in.Evaluate(s); err == nil && (best == nil || e.Makespan.Cmp(best.Makespan) < 0) {
			best = &robsched.Result{Schedule: s, Makespan: e.Makespan, LowerBound: e.Makespan, BoundProof: robsched.ProofExact, Guarantee: 1}
		}
	}
	return best, nil
}

// takingTurns has two jobs of which one overruns in each run, and two steady ones.
func takingTurns(t *testing.T) (*robsched.Instance, robsched.History) {
	steady := slices.Repeat([]float64{6}, 10)
	return identical(t, 0, 2, [2]int64{5, 8}, [2]int64{5, 8}, [2]int64{6}, [2]int64{6}),
		ownSeries(true, slices.Repeat([]float64{1, 9}, 5), slices.Repeat([]float64{9, 1}, 5), steady, steady)
}

func TestRecommendsAGammaThatHelps(t *testing.T) {
	in, h := takingTurns(t)
	choice, err := simulate.ChooseGamma(t.Context(), exhaust, in, h, []int{2, 1}, simulate.ChoiceOptions{AsSolved: true})
	require.NoError(t, err)
	require.Len(t, choice.Candidates, 3)
	require.Equal(t, 1, choice.Recommended.Gamma)
	require.Equal(t, slices.Repeat([]float64{12}, 10), choice.Recommended.Outcome.Ends)
	require.Equal(t, []float64{15, 15}, []float64{choice.Candidates[0].Outcome.Mean(), choice.Baseline.Mean()})
}

func TestSlackAdmitsAPlanThatSimulatesBetter(t *testing.T) {
	in, h := takingTurns(t)
	for slack, want := range map[float64][2]float64{0.05: {11, 15}, 0.1: {12, 12}} {
		choice, err := simulate.ChooseGamma(t.Context(), exhaust, in, h, []int{0}, simulate.ChoiceOptions{Slack: slack})
		require.NoError(t, err)
		require.Equal(t, want, [2]float64{choice.Recommended.Result.Makespan.Float64(), choice.Recommended.Outcome.Mean()})
	}
}

// No move or swap leads from the solver's plan to the better one, and longest-first takes 25.
func TestLongestFirstIsEvenedOutToAnOptimalPlan(t *testing.T) {
	in := identical(t, 0, 2, [][2]int64{{12}, {12}, {7}, {5}, {5}, {4}, {3}}...)
	h := ownSeries(true, []float64{6, 18}, []float64{6, 18}, []float64{7, 7}, []float64{5, 5}, []float64{5, 5}, []float64{4, 4}, []float64{3, 3})
	together := func(_ context.Context, in *robsched.Instance, _ robsched.Options) (*robsched.Result, error) {
		schedule := robsched.Schedule{0, 0, 1, 1, 1, 1, 1}
		e, err := in.Evaluate(schedule)
		return &robsched.Result{Schedule: schedule, Makespan: e.Makespan}, err
	}
	choice, err := simulate.ChooseGamma(t.Context(), together, in, h, nil, simulate.ChoiceOptions{})
	require.NoError(t, err)
	plan := choice.Recommended.Result
	require.Equal(t, "24", plan.Makespan.String())
	require.NotEqual(t, plan.Schedule[0], plan.Schedule[1])
}

func TestRecommendsZeroWhereAllJobsSlowDownTogether(t *testing.T) {
	var jobs [][2]int64
	var durations [][]float64
	for _, size := range []float64{3, 4, 5, 6, 8} {
		jobs, durations = append(jobs, [2]int64{int64(2 * size), int64(2 * size)}), append(durations, []float64{size, 3 * size, 2 * size})
	}
	choice, err := simulate.ChooseGamma(t.Context(), exhaust, identical(t, 0, 2, jobs...), ownSeries(true, durations...), []int{1, 2}, simulate.ChoiceOptions{})
	require.NoError(t, err)
	require.Equal(t, []int{0, 3}, []int{choice.Recommended.Gamma, choice.Folds})
	require.Equal(t, []float64{13, 26, 39}, choice.Recommended.Outcome.Ends)
}

// One job's durations tell, by their mean, which of them a plan was made from.
func TestNoPlanSeesWhatItIsJudgedOn(t *testing.T) {
	durations := []float64{100, 200, 400, 800, 1600}
	for _, runs := range []bool{true, false} {
		var nominals []float64
		spy := func(ctx context.Context, in *robsched.Instance, opts robsched.Options) (*robsched.Result, error) {
			nominals = append(nominals, in.Time(0, in.Nominal(0, 0)).Float64())
			return exhaust(ctx, in, opts)
		}
		choice, err := simulate.ChooseGamma(t.Context(), spy, identical(t, 0, 1, [2]int64{620, 1220}), ownSeries(runs, durations), nil,
			simulate.ChoiceOptions{Options: simulate.Options{Draws: 5}})
		require.NoError(t, err)
		require.ElementsMatch(t, []float64{620, 750, 725, 675, 575, 375}, nominals)
		require.Equal(t, durations, choice.Recommended.Outcome.Ends)
	}
}

func TestPlansStayValidAndWithinTheSlack(t *testing.T) {
	changed := 0
	for seed := range uint64(40) {
		r := rand.New(rand.NewPCG(seed, 1))
		spec, pools := robsched.Spec{Machines: []robsched.Machine{{}, {}, {Speed: whole(1 + r.Int64N(2))}}}, make([][]float64, 5)
		for job := range pools {
			nominal := slices.Repeat([]int64{1 + r.Int64N(20)}, 3)
			if r.IntN(4) == 0 {
				nominal[r.IntN(3)] = robsched.Forbidden
			}
			spec.Jobs = append(spec.Jobs, robsched.Job{Nominal: nominal, Deviation: []int64{r.Int64N(20)}})
			pools[job] = []float64{30 * r.Float64(), 30 * r.Float64()}
		}
		in, err := robsched.New(spec)
		require.NoError(t, err)
		percent := 20 * r.Int64N(2)
		choice, err := simulate.ChooseGamma(t.Context(), exhaust, in, ownSeries(true, pools...), []int{1, 2}, simulate.ChoiceOptions{Slack: float64(percent) / 100})
		require.NoError(t, err)
		for _, c := range choice.Candidates {
			in, _ := in.WithGamma(c.Gamma)
			e, err := in.Evaluate(c.Result.Schedule)
			require.NoError(t, err)
			require.Zero(t, e.Makespan.Cmp(c.Result.Makespan))
			best, _ := exhaust(t.Context(), in, robsched.Options{})
			require.Zero(t, best.Makespan.Cmp(c.Result.LowerBound))
			require.LessOrEqual(t, e.Makespan.Float64()*100, best.Makespan.Float64()*float64(100+percent))
			if !c.Result.Optimal() {
				require.Zero(t, c.Result.Guarantee)
				changed++
			}
		}
	}
	require.Positive(t, changed)
}

func TestChooseGammaKeepsWhatWasSolved(t *testing.T) {
	in, h := takingTurns(t)
	broken := errors.New("broken")
	choice, err := simulate.ChooseGamma(t.Context(), func(ctx context.Context, in *robsched.Instance, opts robsched.Options) (*robsched.Result, error) {
		if in.Gamma() > 0 {
			return nil, broken
		}
		return exhaust(ctx, in, opts)
	}, in, h, []int{1}, simulate.ChoiceOptions{})
	require.ErrorIs(t, err, broken)
	require.Len(t, choice.Candidates, 1)
	require.Nil(t, choice.Recommended)
}
