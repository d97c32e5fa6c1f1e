package exchange

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/internal/testkit/oracle"
	"github.com/robsched/robsched/internal/testkit/ratiotest"
)

func TestLoadsStayThoseOfTheSchedule(t *testing.T) {
	changed := 0
	for seed := range uint64(300) {
		in, r := oracle.Random(seed, oracle.Kinds[seed%3], 14, 4), rand.New(rand.NewPCG(seed, 1))
		p, start := problem.New(in), ratiotest.RandomSchedule(r, in)
		s := search{Problem: p, random: r, schedule: slices.Clone(start), machines: newMachines(p, start)}
		s.aimAt(s.makespan() / 2)
		for trial := 0; trial < 40 && len(s.late) > 0; trial++ {
			s.try(1e19)
			e, err := in.Evaluate(s.schedule)
			require.NoError(t, err)
			for i, m := range s.machines {
				require.Zero(t, e.Machines[i].WorstCase.Cmp(in.Time(i, m.load)), "seed %d", seed)
				require.Equal(t, m.load > m.aim, slices.Contains(s.late, i), "seed %d", seed)
			}
		}
		if !slices.Equal(start, s.schedule) {
			changed++
		}
	}
	require.Greater(t, changed, 150)
}

func TestImproveComesNearTheOptimum(t *testing.T) {
	r, near := rand.New(rand.NewPCG(1, 1)), 0
	cases := ratiotest.Seeded(50)
	for _, c := range cases {
		start := ratiotest.RandomSchedule(r, c.Instance)
		kept := slices.Clone(start)
		before, err := c.Instance.Evaluate(start)
		require.NoError(t, err)
		after, err := c.Instance.Evaluate(Improve(t.Context(), problem.New(c.Instance), start, Settings{Step: 0.01, Trials: 10_000}))
		require.NoError(t, err, c.Name)
		require.Equal(t, kept, start)
		require.LessOrEqual(t, after.Makespan.Float64(), before.Makespan.Float64()*(1+1e-12), c.Name)
		if after.Makespan.Float64() <= 1.05*c.Optimum.Float64() {
			near++
		}
	}
	require.Greater(t, near, len(cases)*9/10)
}

func TestImproveStopsWhenAsked(t *testing.T) {
	p := problem.New(oracle.Identical(0, 2, [2]int64{5, 0}, [2]int64{5, 0}))
	start, endless := robsched.Schedule{0, 0}, Settings{Enough: robsched.NewTime(5, 1), Step: 0.01, Trials: 1 << 30}
	require.ElementsMatch(t, []int{0, 1}, Improve(t.Context(), p, start, endless))

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	require.Equal(t, start, Improve(ctx, p, start, endless))
}
