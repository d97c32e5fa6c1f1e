package robsched_test

import (
	"math/bits"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/testkit/oracle"
)

const no = robsched.Forbidden

func machines(speeds ...int64) []robsched.Machine {
	var list []robsched.Machine
	for _, speed := range speeds {
		list = append(list, robsched.Machine{Speed: robsched.NewTime(speed, 1)})
	}
	return list
}

func jobs(nominals ...[]int64) []robsched.Job {
	var list []robsched.Job
	for _, nominal := range nominals {
		list = append(list, robsched.Job{Nominal: nominal})
	}
	return list
}

func TestKindFollowsFromTheNumbers(t *testing.T) {
	for name, c := range map[string]struct {
		spec robsched.Spec
		want robsched.Kind
	}{
		"equal speeds":             {robsched.Spec{Machines: machines(3, 3), Jobs: jobs([]int64{4})}, robsched.Identical},
		"equal lists":              {robsched.Spec{Machines: machines(1, 1), Jobs: jobs([]int64{4, 4}, []int64{7})}, robsched.Identical},
		"lists that speeds cancel": {robsched.Spec{Machines: machines(1, 2), Jobs: jobs([]int64{4, 8}, []int64{7, 14})}, robsched.Identical},
		"speeds without work":      {robsched.Spec{Machines: machines(1, 2), Jobs: jobs([]int64{0})}, robsched.Identical},
		"speeds":                   {robsched.Spec{Machines: machines(1, 2), Jobs: jobs([]int64{4})}, robsched.Uniform},
		"proportional lists":       {robsched.Spec{Machines: machines(1, 1), Jobs: jobs([]int64{4, 6}, []int64{10, 15})}, robsched.Uniform},
		"lists":                    {robsched.Spec{Machines: machines(1, 1), Jobs: jobs([]int64{4, 6}, []int64{10, 16})}, robsched.Unrelated},
		"a machine without work":   {robsched.Spec{Machines: machines(1, 1), Jobs: jobs([]int64{1, 0})}, robsched.Unrelated},
		"a forbidden pair":         {robsched.Spec{Machines: machines(1, 1), Jobs: jobs([]int64{4, no})}, robsched.Unrelated},
		"deviations alone differ": {robsched.Spec{Machines: machines(1, 1), Jobs: []robsched.Job{
			{Nominal: []int64{4}, Deviation: []int64{1, 2}},
		}}, robsched.Unrelated},
	} {
		require.Equal(t, c.want, oracle.Must(c.spec).Kind(), name)
	}
}

func TestNewNamesThePlaceAndTheCause(t *testing.T) {
	two := machines(1, 1)
	for want, spec := range map[string]robsched.Spec{
		"gamma is -1":                                  {Gamma: -1, Machines: two},
		"there are no machines":                        {},
		"the unit -1 is negative":                      {Unit: robsched.NewTime(-1, 1), Machines: two},
		`machine "m2": the speed -1 is negative`:       {Machines: machines(1, -1)},
		`machine "m2": duplicate name`:                 {Machines: []robsched.Machine{{Name: "m2"}, {}}},
		`job "j1": the nominal time is missing`:        {Machines: two, Jobs: jobs(nil)},
		`job "j2": the nominal time is negative`:       {Machines: two, Jobs: jobs([]int64{1}, []int64{1, -1})},
		`job "j1": the nominal time has 3 entries for`: {Machines: two, Jobs: jobs([]int64{1, 2, 3})},
		`job "j1": the deviation is negative`:          {Machines: two, Jobs: []robsched.Job{{Nominal: []int64{1}, Deviation: []int64{-2}}}},
		`job "j1": no machine may run it`:              {Machines: two, Jobs: []robsched.Job{{Nominal: []int64{1, no}, Deviation: []int64{no, 1}}}},
		`job "j1": the nominal time passes the limit`:  {Machines: two, Jobs: jobs([]int64{1 << 62})},
		`job "j2": the total time passes the limit`:    {Machines: two, Jobs: jobs([]int64{1e18}, []int64{0, 1})},
		`job "a": duplicate name (jobs 1 and 2)`:       {Machines: two, Jobs: []robsched.Job{{Name: "a", Nominal: []int64{1}}, {Name: "a", Nominal: []int64{1}}}},
	} {
		_, err := robsched.New(spec)
		require.ErrorContains(t, err, want)
	}
}

func TestInstanceIsImmutable(t *testing.T) {
	spec := robsched.Spec{Machines: machines(1), Jobs: jobs([]int64{4})}
	in := oracle.Must(spec)
	spec.Jobs[0].Nominal[0] = 9
	in.Spec().Jobs[0].Nominal[0] = 9
	other, err := in.WithGamma(3)
	require.NoError(t, err)
	require.Equal(t, []int{0, 3}, []int{in.Gamma(), other.Gamma()})
	require.Equal(t, []int64{4}, in.Spec().Jobs[0].Nominal)
}

// The definition: the adversary picks any gamma jobs, for all machines at once.
func TestEvaluateMatchesTheAdversary(t *testing.T) {
	for seed := range uint64(900) {
		in, r := oracle.Random(seed, oracle.Kinds[seed%3], 7, 3), rand.New(rand.NewPCG(seed, 0))
		schedule := make(robsched.Schedule, in.Jobs())
		for job := range schedule {
			for schedule[job] = r.IntN(in.Machines()); !in.Allowed(schedule[job], job); {
				schedule[job] = r.IntN(in.Machines())
			}
		}
		spec := in.Spec()
		time := func(machine int, overruns uint) robsched.Time {
			var total int64
			for j, job := range spec.Jobs {
				if schedule[j] == machine {
					total += job.Nominal[machine%len(job.Nominal)] + int64(overruns>>j&1)*job.Deviation[machine%len(job.Deviation)]
				}
			}
			value := robsched.NewTime(total, 1).Rat()
			return robsched.TimeFromRat(value.Quo(value, spec.Machines[machine].Speed.Rat()))
		}
		got, err := in.Evaluate(schedule)
		require.NoError(t, err)
		var worst robsched.Time
		for machine, cost := range got.Machines {
			for overruns := range uint(1) << in.Jobs() {
				if c := time(machine, overruns); bits.OnesCount(overruns) <= in.Gamma() && c.Cmp(worst) > 0 {
					worst = c
				}
			}
			var named uint
			for _, job := range cost.Deviating {
				named |= 1 << job
			}
			require.LessOrEqual(t, len(cost.Deviating), in.Gamma())
			require.Equal(t, time(machine, named).String(), cost.WorstCase.String())
			require.Equal(t, time(machine, 0).String(), cost.Nominal.String())
			load := in.Capacity(machine, cost.WorstCase)
			require.Equal(t, cost.WorstCase.String(), in.Time(machine, load).String())
		}
		require.Equal(t, worst.String(), got.Makespan.String(), "seed %d", seed)
	}
}

func TestEvaluateRefusesInvalidSchedules(t *testing.T) {
	in := oracle.Must(robsched.Spec{Machines: machines(1, 1), Jobs: jobs([]int64{4, no})})
	for want, schedule := range map[string]robsched.Schedule{
		"has 0 entries for 1 jobs": {}, "no machine 2": {2}, "no machine -1": {-1}, `may not run on machine "m2"`: {1},
	} {
		_, err := in.Evaluate(schedule)
		require.ErrorContains(t, err, want)
	}
}

func TestParseTime(t *testing.T) {
	for text, want := range map[string]string{
		"263": "263", "683/5": "683/5", "2.50": "5/2", "1e3": "1000", "25E-2": "1/4", "010/020": "1/2", "007": "7", "-0.5": "-1/2", "0": "0",
	} {
		got, err := robsched.ParseTime(text)
		require.NoError(t, err)
		require.Equal(t, want, got.String())
	}
	for _, text := range []string{"", "1/0", "0x10", "1_000", "1e999", "NaN", " 1", "1/2/3", strings.Repeat("9", 401)} {
		_, err := robsched.ParseTime(text)
		require.Error(t, err, text)
	}
}

func TestMachinesThatAreStillAlikeStayOneType(t *testing.T) {
	late := robsched.Machine{Ready: robsched.NewTime(5, 2)}
	spec := robsched.Spec{
		Machines: []robsched.Machine{{}, {}, {}, {}, late, late},
		Jobs:     []robsched.Job{{Nominal: []int64{4}}, {Nominal: []int64{6}, Labels: []robsched.Label{{Name: "team", Text: "A"}}}},
	}
	types := func(in *robsched.Instance) (all []int) {
		for machine := range in.Machines() {
			all = append(all, in.Type(machine))
		}
		return all
	}
	in, err := robsched.New(spec)
	require.NoError(t, err)
	require.Equal(t, robsched.Identical, in.Kind())
	require.Equal(t, []int{0, 0, 0, 0, 1, 1}, types(in))
	e, err := in.Evaluate(robsched.Schedule{0, 4})
	require.NoError(t, err)
	require.Equal(t, []string{"17/2", "0"}, []string{e.Makespan.String(), e.Machines[5].WorstCase.String()})

	spec.Jobs[0].Machines = []int{3, 1}
	in, err = robsched.New(spec)
	require.NoError(t, err)
	require.Equal(t, []int{0, 1, 0, 1, 2, 2}, types(in))
	two, err := in.Leading(2)
	require.NoError(t, err)
	require.Equal(t, []int{1}, two.Spec().Jobs[0].Machines)
	require.Equal(t, spec.Jobs[1].Labels, two.Labels(1))
	_, err = in.Leading(1)
	require.ErrorContains(t, err, `job "j1": no machine may run it`)

	spec.Jobs[0].Machines = []int{6}
	_, err = robsched.New(spec)
	require.ErrorContains(t, err, `job "j1": there is no machine 6`)
}
