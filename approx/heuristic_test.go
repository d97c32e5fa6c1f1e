package approx_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/approx"
	"github.com/robsched/robsched/gen"
	"github.com/robsched/robsched/internal/testkit/oracle"
)

func TestHeuristicBracketsTheOptimum(t *testing.T) {
	cases := oracle.Awkward()
	for seed := range uint64(600) {
		cases = append(cases, oracle.Case{Instance: oracle.Random(seed, oracle.Kinds[seed%3], 8, 4)})
	}
	hits := 0
	for i, c := range cases {
		result, err := approx.Heuristic(t.Context(), c.Instance, robsched.Options{})
		require.NoError(t, err)
		optimum := oracle.Optimum(c.Instance)
		require.LessOrEqual(t, result.LowerBound.Cmp(optimum), 0, "case %d", i)
		require.GreaterOrEqual(t, result.Makespan.Cmp(optimum), 0, "case %d", i)
		if result.Makespan.Cmp(optimum) == 0 {
			hits++
		}
	}
	require.Greater(t, hits, len(cases)*9/10)
}

// Balancing nominal times alone ends about 4% above the bound here.
func TestHeuristicGroupsLikeDeviations(t *testing.T) {
	for _, kind := range []robsched.Kind{robsched.Identical, robsched.Uniform} {
		in, err := gen.New(gen.Config{Kind: kind, Jobs: 5000, Machines: 50, Gamma: 5})
		require.NoError(t, err)
		result, err := approx.Heuristic(t.Context(), in, robsched.Options{Gap: 0.01})
		require.NoError(t, err)
		require.LessOrEqual(t, result.Gap(), 0.01)
	}
}
