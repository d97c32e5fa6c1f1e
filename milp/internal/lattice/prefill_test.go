package lattice

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/internal/testkit/oracle"
	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/knapsack"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

// oneFast returns 900 jobs on 200 machines, the first of them five times as fast, with their lattice and capacities.
func oneFast(t *testing.T, gamma int, longest, capacity int64) ([][2]int64, *Lattice, []int64) {
	t.Helper()
	r, jobs, meter := rand.New(rand.NewPCG(4, 0)), make([][2]int64, 900), workshare.Alone(t.Context())
	for job := range jobs {
		jobs[job] = [2]int64{1 + r.Int64N(longest), 1 + r.Int64N(400)}
	}
	spec := oracle.Identical(gamma, 200, jobs...).Spec()
	spec.Machines[0].Speed = robsched.TimeFromRat(big.NewRat(5, 1))
	in, err := robsched.New(spec)
	require.NoError(t, err)
	l := New(subproblem.NewDivided(problem.New(in), 1, meter), 12, float64(capacity), nil, meter)
	capacities := []int64{capacity, capacity}
	capacities[l.model.TypeOf[0]] *= 5
	return jobs, l, capacities
}

// mostWorth solves one machine's knapsack by a table for each threshold.
func mostWorth(jobs [][2]int64, worths []float64, gamma int, capacity int64) (most float64) {
	for threshold := int64(0); threshold <= 400 && int64(gamma)*threshold <= capacity; threshold += 10 {
		table := make([]float64, capacity-int64(gamma)*threshold+1)
		for job, loads := range jobs {
			for size, room := loads[0]+max(0, loads[1]-threshold), int64(len(table)-1); room >= size; room-- {
				table[room] = max(table[room], table[room-size]+worths[job])
			}
		}
		most = max(most, slices.Max(table))
	}
	return most
}

func TestAnOutsizedMachineTakesNearlyItsBestSet(t *testing.T) {
	for _, gamma := range []int{1, 4, 10} { // the last cannot pay for the largest deviations
		jobs, l, capacities := oneFast(t, gamma, 30, 700)
		duals := l.Duals()
		l.Prefill(capacities)
		var worth float64
		for job, machine := range l.schedule {
			if machine == 0 {
				worth += duals[job]
			}
		}
		require.LessOrEqual(t, cost(byMachine(jobs, l.schedule)[0], gamma), int64(5*700))
		require.Greater(t, worth, 0.95*mostWorth(jobs, duals, gamma, 5*700), "gamma %d", gamma)
	}
}

func TestAnOutsizedMachineLeavesTheKnapsackAndTheDive(t *testing.T) {
	_, l, capacities := oneFast(t, 2, 400, 1400)
	before := l.Cells(capacities)
	l.Prefill(capacities)
	require.Less(t, l.Cells(capacities), before/4)
	filled := slices.Clone(l.schedule)
	schedule, empty := l.Dive(capacities, 0.008, rand.New(rand.NewPCG(5, 0)))
	require.NotContains(t, empty, 0)
	for job, machine := range schedule {
		require.Equal(t, filled[job] == 0, machine == 0)
	}
}

func TestAPrefilledLatticeProvesWhatItsLPSays(t *testing.T) {
	_, l, capacities := oneFast(t, 2, 400, 1265)
	for range 2 {
		l.Solve(capacities, 0.016)
		l = New(l.model, l.Step, 1265, l.Duals(), l.meter)
		l.Prefill(capacities)
	}
	require.InDelta(t, 1.02, l.Solve(capacities, 0.002), 0.015)
	require.True(t, l.Proof(&knapsack.Solver{}, slices.Max(capacities)).Refutes(capacities))
}

// The jobs are mostly risk, so the prefilled ones get duals that an ordinary machine would earn too much from.
func TestAProofLowersTheDualsOfPrefilledJobs(t *testing.T) {
	const capacity = 478
	_, l, capacities := oneFast(t, 3, 20, capacity)
	for range 4 {
		l.Solve(capacities, 0.008)
		l = New(l.model, l.Step*0.8, capacity, l.Duals(), l.meter)
		l.Prefill(capacities)
	}
	l.Solve(capacities, 0.002)
	require.True(t, l.Proof(&knapsack.Solver{}, slices.Max(capacities)).Refutes(capacities))
}
