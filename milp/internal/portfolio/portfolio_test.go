package portfolio

import (
	"context"
	"math/rand/v2"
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
	ctx, h, err := incumbent.Begin(t.Context(), "test", in, robsched.Options{TimeLimit: time.Minute})
	require.NoError(t, err)
	defer h.Close()
	h.StopAtGap()
	s := begin(ctx, h, in, 0, true)
	s.prove(workshare.Alone(ctx), 0)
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
		require.Positive(t, rules[rule], "no proof used the rule %q: %v", rule, rules)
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
			m := subproblem.NewModel(p, capacities, int64(seed%3*20))
			warm := &subproblem.Node{Weights: slices.Repeat([]float64{1}, p.Jobs)}
			check := func(proved *branching.Proof) {
				bound, err := refutation{bound: p.Beyond(m.Widened(capacities)), model: m, proof: proved}.certificate(p).Check(t.Context(), in)
				require.NoError(t, err, "seed %d", seed)
				require.LessOrEqual(t, bound.Cmp(optimum), 0, "seed %d", seed)
			}
			tree := branching.NewTree(m, capacities, subproblem.RootNode(m, m.Scaled(capacities), warm), true)
			for w.Expand(tree, func(_ robsched.Schedule, excess float64) {
				if excess == 0 {
					tree.Satisfy()
				}
			}) {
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
	switch r.IntN(9) {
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
		step.Rule = []string{"job", "pivot", "exclude", "weights", "shares", "overload"}[r.IntN(6)]
	case 7:
		c.Units = []string{[]string{"1/3", "2", "7/2", "1e-30", "1e30", "0"}[r.IntN(6)]}
	default:
	}
}

// The header is always made to match, so that every mutation reaches the rules.
func TestCheckerNeverAcceptsABoundAboveTheOptimum(t *testing.T) {
	var accepted, falseClaims int
	for seed := range uint64(300) {
		original := small(t, seed)
		_, valid := branchAndPrice(t, original)
		if seed%4 == 3 {
			ctx, h, err := incumbent.Begin(context.Background(), "test", original, robsched.Options{})
			require.NoError(t, err)
			h.StopAtGap()
			Solve(ctx, h, original, 0, true)
			_, valid = outcome(t, h)
			h.Close()
		}
		if len(valid.Steps) == 0 {
			continue
		}
		r := rand.New(rand.NewPCG(seed, 7))
		for _, in := range []*robsched.Instance{original, mutated(r, original), mutated(r, original)} {
			optimum := oracle.Optimum(in)
			for range 12 {
				c := *valid
				c.Steps, c.Gamma, c.Fingerprint = slices.Clone(c.Steps), in.Gamma(), verify.Fingerprint(in)
				c.Bound = []string{c.Bound, optimum.String(), problem.New(in).Above(optimum).String()}[r.IntN(3)]
				for i := r.IntN(3); i > 0 && len(c.Steps) > 0; i-- {
					mutate(r, &c)
				}
				claim, err := robsched.ParseTime(c.Bound)
				require.NoError(t, err)
				bound, err := c.Check(t.Context(), in)
				if claim.Cmp(optimum) > 0 {
					falseClaims++
					require.ErrorIs(t, err, verify.ErrRefuted, "seed %d", seed)
				} else if err == nil {
					accepted++
					require.Equal(t, c.Bound, bound.String())
				}
			}
		}
	}
	require.Greater(t, falseClaims, 3000)
	require.Greater(t, accepted, 1000)
}
