package portfolio

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/gen"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/internal/testkit/oracle"
	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/bounding"
	"github.com/robsched/robsched/milp/internal/branching"
	"github.com/robsched/robsched/milp/internal/subproblem"
	"github.com/robsched/robsched/verify"
)

// lumpy has few jobs on a machine, so that its LP is seldom tight.
func lumpy(t *testing.T, seed uint64, jobs int) *robsched.Instance {
	t.Helper()
	family := []gen.Family{gen.Correlated, gen.Independent}[seed/3%2]
	in, err := gen.New(gen.Config{Family: family, Kind: oracle.Kinds[seed%3], Jobs: jobs, Machines: 2 + jobs/8, Gamma: int(seed / 6 % 4), Seed: seed})
	require.NoError(t, err)
	return in
}

// rootAt returns a bounder that has solved the root at a makespan.
func rootAt(t *testing.T, p *problem.Problem, makespan robsched.Time) (*bounding.Bounder, bounding.Verdict) {
	t.Helper()
	b := bounding.NewBounder(workshare.Alone(t.Context()))
	b.Capacities = p.Capacities(makespan)
	b.Model = subproblem.NewModel(p, b.Capacities, 0, b.Meter)
	root := subproblem.RootNode(b.Model, b.Capacities, &subproblem.Node{Weights: slices.Repeat([]float64{1}, p.Jobs)})
	return b, b.Relax(root, bounding.NodeAccuracy)
}

// provenByCover returns a proof of the optimum by that rule alone. It has no steps where the LP is enough.
func provenByCover(t *testing.T, in *robsched.Instance) *verify.Certificate {
	t.Helper()
	result, _ := branchAndPrice(t, in)
	p := problem.New(in)
	b, v := rootAt(t, p, p.Below(result.Makespan))
	if v == bounding.Undecided && b.Node.Precise() {
		v, _ = b.Exhaust(func(robsched.Schedule) { t.Error("it beats the optimum") })
	}
	if v != bounding.Uncovered {
		return &verify.Certificate{}
	}
	return refutation{bound: result.Makespan, model: b.Model, proof: &branching.Proof{Steps: []verify.Step{b.ClosingStep(v)}}}.certificate(p)
}

// The checker lists the sets by other means, and accepts a search only if it met exactly those.
// It must still do so for a lower bound, as the capacities of a tree can fall.
func TestLargerSearchesAreCertified(t *testing.T) {
	var states, repeats, afterSplits int
	for seed := range uint64(90) {
		in := lumpy(t, seed, 40)
		result, c := branchAndPrice(t, in)
		require.Equal(t, result.Makespan.String(), result.LowerBound.String())
		for _, bound := range []robsched.Time{result.Makespan, problem.New(in).Between(robsched.Time{}, result.Makespan, 0.98)} {
			c.Bound = bound.String()
			_, err := c.Check(t.Context(), in)
			require.NoError(t, err, "seed %d, bound %s", seed, bound)
		}
		for i, step := range c.Steps {
			if step.Rule == "cover" {
				states, afterSplits = states+len(step.Jobs), afterSplits+min(i, 1)
				repeats += min(1, 1+slices.Index(step.Jobs, c.Jobs))
			}
		}
	}
	require.Greater(t, states, 10_000)
	require.Greater(t, min(repeats, afterSplits), 5)
}

func TestTheBeamAloneReachesOptima(t *testing.T) {
	for seed := range uint64(6) {
		in, err := gen.New(gen.Config{Family: gen.Narrow, Kind: robsched.Identical, Jobs: 40, Machines: 10, Gamma: 2, Seed: seed})
		require.NoError(t, err)
		want, _ := branchAndPrice(t, in)
		b, v := rootAt(t, problem.New(in), want.Makespan)
		require.Equal(t, bounding.Undecided, v)
		require.True(t, b.Beam(5000, 300, func(s robsched.Schedule) {
			e, err := in.Evaluate(s)
			require.NoError(t, err)
			require.Equal(t, want.Makespan.String(), e.Makespan.String())
		}), "seed %d", seed)
	}
}
