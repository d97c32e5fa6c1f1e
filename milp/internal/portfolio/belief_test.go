package portfolio

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/gen"
	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/belief"
	"github.com/robsched/robsched/milp/internal/branching"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

func TestBeliefsCloseMostOfTheGapOfAGreedySchedule(t *testing.T) {
	for seed := range uint64(6) {
		in, err := gen.New(gen.Config{Kind: robsched.Unrelated, Family: gen.Correlated, Jobs: 120, Machines: 30, Gamma: int(seed % 3 * 2), Seed: seed})
		require.NoError(t, err)
		alone(t, in, 0, func(s *solver, meter *workshare.Meter, _ uint64) {
			require.True(t, s.suitsBeliefs())
			schedule := slices.Clone(s.holder.Schedule())
			p := &prover{solver: s, standing: s.standing(meter), Searcher: branching.NewSearcher(meter), warm: &subproblem.Node{Weights: slices.Clone(s.pricing.Costs)}}
			_, greedy := s.holder.Bracket()
			p.refine()
			require.NotNil(t, p.raiseAtRoot())
			bound, _ := s.holder.Bracket()
			target := s.problem.Between(bound, greedy, 0.1)
			belief.Guess(p.Model, p.Model.Scaled(s.problem.Capacities(target)), *s.rootWeights.Load(), 2, schedule, rand.New(rand.NewPCG(seed, 0)), meter)
			e, err := in.Evaluate(schedule)
			require.NoError(t, err)
			require.LessOrEqual(t, e.Makespan.Cmp(target), 0, "seed %d: %v, from %v towards %v", seed, e.Makespan, greedy, bound)
		})
	}
}
