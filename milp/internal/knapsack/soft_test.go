package knapsack

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// heaviestOf tries every set of the items, which come by falling deviation.
func heaviestOf(items []Item, left []int32, profits []float64, gamma int, room int64) float64 {
	if len(items) == 0 {
		return 0
	}
	best, size := heaviestOf(items[1:], left[1:], profits, gamma, room), items[0].Nominal
	if gamma > 0 {
		size += items[0].Deviation
	}
	if size <= room && left[0] > 0 {
		left[0]--
		best = max(best, profits[items[0].Job]+heaviestOf(items, left, profits, max(0, gamma-1), room-size))
		left[0]++
	}
	return best
}

func TestSmoothedSetsWithRepeatsAgainstEnumeration(t *testing.T) {
	const width = 1e-4
	r, repeats := rand.New(rand.NewPCG(1, 2)), 0
	var s Soft
	for round := range 3000 {
		span := []int64{4, 20, 200}[round%3]
		p, profits := Problem{Gamma: r.IntN(4), Capacity: r.Int64N(4 * span), Late: -1}, make([]float64, 1+r.IntN(4))
		var counts []int32
		for job := range profits {
			p.Items = append(p.Items, Item{Nominal: r.Int64N(span), Deviation: r.Int64N(span), Job: int32(job)})
			profits[job], counts = r.Float64(), append(counts, 1+r.Int32N(9))
		}
		byJob := slices.Clone(p.Items)
		slices.SortFunc(p.Items, func(a, b Item) int { return cmp.Compare(b.Deviation, a.Deviation) })
		best := heaviestOf(p.Items, counts, profits, p.Gamma, p.Capacity)

		s.Plan(&p, counts)
		var covered float64
		smoothed := s.Solve([]Tier{{p.Capacity, 1}}, func(job int32) float64 { return profits[job] }, width, func(job int32, part float64) { covered += part * profits[job] })
		require.InDelta(t, best, smoothed, 30*width, "round %d", round)
		require.InDelta(t, best, covered, 30*width, "round %d", round)

		s.PrepareDraws()
		set := s.Draw(0, nil, r.Float32)
		slices.SortFunc(set, func(a, b int32) int {
			return cmp.Or(cmp.Compare(byJob[b].Deviation, byJob[a].Deviation), cmp.Compare(a, b))
		})
		var load int64
		var profit float64
		for place, job := range set {
			if load, profit = load+byJob[job].Nominal, profit+profits[job]; place < p.Gamma {
				load += byJob[job].Deviation
			}
		}
		require.LessOrEqual(t, load, p.Capacity, "round %d", round)
		require.InDelta(t, best, profit, 30*width, "round %d", round)
		if len(set) > p.Gamma+1 && len(slices.Compact(set)) == 1 {
			repeats++
		}
	}
	require.Greater(t, repeats, 300)
}

// A line search can try profits beside which the width vanishes.
func TestHugeProfitsStillGiveTheHeaviestSet(t *testing.T) {
	p := Problem{Items: []Item{{Nominal: 2, Deviation: 3}, {Nominal: 4, Deviation: 1, Job: 1}}, Gamma: 1, Capacity: 8, Late: -1}
	var s Soft
	s.Plan(&p, nil)
	total := s.Solve([]Tier{{p.Capacity, 1}}, func(job int32) float64 { return 1e18 * float64(1+job) }, 0.002, func(int32, float64) {})
	require.InEpsilon(t, 2e18, total, 1e-6)
	s.PrepareDraws()
	require.Equal(t, []int32{1}, s.Draw(0, nil, func() float32 { return 0.5 }))
}
