package milp_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/gen"
	"github.com/robsched/robsched/internal/testkit/oracle"
	"github.com/robsched/robsched/milp"
)

// midSize is past the reach of brute force and of the depth-first search.
func midSize(t *testing.T, seed uint64) *robsched.Instance {
	t.Helper()
	kind := oracle.Kinds[seed%3]
	families := gen.Families(kind)
	in, err := gen.New(gen.Config{
		Family: families[int(seed/3)%len(families)], Kind: kind, Jobs: 18 + int(seed%7), Machines: 3 + int(seed%5), Gamma: int(seed % 4), Seed: seed,
	})
	require.NoError(t, err)
	return in
}

func optimum(t *testing.T, in *robsched.Instance) robsched.Time {
	t.Helper()
	result, _ := certified(t, in, robsched.Options{Threads: 2})
	require.True(t, result.Optimal())
	return result.Makespan
}

func TestOptimumIsInvariant(t *testing.T) {
	for seed := range uint64(60) {
		in, r := midSize(t, seed), rand.New(rand.NewPCG(seed, 0))
		want := optimum(t, in)

		spec := in.Spec()
		r.Shuffle(len(spec.Jobs), func(a, b int) { spec.Jobs[a], spec.Jobs[b] = spec.Jobs[b], spec.Jobs[a] })
		slices.Reverse(spec.Machines)
		for _, job := range spec.Jobs {
			slices.Reverse(job.Nominal)
			slices.Reverse(job.Deviation)
		}
		require.Equal(t, want.String(), optimum(t, oracle.Must(spec)).String(), "reordered, seed %d", seed)

		for _, job := range spec.Jobs {
			for _, times := range [][]int64{job.Nominal, job.Deviation} {
				for i, time := range times {
					if time != robsched.Forbidden {
						times[i] *= 1001
					}
				}
			}
		}
		spec.Unit = robsched.NewTime(1, 7)
		scaled := want.Rat()
		require.Equal(t, scaled.Mul(scaled, robsched.NewTime(143, 1).Rat()).RatString(), optimum(t, oracle.Must(spec)).String(), "scaled, seed %d", seed)

		riskier, err := in.WithGamma(in.Gamma() + 1)
		require.NoError(t, err)
		require.GreaterOrEqual(t, optimum(t, riskier).Cmp(want), 0, "gamma, seed %d", seed)
	}
}

// Large numbers take the solver through coarser models before the exact one.
func TestLargeNumbers(t *testing.T) {
	for seed := range uint64(9) {
		in, err := gen.New(gen.Config{Kind: oracle.Kinds[seed%3], Jobs: 22, Machines: 6, Gamma: 2, Seed: seed})
		require.NoError(t, err)
		spec, r := in.Spec(), rand.New(rand.NewPCG(seed, 0))
		for _, job := range spec.Jobs {
			for i := range job.Nominal {
				job.Nominal[i] = job.Nominal[i]*1e9 + r.Int64N(1e7)
				job.Deviation[i] *= 1e9
			}
		}
		require.InDelta(t, optimum(t, in).Float64()+0.05, optimum(t, oracle.Must(spec)).Float64()/1e9, 0.05)
	}
}

func TestPlantedOptima(t *testing.T) {
	for seed := range uint64(9) {
		in, _, err := gen.Plant(gen.Config{Kind: oracle.Kinds[seed%3], Jobs: 48, Machines: 8, Gamma: 2, Seed: seed})
		require.NoError(t, err)
		require.Equal(t, "600", optimum(t, in).String())
	}
}

func TestOneSeedGivesOneResult(t *testing.T) {
	for seed := range uint64(12) {
		in, opts := midSize(t, seed), robsched.Options{Threads: 1, Seed: seed}
		first, err := milp.Solve(t.Context(), in, opts)
		require.NoError(t, err)
		second, _ := certified(t, in, opts)
		require.Equal(t, first.Schedule, second.Schedule)
	}
}

func TestStoppedRunsAreCertified(t *testing.T) {
	for seed := range uint64(12) {
		in, err := gen.New(gen.Config{Family: gen.Narrow, Kind: oracle.Kinds[seed%3], Jobs: 120, Machines: 12, Gamma: 4, Seed: seed})
		require.NoError(t, err)
		ctx, cancel := context.WithCancel(t.Context())
		reports := 0
		result, certificate, err := milp.Certify(ctx, in, robsched.Options{Threads: 1, Progress: func(robsched.Progress) {
			if reports++; reports > int(seed) {
				cancel()
			}
		}})
		cancel()
		require.NoError(t, err)
		require.False(t, result.Optimal())
		require.Positive(t, result.LowerBound.Sign())
		require.Zero(t, result.Guarantee)
		bound, err := certificate.Check(t.Context(), in)
		require.NoError(t, err)
		require.Equal(t, result.LowerBound.String(), bound.String())
	}
}

// The LP says nothing about these, so they rest on propagation and branching.
func TestSatisfiability(t *testing.T) {
	const variables, clauses = 12, 56
	seen := map[string]int{}
	for seed := range uint64(16) {
		r := rand.New(rand.NewPCG(seed, 0))
		text := fmt.Sprintf("p cnf %d %d\n", variables, clauses)
		satisfying := slices.Repeat([]bool{true}, 1<<variables)
		for range clauses {
			var mask, falsifying int
			for _, variable := range r.Perm(variables)[:3] {
				negated := r.IntN(2)
				text += fmt.Sprint((variable+1)*(1-2*negated), " ")
				mask, falsifying = mask|1<<variable, falsifying|negated<<variable
			}
			text += "0\n"
			for values := range satisfying {
				satisfying[values] = satisfying[values] && values&mask != falsifying
			}
		}
		formula, err := gen.ReadDIMACS(strings.NewReader(text))
		require.NoError(t, err)
		in, err := formula.Instance()
		require.NoError(t, err)
		want := map[bool]string{true: "1", false: "2"}[slices.Contains(satisfying, true)]
		require.Equal(t, want, optimum(t, in).String())
		seen[want]++
	}
	require.Len(t, seen, 2)
}

// Long columns take the solver through subgradient steps and cores.
func TestManyJobsOnEachMachine(t *testing.T) {
	in, planted, err := gen.Plant(gen.Config{Kind: robsched.Unrelated, Jobs: 300, Machines: 6, Gamma: 1, Seed: 1})
	require.NoError(t, err)
	want, err := in.Evaluate(planted)
	require.NoError(t, err)
	require.Equal(t, want.Makespan.String(), optimum(t, in).String())

	in, err = gen.New(gen.Config{Family: gen.Narrow, Kind: robsched.Unrelated, Jobs: 180, Machines: 5, Seed: 1})
	require.NoError(t, err)
	result, _ := certified(t, in, robsched.Options{Threads: 2, Gap: 0.0002})
	require.LessOrEqual(t, result.Gap(), 0.0002)
}

// A ready time is the same as a job of that length that is fixed there, unless the machine stays empty.
func TestReadyTimesAgreeWithFixedJobs(t *testing.T) {
	for seed := range uint64(40) {
		in, r := midSize(t, 3*seed), rand.New(rand.NewPCG(seed, 0))
		late, fixed, free := in.Spec(), in.Spec(), optimum(t, in).Float64()
		for machine := 1; machine < in.Machines(); machine++ {
			ready := int64(free) / 4 * r.Int64N(4)
			late.Machines[machine].Ready = robsched.NewTime(ready, 1)
			fixed.Jobs = append(fixed.Jobs, robsched.Job{Nominal: []int64{ready}, Machines: []int{machine}})
		}
		want := optimum(t, oracle.Must(fixed))
		late.Machines = append(late.Machines, robsched.Machine{Ready: want}, robsched.Machine{Ready: robsched.NewTime(1e9, 1)})
		require.Equal(t, want.String(), optimum(t, oracle.Must(late)).String(), "seed %d", seed)
	}
}
