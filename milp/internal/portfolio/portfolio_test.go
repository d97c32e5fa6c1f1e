package portfolio

import (
	"math/rand/v2"
	"regexp"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/gen"
	"github.com/robsched/robsched/internal/incumbent"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/internal/testkit/oracle"
	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/branching"
	"github.com/robsched/robsched/milp/internal/subproblem"
	"github.com/robsched/robsched/verify"
)

// branchAndPrice runs the prover alone. The portfolio would settle such small
// instances by depth-first search, and never reach it.
func branchAndPrice(t *testing.T, in *robsched.Instance) (*robsched.Result, *verify.Certificate) {
	t.Helper()
	return alone(t, in, 0, (*solver).prove)
}

// alone runs one member until it ends, or for the given work.
func alone(t *testing.T, in *robsched.Instance, work int64, member func(*solver, *workshare.Meter, uint64)) (*robsched.Result, *verify.Certificate) {
	t.Helper()
	ctx, h, err := incumbent.BeginMetered(t.Context(), "test", in, robsched.Options{TimeLimit: time.Minute, WorkLimit: work})
	require.NoError(t, err)
	defer h.Close()
	h.StopAtGap()
	s := begin(ctx, h, problem.New(in), 0, true)
	if ctx.Err() == nil {
		member(s, workshare.Alone(ctx), 0)
	}
	return outcome(t, h)
}

func outcome(t *testing.T, h *incumbent.Holder) (*robsched.Result, *verify.Certificate) {
	t.Helper()
	result, evidence, err := h.ResultWithEvidence()
	require.NoError(t, err)
	return result, evidence.(func() *verify.Certificate)()
}

// small alternates between awkward numbers and instances whose LP is often not tight.
func small(t *testing.T, seed uint64) *robsched.Instance {
	t.Helper()
	kind := oracle.Kinds[seed%3]
	if seed%4 == 2 {
		return oracle.Planner(seed, 8, 4)
	}
	if seed%2 == 0 {
		return oracle.Random(seed, kind, 9, 4)
	}
	in, err := gen.New(gen.Config{Family: gen.Correlated, Kind: kind, Jobs: 10, Machines: 2 + int(seed/6%2), Gamma: int(seed / 12 % 3), Seed: seed})
	require.NoError(t, err)
	return in
}

func TestBranchAndPriceMatchesBruteForce(t *testing.T) {
	cases := oracle.Awkward()
	for seed := range uint64(2000) {
		cases = append(cases, oracle.Case{Instance: small(t, seed)})
	}
	for seed := range uint64(1500) { // few are split on a job, and only those are worth the brute force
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

// A coarse model may fail to refute; it must never refute wrongly.
func TestCoarseBoundsAreCertified(t *testing.T) {
	var coarse int
	for seed := range uint64(400) {
		in := small(t, seed)
		p, optimum := problem.New(in), oracle.Optimum(in)
		if optimum.Sign() == 0 {
			continue
		}
		for _, part := range []float64{0.8, 0.97, 1} {
			w := branching.NewSearcher(workshare.Alone(t.Context()))
			capacities := p.Capacities(p.Between(robsched.Time{}, optimum, part))
			m := subproblem.NewModel(p, capacities, int64(seed%3*20), w.Meter)
			warm := &subproblem.Node{Weights: slices.Repeat([]float64{1}, p.Jobs)}
			check := func(proved *branching.Proof) {
				bound, err := refutation{bound: p.Beyond(m.Widened(capacities)), model: m, proof: proved}.certificate(p).Check(t.Context(), in)
				require.NoError(t, err, "seed %d", seed)
				require.LessOrEqual(t, bound.Cmp(optimum), 0, "seed %d", seed)
			}
			tree := branching.NewTree(m, capacities, subproblem.RootNode(m, capacities, warm), true)
			for w.Expand(tree, func(robsched.Schedule) { tree.Satisfy() }) {
				require.Less(t, tree.Nodes(), 10000)
			}
			if refuted, _ := tree.State(); refuted != nil {
				if check(tree.Root); !m.Exact {
					coarse++
				}
			}
		}
	}
	require.Greater(t, coarse, 50)
}

// mutated returns the instance with some times, a ban, gamma or a speed changed, mostly for the easier.
func mutated(r *rand.Rand, in *robsched.Instance) *robsched.Instance {
	spec := in.Spec()
	job := spec.Jobs[r.IntN(len(spec.Jobs))]
	times := [][]int64{job.Nominal, job.Deviation}[r.IntN(2)]
	at := r.IntN(len(times))
	switch r.IntN(5) {
	case 0:
		spec.Gamma = max(0, spec.Gamma-1)
	case 1:
		spec.Machines[0].Speed = robsched.NewTime(11+r.Int64N(50), 10)
		spec.Machines[r.IntN(len(spec.Machines))].Ready = robsched.Time{}
	case 2:
		times[at] = max(times[at], 1) - 1
	default:
		times[at] = r.Int64N(max(times[at], 1) + 3)
	}
	return oracle.Must(spec)
}

func mutate(r *rand.Rand, c *verify.Certificate) {
	at := r.IntN(len(c.Steps))
	step := &c.Steps[at]
	change := func(values []int64) []int64 {
		if values = slices.Clone(values); len(values) > 0 {
			values[r.IntN(len(values))] = []int64{0, -1, r.Int64N(1 << 28), 1 << 62, 1<<63 - 1}[r.IntN(5)]
		}
		return values
	}
	switch r.IntN(15) {
	case 0:
		c.Steps = slices.Delete(c.Steps, at, at+1)
	case 1:
		c.Steps = slices.Insert(c.Steps, at, c.Steps[r.IntN(len(c.Steps))])
	case 2:
		step.Job, step.Count = r.IntN(c.Jobs+2)-1, r.IntN(4)
	case 3:
		step.Machines = r.Perm(c.Machines + r.IntN(2))[r.IntN(c.Machines):]
	case 4:
		step.Weights, step.Prices = change(step.Weights), change(step.Prices)
	case 5:
		step.Exclude = append(slices.Clone(step.Exclude), verify.Exclusion{Machines: []int{r.IntN(c.Machines)}, Jobs: []int{r.IntN(c.Jobs)}})
	case 6:
		step.Rule = []string{"job", "pivot", "exclude", "weights", "shares", "overload", "ranges", "partition", "cover"}[r.IntN(9)]
	case 8, 9:
		if step.Ranges = slices.Clone(step.Ranges); len(step.Ranges) > 0 && !slices.ContainsFunc(step.Ranges, func(g verify.Ranges) bool { return len(g.Ends) == 0 }) {
			g := &step.Ranges[r.IntN(len(step.Ranges))]
			switch g.Ends = slices.Clone(g.Ends); r.IntN(4) {
			case 0:
				g.Prices = change(g.Prices)
			case 1:
				g.Ends[r.IntN(len(g.Ends))] = r.IntN(c.Jobs+3) - 1
			case 2:
				g.Machines = g.Machines[min(1, len(g.Machines)):]
			default:
				g.Ends, g.Prices = g.Ends[1:], g.Prices[1:]
			}
		}
	case 10:
		if step.Jobs = slices.Clone(step.Jobs); len(step.Jobs) > 0 {
			step.Jobs[r.IntN(len(step.Jobs))] = r.IntN(c.Jobs+3) - 1
		}
	case 11:
		if step.Groups = slices.Clone(step.Groups); len(step.Groups) > 0 {
			g := &step.Groups[r.IntN(len(step.Groups))]
			g.Capacity, g.Jobs = g.Capacity+r.Int64N(3)-1, g.Jobs[r.IntN(len(g.Jobs)+1):]
		}
	case 12:
		step.Swaps = !step.Swaps
	case 13:
		step.OddSets = append(slices.Clone(step.OddSets), verify.OddSet{Jobs: []int{r.IntN(c.Jobs), r.IntN(c.Jobs), r.IntN(c.Jobs + 1)}, Penalty: change([]int64{0})[0]})
		step.OddSets = step.OddSets[r.IntN(2):]
	case 7:
		c.Units = []string{[]string{"1/3", "2", "7/2", "1e-30", "1e30", "0"}[r.IntN(6)]}
	default:
	}
}

// fineGrained is number partitioning whose optimum is above the average load.
func fineGrained(seed uint64) *robsched.Instance {
	r := rand.New(rand.NewPCG(seed, 11))
	jobs := make([][2]int64, 7+r.IntN(4))
	for i := range jobs {
		jobs[i][0] = r.Int64N([]int64{1e3, 1e9, 1 << 48}[seed%3])
	}
	return oracle.Identical(0, 2+r.IntN(3), jobs...)
}

func TestPartitioningMatchesBruteForce(t *testing.T) {
	used := 0
	for seed := range uint64(400) {
		in := fineGrained(seed)
		result, certificate := alone(t, in, 0, (*solver).partition)
		bound, err := certificate.Check(t.Context(), in)
		require.NoError(t, err, "seed %d", seed)
		want := oracle.Optimum(in).String()
		require.Equal(t, []string{want, want}, []string{result.Makespan.String(), bound.String()}, "seed %d", seed)
		used += certificate.Version - 1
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
		result, _ := alone(t, oracle.Identical(0, machines, jobs...), 5e9, (*solver).partition)
		require.Equal(t, "30000000000", result.Makespan.String())
	}
}

// requireCertifiedGap solves an instance that is too large for brute force, so the checker is the oracle of the bound.
func requireCertifiedGap(t *testing.T, in *robsched.Instance, gap float64, name any) {
	t.Helper()
	ctx, h, err := incumbent.BeginMetered(t.Context(), "test", in, robsched.Options{WorkLimit: 3e9, Gap: gap, Threads: 1})
	require.NoError(t, err)
	defer h.Close()
	h.StopAtGap()
	Solve(ctx, h, in, 0, true)
	result, certificate := outcome(t, h)
	bound, err := certificate.Check(t.Context(), in)
	require.NoError(t, err, "%+v", name)
	require.Equal(t, result.LowerBound.String(), bound.String())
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

// The header is always made to match, so that every mutation reaches the rules.
func TestCheckerNeverAcceptsABoundAboveTheOptimum(t *testing.T) {
	accepted, refused := map[string]int{}, map[string]int{}
	for seed := range uint64(1800) {
		var original *robsched.Instance
		var valid *verify.Certificate
		switch seed % 10 {
		case 0:
			original = fineGrained(seed)
			_, valid = alone(t, original, 0, (*solver).partition)
		case 1, 2:
			original = withGamma(t, seed)
			_, valid = alone(t, original, 2e7, (*solver).splitPivots)
		case 3:
			original = small(t, seed&^1)
			_, valid = alone(t, original, 0, func(s *solver, _ *workshare.Meter, _ uint64) { s.searchDepthFirst() })
		case 4:
			original = small(t, seed)
			_, valid = branchAndPrice(t, original)
		case 5, 6:
			original = lumpy(t, seed, 11)
			valid = provenByCover(t, original, seed%10 == 6)
		default: // few proofs of this size need the rule exclude, and the others are left out
			var err error
			original, err = gen.New(gen.Config{Family: gen.Correlated, Kind: robsched.Unrelated, Jobs: 11, Machines: 3, Gamma: 2, Seed: seed})
			require.NoError(t, err)
			if _, valid = branchAndPrice(t, original); !slices.ContainsFunc(valid.Steps, func(s verify.Step) bool { return s.Rule == "exclude" }) {
				continue
			}
		}
		if len(valid.Steps) == 0 {
			continue
		}
		r := rand.New(rand.NewPCG(seed, 7))
		for _, in := range []*robsched.Instance{original, mutated(r, original), mutated(r, original)} {
			optimum := oracle.Optimum(in)
			for range 12 {
				c := *valid
				c.Version, c.Steps, c.Gamma, c.Fingerprint = 2, slices.Clone(c.Steps), in.Gamma(), verify.Fingerprint(in)
				c.Bound = []string{c.Bound, optimum.String(), problem.New(in).Above(optimum).String()}[r.IntN(3)]
				for i := r.IntN(3); i > 0 && len(c.Steps) > 0; i-- {
					mutate(r, &c)
				}
				claim, err := robsched.ParseTime(c.Bound)
				require.NoError(t, err)
				bound, err := c.Check(t.Context(), in)
				if claim.Cmp(optimum) > 0 {
					require.ErrorIs(t, err, verify.ErrRefuted, "seed %d", seed)
					if rule := failedRule.FindStringSubmatch(err.Error()); rule != nil {
						refused[rule[1]]++
						countKeys(refused, c.Steps[0], rule[1])
					}
				} else if err == nil {
					require.Equal(t, c.Bound, bound.String())
					for _, step := range c.Steps {
						accepted[step.Rule]++
						countKeys(accepted, step, step.Rule)
					}
				}
			}
		}
	}
	for _, rule := range []string{"job", "pivot", "exclude", "weights", "shares", "overload", "ranges", "partition", "cover", "odd_sets", "swaps"} {
		require.GreaterOrEqual(t, accepted[rule], 10, "accepted %v", accepted)
		require.GreaterOrEqual(t, refused[rule], 10, "false claims stopped by %v", refused)
	}
}

// countKeys counts the optional parts of a step, if the rule is cover.
func countKeys(counts map[string]int, step verify.Step, rule string) {
	if rule == "cover" && len(step.OddSets) > 0 {
		counts["odd_sets"]++
	}
	if rule == "cover" && step.Swaps {
		counts["swaps"]++
	}
}

var failedRule = regexp.MustCompile(`step \d+ \((\w+)\)`)
