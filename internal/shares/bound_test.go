package shares

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/gen"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/internal/testkit/oracle"
	"github.com/robsched/robsched/internal/workshare"
)

// The first good schedule waits for this bound, and halving the range would take 17 passes.
func TestALargeBoundIsTightAfterFewPasses(t *testing.T) {
	in, err := gen.New(gen.Config{Family: gen.Narrow, Kind: robsched.Uniform, Jobs: 100_000, Machines: 1000, Gamma: 10, Seed: 1})
	require.NoError(t, err)
	p := problem.New(in)
	m, kinds, meter, low := NewPriceSearch(p), distinctJobs(p), workshare.Alone(t.Context()), volume(p)
	times := func(x robsched.Time, per100k int64) robsched.Time {
		r := x.Rat()
		return robsched.TimeFromRat(r.Mul(r, robsched.NewTime(per100k, 100_000).Rat()))
	}
	bound := m.bisect(meter, kinds, low, times(low.Value, 300_000))
	holds := func(capacities []int64) bool {
		refuted, _ := m.refutes(kinds, capacities)
		return refuted
	}
	require.True(t, holds(p.CapacitiesBelow(bound.Value)))
	require.False(t, holds(p.Capacities(times(bound.Value, 100_003))))
	require.LessOrEqual(t, meter.Total()/int64(12*len(kinds)), int64(10))
}

// The oracle asks every type for every job.
func TestTheBiddersAloneDecideARefutation(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	var skipping, refuted int
	for seed := range uint64(3000) {
		in := oracle.Random(seed, robsched.Uniform, 12, 6)
		if seed%3 == 0 {
			in = oracle.Planner(seed, 6, 5)
		}
		p := problem.New(in)
		m, capacities := NewPriceSearch(p), make([]int64, len(p.Types))
		var total int64
		for job, nominal := range p.Types[0].Nominal {
			total += max(0, nominal) + p.Types[0].Deviation[job]
		}
		for k := range capacities {
			m.Rates[k], capacities[k] = []float64{1, 0.8}[r.IntN(2)], r.Int64N(2+2*total/int64(p.Machines))-1
		}
		prices, excess, homeless := m.Prices(capacities), new(big.Int), false
		for _, k := range p.TypeOf {
			excess.Sub(excess, big.NewInt(prices[k]))
		}
		for job := range p.Jobs {
			var least *big.Int
			for k, price := range prices {
				if part, whole, ok := Of(&p.Types[k], job, p.Gamma, capacities[k]); ok {
					cost := new(big.Int).Mul(big.NewInt(price), big.NewInt(part))
					if cost.Quo(cost, big.NewInt(whole)); least == nil || cost.Cmp(least) < 0 {
						least = cost
					}
				}
			}
			if homeless = homeless || least == nil; !homeless {
				excess.Add(excess, least)
			}
		}
		got, _ := m.refutes(distinctJobs(p), capacities)
		require.Equal(t, homeless || excess.Sign() > 0, got, "seed %d", seed)
		if !homeless && len(m.bidders(capacities)) < len(p.Types) {
			if skipping++; got {
				refuted++
			}
		}
	}
	require.Greater(t, min(refuted, skipping-refuted), 50)
}
