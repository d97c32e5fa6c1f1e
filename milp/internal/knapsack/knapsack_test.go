package knapsack

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func randomProblem(r *rand.Rand) (Problem, []int32) {
	n, span := r.IntN(10), []int64{3, 30, 400}[r.IntN(3)]
	p := Problem{Gamma: r.IntN(5), Capacity: r.Int64N(span*int64(n+1)) - 1, Late: -1}
	weights := make([]int32, n)
	for job := range n {
		p.Items = append(p.Items, Item{Nominal: r.Int64N(span), Deviation: r.Int64N(span), Job: int32(job), Forced: r.IntN(6) == 0})
		weights[job] = r.Int32N([]int32{3, MaxTotal / 10}[r.IntN(2)])
	}
	slices.SortFunc(p.Items, func(a, b Item) int { return cmp.Compare(b.Deviation, a.Deviation) })
	if p.Gamma > 0 && r.IntN(3) == 0 {
		p.Early = r.IntN(n + 1)
	}
	if p.Gamma > 0 && r.IntN(3) == 0 {
		p.Late = r.IntN(n + 1)
	}
	return p, weights
}

// weigh returns the weight of a bit set of jobs, or None if it breaks a condition.
func weigh(p Problem, weights []int32, set int) int32 {
	var load int64
	var weight int32
	var count, early, late int
	for i, item := range p.Items {
		if set>>item.Job&1 == 0 {
			if item.Forced {
				return None
			}
			continue
		}
		if load += item.Nominal; count < p.Gamma {
			load += item.Deviation
		}
		count++
		if !item.Forced {
			weight += weights[item.Job]
		}
		if i < p.Early {
			early++
		}
		if i < p.Late {
			late++
		}
	}
	if load > p.Capacity || p.Early > 0 && early >= p.Gamma || p.Late >= 0 && late < p.Gamma {
		return None
	}
	return weight
}

func TestAgainstEnumeration(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	var s Solver
	for round := range 20000 {
		original, weights := randomProblem(r)
		best := int32(None)
		with, without := slices.Repeat([]int32{None}, len(weights)), slices.Repeat([]int32{None}, len(weights))
		for set := range 1 << len(weights) {
			weight := weigh(original, weights, set)
			best = max(best, weight)
			for job := range weights {
				if set>>job&1 == 1 {
					with[job] = max(with[job], weight)
				} else {
					without[job] = max(without[job], weight)
				}
			}
		}
		p := original
		p.Items = slices.Clone(p.Items)
		p.Prepare()
		for _, p.dense = range []bool{true, false} {
			got, ok := s.Solve(&p, weights, 1+round%5)
			require.True(t, ok)
			require.Equal(t, best, got, "round %d dense %v", round, p.dense)
			require.Equal(t, best != None, s.Sets() > 0)
			for k := range s.Sets() {
				set := 0
				for _, job := range s.Set(k, nil) {
					set += 1 << job
				}
				require.Equal(t, s.endings[k].weight, weigh(original, weights, set), "round %d dense %v", round, p.dense)
			}
		}
		if s.Alternatives(&p, weights, func(job, gotWith, gotWithout int32) {
			require.Equal(t, [2]int32{with[job], without[job]}, [2]int32{gotWith, gotWithout}, "round %d job %d", round, job)
			with[job] = None
		}) {
			for _, item := range original.Items {
				require.True(t, item.Forced || with[item.Job] == None, "round %d: job %d fits but was not visited", round, item.Job)
			}
		}
	}
}
