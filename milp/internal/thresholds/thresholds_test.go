package thresholds

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/gen"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/internal/testkit/oracle"
	"github.com/robsched/robsched/internal/workshare"
)

func started(t *testing.T, seed uint64) *Search {
	t.Helper()
	in, err := gen.New(gen.Config{Family: gen.Correlated, Kind: robsched.Unrelated, Jobs: 400, Machines: 3 + int(seed), Gamma: 4, Seed: seed})
	require.NoError(t, err)
	p := problem.New(in)
	s := NewSearch(p, slices.Repeat([]int64{1e9}, len(p.Types)), workshare.Alone(t.Context()),
		slices.Repeat([]float64{1}, len(p.Types)), rand.New(rand.NewPCG(seed, 0)), nil)
	s.Try(make([]int64, p.Machines))
	return s
}

func TestThePricesBalanceTheMachines(t *testing.T) {
	for seed := range uint64(20) {
		s := started(t, seed)
		p := s.best.clone()
		s.lp.list(&p)
		s.lp.spread(&p)
		require.InEpsilon(t, slices.Max(s.lp.loads), slices.Min(s.lp.loads), 0.01, "seed %d", seed)
	}
}

func TestABidIsTheGreedyKnapsackOfTheOtherMachinesCosts(t *testing.T) {
	for seed := range uint64(20) {
		s := started(t, seed)
		p, machine, threshold := s.best, int(seed%3), float64(2*seed)
		var offers []offer
		for job := range s.lp.problem.Jobs {
			size := func(i int, threshold float64) float64 {
				kind := &s.lp.problem.Types[s.lp.problem.TypeOf[i]]
				return float64(kind.Nominal[job]) + max(0, float64(kind.Deviation[job])-threshold)
			}
			elsewhere := math.Inf(1)
			for i, price := range p.prices {
				if i != machine {
					elsewhere = min(elsewhere, price*size(i, p.thresholds[i]))
				}
			}
			elsewhere = min(elsewhere, widest*p.prices[machine]*size(machine, p.thresholds[machine]))
			offers = append(offers, offer{elsewhere / size(machine, threshold), size(machine, threshold)})
		}
		slices.SortFunc(offers, func(a, b offer) int { return cmp.Compare(b.price, a.price) })
		var want bid
		for room := p.makespan - 4*threshold; room > 0; offers = offers[1:] {
			part := min(room, offers[0].size)
			want, room = bid{offers[0].price, want.worth + part*offers[0].price}, room-part
		}
		got := s.lp.market(p).bid(machine, threshold)
		require.InEpsilon(t, want.price, got.price, 1e-3, "seed %d", seed)
		require.InEpsilon(t, want.worth, got.worth, 1e-3, "seed %d", seed)
	}
}

// risky returns a search whose jobs are almost all deviation. A machine with the highest threshold takes half of them for nothing.
func risky(t *testing.T, seed uint64) *Search {
	t.Helper()
	random, jobs := rand.New(rand.NewPCG(seed, 0)), make([][2]int64, 1200)
	for job := range jobs {
		jobs[job] = [2]int64{random.Int64N(2), 1 + random.Int64N(20)}
	}
	return NewSearch(problem.New(oracle.Identical(10, 40, jobs...)), []int64{1e9}, workshare.Alone(t.Context()), []float64{1}, random, nil)
}

func TestAMachineWithAlmostNoPriceIsNotLeftOverloaded(t *testing.T) {
	s := risky(t, 1)
	p := point{thresholds: make([]float64, 40), prices: slices.Repeat([]float64{1e-6}, 40)}
	p.thresholds[0], p.prices[0] = 10, 1
	s.lp.balance(&p, 3e-4, math.Inf(1))
	require.InEpsilon(t, slices.Max(s.lp.loads), p.makespan, 0.01)
}

func TestTheSearchLeavesAThresholdThatAloneFillsItsMachine(t *testing.T) {
	for seed := range uint64(5) {
		s := risky(t, seed)
		s.Try(slices.Repeat([]int64{20}, 40))
		for range 5 {
			s.Jump(0.001)
		}
		require.Less(t, s.best.makespan, 195.0, "seed %d", seed)
	}
}
