package portfolio

import (
	"math/rand/v2"
	"testing"

	"github.com/robsched/robsched"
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
		draw := func(r *rand.Rand) [2]int64 {
			return [2]int64{10*c.scale + r.Int64N(90*c.scale), r.Int64N(100 * c.scale)}
		}
		requireCertifiedGap(t, manySpeeds(c.jobs, c.machines, c.gamma, draw), c.gap, c)
	}
}

// The bound from shares is a tenth short here, and there are 20 million pairs of a job and a speed.
func TestAThousandSpeedsWithOneOrTwoJobsEachGetTheBoundOfConfigurations(t *testing.T) {
	draw := func(r *rand.Rand) [2]int64 { return [2]int64{80 + r.Int64N(20), 20 + r.Int64N(20)} }
	requireCertifiedGap(t, manySpeeds(20_000, 13_000, 3, draw), 0.03, "narrow")
}

// manySpeeds returns an instance with up to a thousand distinct speeds. draw gives a job's time and deviation.
func manySpeeds(jobs, machines, gamma int, draw func(*rand.Rand) [2]int64) *robsched.Instance {
	r, speeds, times := rand.New(rand.NewPCG(1, 1)), make([]int64, machines), make([][2]int64, jobs)
	for i := range speeds {
		speeds[i] = 500 + r.Int64N(1000)
	}
	for job := range times {
		times[job] = draw(r)
	}
	return oracle.Uniform(gamma, speeds, times...)
}
