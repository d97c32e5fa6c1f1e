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
	"github.com/robsched/robsched/milp/internal/thresholds"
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

func TestAPlanIsAssignedWithLittleSlack(t *testing.T) {
	for seed := range uint64(6) {
		family := []gen.Family{gen.Restricted, gen.Correlated}[seed%2]
		in, err := gen.New(gen.Config{Kind: robsched.Unrelated, Family: family, Jobs: 480, Machines: 24, Gamma: 3 + int(seed), Seed: seed})
		require.NoError(t, err)
		alone(t, in, 0, func(s *solver, meter *workshare.Meter, _ uint64) {
			require.True(t, s.suitsAssigning())
			p, random := s.problem, rand.New(rand.NewPCG(seed, 0))
			bound, greedy := s.holder.Bracket()
			search := thresholds.NewSearch(p, p.Capacities(greedy), meter, s.pricing.Rates, random, nil)
			search.Try(thresholdsOf(p, s.holder.Schedule()))
			schedule, found, prices := search.Schedule()
			plan := belief.NewPlan(subproblem.NewModel(p, nil, 0, meter), found, prices, random, meter)
			target := p.Ceil(bound)
			for plan.Slack(p.Capacities(target)) <= 0 { // up to the makespan of the assignment LP
				target = p.Above(target)
			}
			for range 10 {
				target = p.Above(target)
			}
			rounded, err := in.Evaluate(schedule)
			require.NoError(t, err)
			require.Positive(t, rounded.Makespan.Cmp(target))
			plan.Assign(p.Capacities(target), schedule, random, meter)
			e, err := in.Evaluate(schedule)
			require.NoError(t, err)
			require.LessOrEqual(t, e.Makespan.Cmp(target), 0, "seed %d: %v, from %v towards %v", seed, e.Makespan, rounded.Makespan, target)
		})
	}
}
