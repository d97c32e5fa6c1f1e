package portfolio

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/gen"
	"github.com/robsched/robsched/internal/incumbent"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/internal/testkit/oracle"
	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/branching"
	"github.com/robsched/robsched/verify"
)

// withGamma is a small instance for the pivot tree, which needs overruns.
func withGamma(t *testing.T, seed uint64) *robsched.Instance {
	t.Helper()
	in, err := small(t, seed).WithGamma(1 + int(seed/2%3))
	require.NoError(t, err)
	return in
}

// checkedBound returns what the certificate proves, which must be the result's bound.
func checkedBound(t *testing.T, in *robsched.Instance, result *robsched.Result, certificate *verify.Certificate, seed uint64) robsched.Time {
	t.Helper()
	bound, err := certificate.Check(t.Context(), in)
	require.NoError(t, err, "seed %d", seed)
	require.Equal(t, result.LowerBound.String(), bound.String(), "seed %d", seed)
	return bound
}

func TestPivotTreesAreCertified(t *testing.T) {
	rules := map[string]int{}
	for seed := range uint64(600) {
		in := withGamma(t, seed)
		result, certificate := alone(t, in, 2e7, (*solver).splitPivots)
		require.LessOrEqual(t, checkedBound(t, in, result, certificate, seed).Cmp(oracle.Optimum(in)), 0, "seed %d", seed)
		for _, step := range certificate.Steps {
			rules[step.Rule]++
		}
	}
	require.Greater(t, rules["ranges"], 300)
	require.Greater(t, rules["pivot"], 40)
}

func TestSearchedLeavesGiveTheOptimum(t *testing.T) {
	searched := 0
	for seed := range uint64(600) {
		in := withGamma(t, seed)
		result, certificate := alone(t, in, 2e8, func(s *solver, meter *workshare.Meter, _ uint64) {
			bound, makespan := s.holder.Bracket()
			tree := branching.NewPivotTree(meter, s.problem, bound, makespan, s.pricing.Costs)
			if tree == nil {
				return
			}
			w := branching.NewGrower(tree, meter)
			w.Thresholds, w.Found = func([]int64) {}, s.offer
			for w.Grow(makespan) {
				_, makespan = s.holder.Bracket()
				own, _, _ := tree.State()
				s.raiseByPivots(tree, own)
			}
		})
		require.LessOrEqual(t, checkedBound(t, in, result, certificate, seed).Cmp(oracle.Optimum(in)), 0, "seed %d", seed)
		if result.Gap() == 0 && slices.ContainsFunc(certificate.Steps, func(s verify.Step) bool { return s.Rule == "weights" }) {
			searched++
		}
	}
	require.Greater(t, searched, 100)
}

// withCopies replaces some jobs by copies of others. On unrelated machines, some of those differ on one machine.
func withCopies(in *robsched.Instance, seed uint64) *robsched.Instance {
	spec, r := in.Spec(), rand.New(rand.NewPCG(seed, 13))
	for i := 1; i < len(spec.Jobs); i++ {
		if job, other := &spec.Jobs[i], spec.Jobs[r.IntN(i)]; r.IntN(2) == 0 {
			job.Nominal, job.Deviation = slices.Clone(other.Nominal), slices.Clone(other.Deviation)
			if last := len(job.Nominal) - 1; last > 0 && job.Nominal[last] > 0 && r.IntN(2) == 0 {
				job.Nominal[last] /= 2
			}
		}
	}
	return oracle.Must(spec)
}

func TestEqualJobsShareAWeight(t *testing.T) {
	pairs := 0
	for seed := range uint64(400) {
		in, err := lumpy(t, seed, 10).WithGamma(1 + int(seed/6%3))
		require.NoError(t, err)
		in = withCopies(in, seed)
		result, certificate := alone(t, in, 2e7, (*solver).splitPivots)
		require.LessOrEqual(t, checkedBound(t, in, result, certificate, seed).Cmp(oracle.Optimum(in)), 0, "seed %d", seed)
		jobs := in.Spec().Jobs
		for _, step := range certificate.Steps {
			for j := 0; step.Rule == "ranges" && j < len(jobs); j++ {
				for k := range j {
					if slices.Equal(jobs[j].Nominal, jobs[k].Nominal) && slices.Equal(jobs[j].Deviation, jobs[k].Deviation) {
						require.Equal(t, step.Weights[j], step.Weights[k], "seed %d", seed)
						pairs++
					}
				}
			}
		}
	}
	require.Greater(t, pairs, 1000)
}

// The makespan falls while the workers are in their leaves.
func TestASharedPivotTreeIsCertified(t *testing.T) {
	splits := 0
	for seed := range uint64(6) {
		in, err := gen.New(gen.Config{Family: gen.Independent, Kind: oracle.Kinds[seed%3], Jobs: 200, Machines: 5, Gamma: 12, Seed: seed})
		require.NoError(t, err)
		ctx, h, err := incumbent.BeginMetered(t.Context(), "test", in, robsched.Options{WorkLimit: 4e8})
		require.NoError(t, err)
		h.StopAtGap()
		s := begin(ctx, h, problem.New(in), seed, true)
		grow := func(m *workshare.Meter) { s.growPivots(m, 0) }
		cores := 1 + 3*int(seed%2)
		workshare.Run(ctx, cores, func(m *workshare.Meter) { s.splitPivots(m, 0) }, grow, grow, func(m *workshare.Meter) { s.searchThresholds(m, 0) })
		result, certificate := outcome(t, h)
		h.Close()
		checkedBound(t, in, result, certificate, seed)
		if cores == 1 { // only these runs repeat
			splits += len(certificate.Steps) / 2
		}
	}
	require.Greater(t, splits, 30)
}

// The prover starts again from any weights that it is given.
func TestAWaitingWorkerGivesTheProverNoWeights(t *testing.T) {
	in, err := gen.New(gen.Config{Family: gen.Independent, Kind: robsched.Unrelated, Jobs: 400, Machines: 10, Gamma: 5, Seed: 1})
	require.NoError(t, err)
	ctx, h, err := incumbent.BeginMetered(t.Context(), "test", in, robsched.Options{WorkLimit: 1e8})
	require.NoError(t, err)
	defer h.Close()
	s := begin(ctx, h, problem.New(in), 0, true)
	var given [][]float64
	workshare.Run(ctx, 1, func(m *workshare.Meter) { s.splitPivots(m, 0) }, func(m *workshare.Meter) { s.growPivots(m, 0) }, func(m *workshare.Meter) {
		for m.Spend(10_000) {
			if weights := s.weights.Swap(nil); weights != nil {
				given = append(given, *weights)
			}
		}
	})
	require.NotEmpty(t, given)
	require.Len(t, slices.CompactFunc(slices.Clone(given), slices.Equal), len(given))
}
