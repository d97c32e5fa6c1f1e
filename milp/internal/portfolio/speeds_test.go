package portfolio

import (
	"math/rand/v2"
	"testing"

	"github.com/robsched/robsched/internal/testkit/oracle"
)

// The deviations are so large that the volume bound is a quarter short.
func TestManyDistinctSpeedsEndWithinAGapThatIsCertified(t *testing.T) {
	for _, c := range []struct {
		jobs, machines, gamma int
		scale                 int64
		gap                   float64
	}{
		{4000, 800, 2, 1, 0.015},     // by ladders
		{20_000, 1000, 8, 1, 0.015},  // the same, where they are more sensitive
		{30_000, 1000, 15, 1, 0.008}, // where the first ladder has far too few long jobs
		{30_000, 3000, 2, 500, 0.01}, // with too many pairs for a rate for each type
		{600, 200, 1, 1, 0.005},      // by one smoothed knapsack
		{600, 200, 1, 500, 0.009},    // the same, in a coarse model
		{3000, 1500, 1, 10, 0.01},    // the same, with too many pairs for a tree
	} {
		r, speeds, jobs := rand.New(rand.NewPCG(1, 1)), make([]int64, c.machines), make([][2]int64, c.jobs)
		for i := range speeds {
			speeds[i] = 500 + r.Int64N(1000)
		}
		for job := range jobs {
			jobs[job] = [2]int64{10*c.scale + r.Int64N(90*c.scale), r.Int64N(100 * c.scale)}
		}
		requireCertifiedGap(t, oracle.Uniform(c.gamma, speeds, jobs...), c.gap, c)
	}
}

// The bound from shares is a tenth short here, and there are 20 million pairs of a job and a speed.
func TestAThousandSpeedsWithOneOrTwoJobsEachGetTheBoundOfConfigurations(t *testing.T) {
	r, speeds, jobs := rand.New(rand.NewPCG(1, 1)), make([]int64, 13_000), make([][2]int64, 20_000)
	for i := range speeds {
		speeds[i] = 500 + r.Int64N(1000)
	}
	for job := range jobs {
		jobs[job] = [2]int64{80 + r.Int64N(20), 20 + r.Int64N(20)}
	}
	requireCertifiedGap(t, oracle.Uniform(3, speeds, jobs...), 0.03, "narrow")
}
