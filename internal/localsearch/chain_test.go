package localsearch

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/incumbent"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/internal/testkit/oracle"
	"github.com/robsched/robsched/internal/workshare"
)

func TestAColdChainChangesTheEnergyByWhatItClaims(t *testing.T) {
	long := 0
	for seed := range uint64(600) {
		p := problem.New(oracle.Random(seed, robsched.Unrelated, 40, 10))
		meter := workshare.Alone(t.Context())
		a := NewAnnealer(p, meter, slices.Repeat([]float64{1}, len(p.Types)), seed)
		if p.Jobs == 0 || a.choices == nil {
			continue
		}
		a.list(longestFirst(p), meter)
		a.Load(a.schedule())
		a.setCapacities(p.Capacities(p.Between(robsched.Time{}, a.makespan(), 0.9)))
		a.drawChoices()
		a.adapt(1, 1, 1)
		for attempt := 0; attempt < 30 && len(a.overloaded) > 0; attempt++ {
			before := energyOf(a)
			a.attemptChain(0)
			c := &a.chains
			require.LessOrEqual(t, c.change, 0.0)
			require.InDelta(t, before+c.change, energyOf(a), 1e-9*max(before, -before, 1), "seed %d", seed)
			if c.last > 0 && c.links[c.last].before > 0 {
				long++
			}
		}
		requireLoads(t, &a.state)
	}
	require.Greater(t, long, 50, "chains of three jobs or more")
}

// Job i takes 11 on machine i and 10 on the next, so only moving all of them helps.
func TestMendTurnsARing(t *testing.T) {
	const size = 30
	spec := robsched.Spec{Machines: make([]robsched.Machine, size)}
	start := make(robsched.Schedule, size)
	for i := range size {
		times := slices.Repeat([]int64{robsched.Forbidden}, size)
		times[i], times[(i+1)%size], start[i] = 11, 10, i
		spec.Jobs = append(spec.Jobs, robsched.Job{Nominal: times})
	}
	in, err := robsched.New(spec)
	require.NoError(t, err)
	ctx, h, err := incumbent.Begin(t.Context(), "test", in, robsched.Options{})
	require.NoError(t, err)
	_, err = h.Offer(start)
	require.NoError(t, err)
	a := NewAnnealer(problem.New(in), workshare.Alone(ctx), slices.Repeat([]float64{1}, size), 1)
	a.Load(start)
	require.True(t, a.Mend(h, 1e6))
	_, makespan := h.Bracket()
	require.Equal(t, "10", makespan.String())
}
