package lattice

import (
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

// draw returns jobs with loads from 100 to 1,099, and their lattice on identical machines.
func draw(t *testing.T, seed uint64, count, machines, gamma int, step float64) ([][2]int64, *Lattice) {
	t.Helper()
	r, jobs, meter := rand.New(rand.NewPCG(seed, 0)), make([][2]int64, count), workshare.Alone(t.Context())
	for job := range jobs {
		jobs[job] = [2]int64{100 + r.Int64N(1000), 100 + r.Int64N(1000)}
	}
	model := subproblem.NewDivided(problem.New(oracle.Identical(gamma, machines, jobs...)), 1, meter)
	return jobs, New(model, step, 3000, nil, meter)
}

// cost adds the gamma largest deviations to the nominal loads.
func cost(jobs [][2]int64, gamma int) (total int64) {
	var deviations []int64
	for _, job := range jobs {
		total, deviations = total+job[0], append(deviations, -job[1])
	}
	slices.Sort(deviations)
	for _, deviation := range deviations[:min(gamma, len(deviations))] {
		total -= deviation
	}
	return total
}

// byMachine returns the jobs of each machine, with those that are left under -1.
func byMachine(jobs [][2]int64, schedule robsched.Schedule) map[int][][2]int64 {
	sets := map[int][][2]int64{}
	for job, machine := range schedule {
		sets[machine] = append(sets[machine], jobs[job])
	}
	return sets
}

func TestAJobIsTheMeanOfItsPoints(t *testing.T) {
	jobs, l := draw(t, 1, 500, 100, 2, 37.5)
	for job, loads := range jobs {
		var nominal, deviation float64
		points, parts := l.around(job)
		for k, at := range points {
			require.GreaterOrEqual(t, parts[k], float32(0))
			nominal += float64(parts[k]) * float64(at.nominal) * l.Step
			deviation += float64(parts[k]) * float64(at.deviation) * l.Step
		}
		require.InDelta(t, loads[0], nominal, 0.01)
		require.InDelta(t, loads[1], deviation, 0.01)
	}
}

func TestAProofRefutesJustWhatItsDualsDoOverAllSets(t *testing.T) {
	const count, machines, most = 10, 3, 6000
	verdicts := map[bool]int{}
	for seed := range uint64(20) {
		gamma := int(seed % 4)
		jobs, l := draw(t, seed, count, machines, gamma, 50)
		l.Solve([]int64{3000}, 0.004)
		proof := l.Proof(&knapsack.Solver{}, most)
		weights := proof.Step().Weights
		for capacity := int64(0); capacity <= most; capacity += 250 {
			var best, total int64
			for set := range 1 << count {
				var chosen [][2]int64
				total = 0
				for job, loads := range jobs {
					if set>>job&1 == 1 {
						chosen, total = append(chosen, loads), total+weights[job]
					}
				}
				if cost(chosen, gamma) <= capacity {
					best = max(best, total)
				}
			}
			refuted := machines*best < total // the last set has every job
			require.Equal(t, refuted, proof.Refutes([]int64{capacity}), "seed %d, capacity %d", seed, capacity)
			verdicts[refuted]++
		}
	}
	require.Greater(t, min(verdicts[true], verdicts[false]), 100)
}

func TestAProofRefutesNothingAboveItsCapacity(t *testing.T) {
	_, l := draw(t, 1, 10, 3, 1, 50)
	l.Solve([]int64{1000}, 0.004)
	proof := l.Proof(&knapsack.Solver{}, 1000)
	require.True(t, proof.Refutes([]int64{1000}))
	require.False(t, proof.Refutes([]int64{1e6}))
}

func TestADiveOverloadsNoMachineAndLeavesTheLatticeWhole(t *testing.T) {
	const count, machines, gamma, capacity = 6000, 2000, 2, 3300
	jobs, l := draw(t, 2, count, machines, gamma, 40)
	for _, width := range []float64{0.016, 0.008, 0.004, 0.002} {
		l.Solve([]int64{capacity}, width)
	}
	parts, duals := slices.Clone(l.parts), l.Duals()
	schedule, empty := l.Dive([]int64{capacity}, 0.002, rand.New(rand.NewPCG(3, 0)))
	sets := byMachine(jobs, schedule)
	require.LessOrEqual(t, len(sets[-1]), 200)
	for machine := range machines {
		require.LessOrEqual(t, cost(sets[machine], gamma), int64(capacity))
		require.Equal(t, sets[machine] == nil, slices.Contains(empty, machine))
	}
	require.Equal(t, parts, l.parts)
	require.Equal(t, duals, l.Duals())
}

func TestAtStepOneTheRowsAreTheKindsOfJob(t *testing.T) {
	const count, machines, gamma, capacity = 6000, 1000, 2, 46
	r, jobs, meter := rand.New(rand.NewPCG(6, 0)), make([][2]int64, count), workshare.Alone(t.Context())
	for job := range jobs {
		jobs[job] = [2]int64{1 + r.Int64N(8), 1 + r.Int64N(14)}
	}
	l := New(subproblem.NewDivided(problem.New(oracle.Identical(gamma, machines, jobs...)), 1, meter), 1, capacity, nil, meter)
	require.Len(t, l.parts, 8*14)
	l.Solve([]int64{capacity}, 0.016)
	schedule, _ := l.Dive([]int64{capacity}, 0.004, r)
	sets := byMachine(jobs, schedule)
	require.LessOrEqual(t, len(sets[-1]), 200)
	for machine := range machines {
		require.LessOrEqual(t, cost(sets[machine], gamma), int64(capacity))
	}
}
