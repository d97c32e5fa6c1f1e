package milp_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/gen"
	"github.com/robsched/robsched/internal/testkit/oracle"
	"github.com/robsched/robsched/milp"
	"github.com/robsched/robsched/verify"
)

// alone runs one subsolver through the public entry, for the given work if that is not 0, and checks its certificate.
func alone(t *testing.T, in *robsched.Instance, work int64, name string) (*robsched.Result, *verify.Certificate) {
	t.Helper()
	return certified(t, in, robsched.Options{Subsolvers: []string{name}, WorkLimit: work, Threads: 1})
}

func branchAndPrice(t *testing.T, in *robsched.Instance) (*robsched.Result, *verify.Certificate) {
	t.Helper()
	return alone(t, in, 0, "branch-and-price")
}

// Each subsolver must be right, and must also show that it is at work: by reaching optima or, if it finds no schedules, by raising bounds.
func TestEachSubsolverAloneMeetsTheOracle(t *testing.T) {
	var cases []oracle.Case
	for seed := range uint64(90) {
		in := lumpy(t, seed, 11)
		switch seed % 5 {
		case 0:
			in = fineGrained(seed)
		case 1:
			in = small(t, seed)
		}
		cases = append(cases, oracle.Case{Instance: in})
	}
	for seed := range uint64(12) { // mostly risk
		r, jobs := rand.New(rand.NewPCG(seed, 15)), make([][2]int64, 9)
		for job := range jobs {
			jobs[job] = [2]int64{r.Int64N(5), r.Int64N(100)}
		}
		cases = append(cases, oracle.Case{Instance: oracle.Identical(2+int(seed%3), 3, jobs...)})
	}
	cases = append(cases, oracle.Awkward()...)
	optima := make([]robsched.Time, len(cases))
	for i, c := range cases {
		optima[i] = oracle.Optimum(c.Instance)
	}
	for _, name := range milp.Subsolvers() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			reached := 0
			for i, c := range cases {
				result, _ := certified(t, c.Instance, robsched.Options{Subsolvers: []string{name}, WorkLimit: 1e7, Threads: 1 + i%2, Seed: uint64(i)})
				require.LessOrEqual(t, result.LowerBound.Cmp(optima[i]), 0, "case %d", i)
				for _, s := range result.Statistics.Subsolvers {
					require.Equal(t, name, s.Name)
					if s.Schedules > 0 && result.Makespan.Cmp(optima[i]) == 0 || s.Bounds > 0 && slices.Contains([]string{"pivot-branching", "lattice-bound", "pigeonhole"}, name) {
						reached++
					}
				}
			}
			require.GreaterOrEqual(t, reached, 10)
		})
	}
}

func namesOf(result *robsched.Result) (names []string) {
	for _, s := range result.Statistics.Subsolvers {
		names = append(names, s.Name)
	}
	return names
}

func TestAnIgnoredSubsolverDoesNotRun(t *testing.T) {
	in, err := gen.New(gen.Config{Family: gen.Narrow, Kind: robsched.Identical, Jobs: 120, Machines: 15, Gamma: 4})
	require.NoError(t, err)
	opts := robsched.Options{WorkLimit: 3e7, Threads: 1}
	whole, _ := certified(t, in, opts)
	require.Greater(t, len(namesOf(whole)), 3)
	for i, name := range namesOf(whole) {
		opts.IgnoreSubsolvers = []string{name}
		result, _ := certified(t, in, opts)
		require.Equal(t, slices.Delete(namesOf(whole), i, i+1), namesOf(result))
	}
	opts.IgnoreSubsolvers = milp.Subsolvers()
	none, _ := certified(t, in, opts)
	require.Empty(t, namesOf(none))
}

func TestAnUnknownNameGetsTheList(t *testing.T) {
	in := lumpy(t, 1, 10)
	for _, opts := range []robsched.Options{{Subsolvers: []string{"simplex"}}, {IgnoreSubsolvers: []string{"diving", "simplex"}}} {
		_, err := milp.Solve(t.Context(), in, opts)
		_, errOfFewest := milp.Fewest(t.Context(), in, milp.Goal{Deadline: robsched.NewTime(1e6, 1)}, opts)
		for _, name := range append(milp.Subsolvers(), `"simplex"`) {
			require.ErrorContains(t, err, name)
			require.ErrorContains(t, errOfFewest, name)
		}
		require.ErrorIs(t, err, robsched.ErrUnsupported)
	}
}

func TestFewestEndsWhenItsSubsolversCanDoNoMore(t *testing.T) {
	in, err := gen.New(gen.Config{Family: gen.Narrow, Kind: robsched.Identical, Jobs: 60, Machines: 10, Gamma: 3})
	require.NoError(t, err)
	best, _ := certified(t, in, robsched.Options{Gap: 0.002, Threads: 1})
	packing, err := milp.Fewest(t.Context(), in, milp.Goal{Deadline: best.Makespan, AnyNumber: true}, robsched.Options{Subsolvers: []string{"depth-first"}})
	require.NoError(t, err)
	require.False(t, packing.Result.Count.Proven())
	require.Equal(t, []string{"depth-first"}, namesOf(packing.Result))
}

// With a dozen jobs on each of few machines, branch-and-price takes longer strides and anneals each node's solution.
// The oracle is a table of the loads that the first machine can have, for each pair of thresholds.
func TestATightRootGivesTheOptimum(t *testing.T) {
	byKnapsacks := 0
	for seed := range uint64(30) {
		r, gamma, jobs := rand.New(rand.NewPCG(seed, 14)), 2+int(seed%5), make([][2]int64, 26)
		for job := range jobs {
			jobs[job] = [2]int64{1 + r.Int64N(60), r.Int64N(90)}
		}
		result, certificate := branchAndPrice(t, oracle.Identical(gamma, 2, jobs...))
		require.True(t, result.Optimal())
		require.Equal(t, robsched.NewTime(optimumOfTwo(gamma, jobs), 1).String(), result.Makespan.String(), "seed %d", seed)
		if certificate.Steps[0].Rule != "shares" {
			byKnapsacks++
		}
	}
	require.Greater(t, byKnapsacks, 20)
}

func TestTreesBelowATightRootAreCertified(t *testing.T) {
	branched := 0
	for seed := range uint64(12) {
		in, err := gen.New(gen.Config{Family: gen.Independent, Kind: oracle.Kinds[seed%3], Jobs: 48, Machines: 4, Gamma: 4, Seed: seed})
		require.NoError(t, err)
		result, certificate := branchAndPrice(t, in)
		require.True(t, result.Optimal())
		branched += min(1, len(certificate.Steps)-1)
	}
	require.Greater(t, branched, 3)
}

func optimumOfTwo(gamma int, jobs [][2]int64) int64 {
	const most, never = 2000, 1 << 40
	best := int64(never)
	for _, first := range append(jobs, [2]int64{}) {
		for _, second := range append(jobs, [2]int64{}) {
			least := slices.Repeat([]int64{never}, most) // the second machine's load, by the first's
			least[int64(gamma)*first[1]] = int64(gamma) * second[1]
			for _, job := range jobs {
				here, there := job[0]+max(0, job[1]-first[1]), job[0]+max(0, job[1]-second[1])
				for load := int64(most - 1); load >= 0; load-- {
					if least[load] += there; load >= here {
						least[load] = min(least[load], least[load-here])
					}
				}
			}
			for load, other := range least {
				best = min(best, max(int64(load), other))
			}
		}
	}
	return best
}

// Branch-and-price is the oracle here, and the checker too.
func TestCutsAndEnumerationSettleMidSizeRoots(t *testing.T) {
	withCuts := 0
	for seed := range uint64(40) {
		in := lumpy(t, seed, 40)
		want, _ := branchAndPrice(t, in)
		result, certificate := certified(t, in, robsched.Options{Subsolvers: []string{"cut-and-enumerate"}, Start: want.Schedule, WorkLimit: 1e8, Threads: 1 + int(seed%2)})
		require.Equal(t, want.Makespan.String(), result.Makespan.String())
		if result.Optimal() && len(certificate.Steps[0].OddSets) > 0 {
			withCuts++
		}
	}
	require.Greater(t, withCuts, 3)
}

func TestBranchAndPriceMatchesBruteForce(t *testing.T) {
	cases := oracle.Awkward()
	for seed := range uint64(2000) {
		cases = append(cases, oracle.Case{Instance: small(t, seed)})
	}
	for seed := range uint64(1500) { // few branch on a job, and only those are worth the brute force
		in := lumpy(t, seed, 12)
		if _, c := branchAndPrice(t, in); slices.ContainsFunc(c.Steps, func(s verify.Step) bool { return s.Rule == "job" }) {
			cases = append(cases, oracle.Case{Instance: in})
		}
	}
	rules := map[string]int{}
	for i, c := range cases {
		result, certificate := branchAndPrice(t, c.Instance)
		want := oracle.Optimum(c.Instance).String()
		bound, err := certificate.Check(t.Context(), c.Instance)
		require.NoError(t, err, "case %d", i)
		require.Equal(t, []string{want, want, want}, []string{result.Makespan.String(), result.LowerBound.String(), bound.String()}, "case %d", i)
		for _, step := range certificate.Steps {
			rules[step.Rule]++
		}
	}
	for _, rule := range []string{"job", "pivot", "exclude", "weights", "shares", "overload"} {
		require.GreaterOrEqual(t, rules[rule], 3, "too few proofs used the rule %q: %v", rule, rules)
	}
}

func TestPartitioningMatchesBruteForce(t *testing.T) {
	used := 0
	for seed := range uint64(400) {
		in := fineGrained(seed)
		result, certificate := alone(t, in, 0, "partitioning")
		bound, err := certificate.Check(t.Context(), in)
		require.NoError(t, err, "seed %d", seed)
		want := oracle.Optimum(in).String()
		require.Equal(t, []string{want, want}, []string{result.Makespan.String(), bound.String()}, "seed %d", seed)
		if certificate.Steps[0].Rule == "partition" {
			used++
		}
	}
	require.Greater(t, used, 300)
}

func TestPeelingFindsAPlantedPerfectSplit(t *testing.T) {
	for seed := range uint64(5) {
		const machines, each, load = 5, 30, 3e10
		r := rand.New(rand.NewPCG(seed, 12))
		var jobs [][2]int64
		for range machines {
			left := int64(load)
			for range each - 1 {
				jobs = append(jobs, [2]int64{r.Int64N(2 * left / each), 0})
				left -= jobs[len(jobs)-1][0]
			}
			jobs = append(jobs, [2]int64{left, 0})
		}
		result, _ := alone(t, oracle.Identical(0, machines, jobs...), 5e9, "partitioning")
		require.Equal(t, "30000000000", result.Makespan.String())
	}
}

func TestPivotTreesAreCertified(t *testing.T) {
	rules := map[string]int{}
	for seed := range uint64(600) {
		in := withGamma(t, seed)
		result, certificate := alone(t, in, 2e7, "pivot-branching")
		require.LessOrEqual(t, result.LowerBound.Cmp(oracle.Optimum(in)), 0, "seed %d", seed)
		for _, step := range certificate.Steps {
			rules[step.Rule]++
		}
	}
	require.Greater(t, rules["ranges"], 300)
	require.Greater(t, rules["pivot"], 40)
}

func TestEqualJobsShareADual(t *testing.T) {
	pairs := 0
	for seed := range uint64(400) {
		in, err := lumpy(t, seed, 10).WithGamma(1 + int(seed/6%3))
		require.NoError(t, err)
		in = withCopies(in, seed)
		result, certificate := alone(t, in, 2e7, "pivot-branching")
		require.LessOrEqual(t, result.LowerBound.Cmp(oracle.Optimum(in)), 0, "seed %d", seed)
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
	branches := 0
	for seed := range uint64(6) {
		in, err := gen.New(gen.Config{Family: gen.Independent, Kind: oracle.Kinds[seed%3], Jobs: 200, Machines: 5, Gamma: 12, Seed: seed})
		require.NoError(t, err)
		_, certificate := certified(t, in, robsched.Options{Subsolvers: []string{"pivot-branching", "threshold-search"}, WorkLimit: 4e8, Threads: 1 + 3*int(seed%2)})
		if seed%2 == 0 { // only these runs repeat
			branches += len(certificate.Steps) / 2
		}
	}
	require.Greater(t, branches, 30)
}
