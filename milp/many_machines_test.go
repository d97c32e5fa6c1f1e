package milp_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/gen"
	"github.com/robsched/robsched/internal/testkit/oracle"
)

func gapBetween(bound, schedule *robsched.Result) float64 {
	return robsched.Progress{Makespan: schedule.Makespan, LowerBound: bound.LowerBound}.Gap()
}

func TestADiveOnHundredsOfMachinesGetsFarBelowTheFirstGap(t *testing.T) {
	t.Parallel()
	in, err := gen.New(gen.Config{Family: gen.Independent, Kind: robsched.Identical, Jobs: 1500, Machines: 500, Gamma: 2})
	require.NoError(t, err)
	first, _ := alone(t, in, 0, "depth-first") // too large for it
	result, _ := alone(t, in, 15e8, "diving")
	again, _ := alone(t, in, 15e8, "diving")
	require.Equal(t, result.Schedule, again.Schedule)
	require.Less(t, gapBetween(first, result), gapBetween(first, first)/2)
}

// threeEach returns three jobs for each machine, with deviations above their nominal times.
func threeEach(t *testing.T, machines int, machine func(r *rand.Rand, i int) robsched.Machine) *robsched.Instance {
	t.Helper()
	r, spec := rand.New(rand.NewPCG(5, 0)), robsched.Spec{Gamma: 1}
	for i := range machines {
		spec.Machines = append(spec.Machines, machine(r, i))
	}
	for range 3 * machines {
		nominal := 1 + r.Int64N(1000)
		spec.Jobs = append(spec.Jobs, robsched.Job{Nominal: []int64{nominal}, Deviation: []int64{nominal + r.Int64N(200)}})
	}
	in, err := robsched.New(spec)
	require.NoError(t, err)
	return in
}

func TestALatticeImprovesBothSidesOfTheGap(t *testing.T) {
	one := robsched.NewTime(1, 1)
	for name, machine := range map[string]func(*rand.Rand, int) robsched.Machine{
		"speeds": func(r *rand.Rand, _ int) robsched.Machine {
			return robsched.Machine{Speed: robsched.NewTime(2+r.Int64N(4), 1)}
		},
		"ready times": func(r *rand.Rand, _ int) robsched.Machine {
			return robsched.Machine{Speed: one, Ready: robsched.NewTime(r.Int64N(700), 1)}
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			in := threeEach(t, 2000, machine)
			first, _ := alone(t, in, 0, "depth-first")
			bound, _ := alone(t, in, 4e8, "lattice-bound")
			schedule, _ := alone(t, in, 15e8, "lattice-diving")
			again, _ := alone(t, in, 15e8, "lattice-diving")
			require.Equal(t, schedule.Schedule, again.Schedule)
			require.Positive(t, bound.LowerBound.Cmp(first.LowerBound))
			require.Less(t, gapBetween(bound, schedule), gapBetween(first, first)/3)
		})
	}
}

func TestALatticeStaysSmallBesideAMachineOfAnySpeed(t *testing.T) {
	in := threeEach(t, 50, func(_ *rand.Rand, i int) robsched.Machine {
		if i == 0 { // it could do all jobs in the last unit of time
			return robsched.Machine{Speed: robsched.NewTime(1e9, 1), Ready: robsched.NewTime(2300, 1)}
		}
		return robsched.Machine{Speed: robsched.NewTime(1, 1)}
	})
	for _, name := range []string{"lattice-bound", "lattice-diving"} {
		result, _ := alone(t, in, 1e8, name)
		require.Len(t, result.Statistics.Subsolvers, 1)
		require.Less(t, result.Statistics.Subsolvers[0].Work, int64(2e8))
	}
}

// Job j takes j in all. Of 4,000 on 500 machines, some machine has k+1 of the 500k+1 longest, and so k+1 from job 4000-500k on.
func TestThePigeonholeBoundsJobsThatAreMostlyRisk(t *testing.T) {
	jobs := make([][2]int64, 4000)
	for job := range jobs {
		jobs[job] = [2]int64{0, int64(job + 1)}
	}
	for gamma, want := range map[int]int64{2: 3500 + 3501, 3: 3000 + 3001 + 3002, 4: 2500 + 2501 + 2502 + 2503} {
		result, _ := alone(t, oracle.Identical(gamma, 500, jobs...), 0, "pigeonhole")
		require.Equal(t, robsched.NewTime(want, 1).String(), result.LowerBound.String(), "gamma %d", gamma)
	}
}
