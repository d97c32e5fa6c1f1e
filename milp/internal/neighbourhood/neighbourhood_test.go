package neighbourhood

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/gen"
	"github.com/robsched/robsched/internal/localsearch"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/internal/testkit/oracle"
)

// With every pair in the core, a classical instance is solved outright and a robust one gets no worse.
func TestWholeProblemAsCore(t *testing.T) {
	for seed := range uint64(30) {
		family := []gen.Family{gen.Correlated, gen.Restricted}[seed%2]
		in, err := gen.New(gen.Config{Family: family, Kind: robsched.Unrelated, Jobs: 8, Machines: 3, Gamma: int(seed % 3), Seed: seed})
		require.NoError(t, err)
		p := problem.New(in)
		start := localsearch.Construct(p)
		before, err := in.Evaluate(start)
		require.NoError(t, err)
		n := Neighbourhood{Rates: slices.Repeat([]float64{1}, len(p.Types)), Pairs: 100, Random: rand.New(rand.NewPCG(seed, 0))}
		var best robsched.Schedule
		_, complete, err := n.Improve(t.Context(), p, start, func(s robsched.Schedule) { best = s })
		require.NoError(t, err)
		require.True(t, complete)
		after, err := in.Evaluate(best)
		require.NoError(t, err)
		require.LessOrEqual(t, after.Makespan.Cmp(before.Makespan), 0)
		if in.Gamma() == 0 {
			require.Equal(t, oracle.Optimum(in).String(), after.Makespan.String())
		}
	}
}
