package localsearch

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/internal/testkit/oracle"
	"github.com/robsched/robsched/internal/workshare"
)

func requireLoads(t *testing.T, s *state) {
	t.Helper()
	e, err := s.problem.Instance.Evaluate(s.schedule())
	require.NoError(t, err)
	for i, cost := range e.Machines {
		require.Equal(t, cost.WorstCase.String(), s.problem.Instance.Time(i, s.machines[i].load).String())
		require.Len(t, s.machines[i].jobs, len(cost.Jobs))
	}
}

func energyOf(a *Annealer) (total float64) {
	for i := range a.machines {
		total += a.machines[i].energy(a.machines[i].load - a.machines[i].capacity)
	}
	return total
}

// An exchange holds the thresholds fixed. That must never understate a load.
func TestAColdExchangeNeverGoesUphill(t *testing.T) {
	gains := 0
	for seed := range uint64(600) {
		p := problem.New(oracle.Random(seed, oracle.Kinds[seed%3], 30, 4))
		if p.Jobs == 0 {
			continue
		}
		meter := workshare.Alone(t.Context())
		a := NewAnnealer(p, meter, slices.Repeat([]float64{1}, len(p.Types)), seed)
		a.list(longestFirst(p), meter)
		a.Load(a.schedule())
		a.setCapacities(p.Capacities(p.Between(robsched.Time{}, a.makespan(), 0.9)))
		if a.precision = 1; a.choices != nil {
			a.drawChoices()
		}
		a.adapt(1, 1, 1)
		for attempt := 0; attempt < 30 && len(a.overloaded) > 0; attempt++ {
			before := energyOf(a)
			a.attemptExchange()
			if require.LessOrEqual(t, energyOf(a), before+1e-9*max(before, -before, 1), "seed %d", seed); energyOf(a) < before {
				gains++
			}
		}
		requireLoads(t, &a.state)
	}
	require.Greater(t, gains, 300)
}

func TestBlocksComeCloseToTheShares(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	const machines, gamma = 100, 5
	jobs := make([][2]int64, 20*machines)
	for i := range jobs { // the short jobs are the risky ones, and a few are very long
		nominal := 100 + r.Int64N(900)
		if jobs[i] = [2]int64{nominal, 1000 - nominal + r.Int64N(200)}; i%50 == 0 {
			jobs[i][0] = 4000 + r.Int64N(4000)
		}
	}
	p := problem.New(oracle.Identical(gamma, machines, jobs...))
	b := blocks{state: newState(p), meter: workshare.Alone(t.Context())}
	schedule := b.search(1e4, 1e5)
	requireLoads(t, &b.state)
	b.load(schedule)
	best := b.roughMakespan()
	var shares float64
	for _, job := range jobs {
		shares += min(float64(job[0]+job[1])/best, float64(job[0])/(best-gamma*float64(job[1])))
	}
	require.InDelta(t, machines, shares, 0.01*machines)
}

func TestBlocksFillMachinesWhereManyJobsAreAlike(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	const machines, gamma, capacity = 200, 6, 420
	var jobs [][2]int64
	for room := float64(machines - 1); room > 0; { // all but one machine's worth of shares
		nominal := 5 + r.Int64N(30)
		deviation := 1 + r.Int64N(12)
		jobs, room = append(jobs, [2]int64{nominal, deviation}), room-float64(nominal)/float64(capacity-gamma*deviation)
	}
	b := blocks{state: newState(problem.New(oracle.Identical(gamma, machines, jobs...))), meter: workshare.Alone(t.Context())}
	b.plan(capacity)
	require.Zero(t, b.fill(capacity))
	requireLoads(t, &b.state)
	require.LessOrEqual(t, b.roughMakespan(), float64(capacity))
}

func TestAShakeEndsWhenItIsToldTo(t *testing.T) {
	r, jobs := rand.New(rand.NewPCG(1, 1)), make([][2]int64, 100)
	for i := range jobs {
		jobs[i] = [2]int64{1 + r.Int64N(100), r.Int64N(100)}
	}
	p, asked := problem.New(oracle.Identical(1, 40, jobs...)), 0
	e := evener{state: newState(p), ends: make([]float64, p.Machines)}
	e.list(longestFirst(p), workshare.Alone(t.Context()))
	before := e.makespan()
	e.shake(1e12, func() bool {
		asked++
		return asked < 3
	})
	require.Equal(t, 3, asked)
	requireLoads(t, &e.state)
	require.LessOrEqual(t, e.makespan().Cmp(before), 0)
}

// Jobs that do not overrun add almost nothing here, so one machine could take all the large deviations at little cost in energy.
func TestAnnealingKeepsRiskyJobsSpreadOut(t *testing.T) {
	const machines, gamma = 60, 3
	for seed := range uint64(3) {
		r, jobs := rand.New(rand.NewPCG(seed, 1)), make([][2]int64, 6*machines)
		for i := range jobs {
			jobs[i] = [2]int64{r.Int64N(5000), 1 + r.Int64N(100_000)}
		}
		p, meter := problem.New(oracle.Identical(gamma, machines, jobs...)), workshare.Alone(t.Context())
		a, best := NewAnnealer(p, meter, []float64{1}, seed), &record{in: p.Instance}
		a.list(longestFirst(p), meter)
		_, _ = best.Offer(a.schedule())
		first := best.makespan
		a.Load(best.schedule)
		for range 4 {
			a.Improve(best, a.Cooling(2e7))
		}
		require.Less(t, p.Relative(best.makespan), 0.916*p.Relative(first), "seed %d", seed) // with no regard for risk, 0.918 to 0.925
	}
}

func TestImproveReportsItsWorkWhereTheGapIsClosed(t *testing.T) {
	in, meter := oracle.Identical(1, 2, [2]int64{3, 1}, [2]int64{3, 1}), workshare.Alone(t.Context())
	closed := &record{in: in, bound: robsched.NewTime(4, 1), makespan: robsched.NewTime(4, 1)}
	a := NewAnnealer(problem.New(in), meter, []float64{1}, 1)
	a.Load(robsched.Schedule{0, 1})
	require.False(t, a.Improve(closed, a.Cooling(1e6)))
	require.Positive(t, meter.Total())
}
