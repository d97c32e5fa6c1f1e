package milp_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/gen"
	"github.com/robsched/robsched/internal/testkit/oracle"
)

// requireCertifiedGap solves an instance that is too large for brute force, so the checker is the oracle of the bound.
func requireCertifiedGap(t *testing.T, in *robsched.Instance, gap float64, name any) {
	t.Helper()
	result, _ := certified(t, in, robsched.Options{WorkLimit: 3e9, Gap: gap, Threads: 1})
	require.LessOrEqual(t, result.Gap(), gap, "%+v", name)
}

func TestEveryShapeEndsWithinAGapThatIsCertified(t *testing.T) {
	for _, c := range []struct {
		gen.Config
		gap float64
	}{
		{gen.Config{Kind: robsched.Unrelated, Family: gen.Correlated, Jobs: 300, Machines: 6, Gamma: 10, Seed: 1}, 0},
		{gen.Config{Kind: robsched.Identical, Family: gen.HeavyTailed, Jobs: 1000, Machines: 6, Gamma: 15}, 0.003},
		{gen.Config{Kind: robsched.Uniform, Family: gen.Narrow, Jobs: 1000, Machines: 6, Gamma: 15}, 0.003},
		{gen.Config{Kind: robsched.Unrelated, Family: gen.Narrow, Jobs: 600, Machines: 5, Gamma: 15}, 0.005},
		{gen.Config{Kind: robsched.Unrelated, Family: gen.Restricted, Jobs: 600, Machines: 6, Gamma: 10}, 0.01},
		{gen.Config{Kind: robsched.Identical, Family: gen.Independent, Jobs: 600, Machines: 150, Gamma: 2}, 0.02},
		{gen.Config{Kind: robsched.Identical, Family: gen.Narrow, Jobs: 10_000, Machines: 3000, Gamma: 2}, 0.02},
		{gen.Config{Kind: robsched.Unrelated, Family: gen.Correlated, Jobs: 400, Machines: 100, Gamma: 2}, 0.01},
		{gen.Config{Kind: robsched.Unrelated, Family: gen.Restricted, Jobs: 600, Machines: 40, Gamma: 6}, 0.015},
		{gen.Config{Kind: robsched.Uniform, Family: gen.Narrow, Jobs: 50_000, Machines: 500, Gamma: 15}, 0.003},
	} {
		in, err := gen.New(c.Config)
		require.NoError(t, err)
		requireCertifiedGap(t, in, c.gap, c)
	}
}

// The deviations are so large that the volume bound is a quarter short.
func TestManyDistinctSpeedsEndWithinAGapThatIsCertified(t *testing.T) {
	for _, c := range []struct {
		jobs, machines, gamma int
		scale                 int64
		gap                   float64
	}{
		{4000, 800, 2, 1, 0.015},     // by sorted fills
		{20_000, 1000, 8, 1, 0.015},  // the same, where they are more sensitive
		{30_000, 1000, 15, 1, 0.008}, // where the first sorted fill has far too few long jobs
		{30_000, 3000, 2, 500, 0.01}, // with too many pairs for a rate for each type
		{600, 200, 1, 1, 0.005},      // by one smoothed knapsack
		{600, 200, 1, 500, 0.009},    // the same, in a coarse model
		{3000, 1500, 1, 10, 0.012},   // the same, with too many pairs for a tree
	} {
		draw := func(r *rand.Rand) [2]int64 {
			return [2]int64{10*c.scale + r.Int64N(90*c.scale), r.Int64N(100 * c.scale)}
		}
		requireCertifiedGap(t, manySpeeds(c.jobs, c.machines, c.gamma, draw), c.gap, c)
	}
}

// The volume bound is a tenth short here, and there are 20 million pairs of a job and a speed.
func TestAThousandSpeedsWithOneOrTwoJobsEachGetTheBoundOfConfigurations(t *testing.T) {
	draw := func(r *rand.Rand) [2]int64 { return [2]int64{80 + r.Int64N(20), 20 + r.Int64N(20)} }
	requireCertifiedGap(t, manySpeeds(20_000, 13_000, 3, draw), 0.03, "narrow")
}

// All nominal times together fit one machine, so a knapsack that lets the overruns go free has the price 0.
func TestJobsThatAreMostlyRiskEndWithinAGapThatIsCertified(t *testing.T) {
	r, jobs := rand.New(rand.NewPCG(2, 2)), make([][2]int64, 700)
	for job := range jobs {
		jobs[job] = [2]int64{r.Int64N(60), 1 + r.Int64N(1200)}
	}
	requireCertifiedGap(t, oracle.Uniform(80, []int64{4, 1, 1, 1, 1, 1, 1}, jobs...), 0.002, "one fast machine")
	requireCertifiedGap(t, oracle.Identical(70, 4, jobs...), 0.002, "identical")
}

// Test durations are heavy-tailed. A perfect split that gathers the long ones on a few machines would be as optimal.
func TestAnOptimumOfManyJobsKeepsTheLongOnesWhereLongestFirstHasThem(t *testing.T) {
	const machines, long = 12, 900
	for seed := range uint64(6) {
		r, jobs := rand.New(rand.NewPCG(seed, 15)), make([][2]int64, 1500)
		for job := range jobs {
			jobs[job][0] = int64([]float64{1e3, 1e8}[seed%2] * (0.05 + math.Exp(1.5*r.NormFloat64())))
		}
		slices.SortFunc(jobs, func(a, b [2]int64) int { return cmp.Compare(b[0], a[0]) })
		result, _ := certified(t, oracle.Identical(0, machines, jobs...), robsched.Options{Threads: 1})
		require.True(t, result.Optimal())
		loads := make([]int64, machines)
		for job := range long {
			lightest := slices.Index(loads, slices.Min(loads))
			loads[lightest] += jobs[job][0]
			require.Equal(t, lightest, result.Schedule[job], "seed %d, job %d", seed, job)
		}
	}
}
