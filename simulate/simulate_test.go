package simulate_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/simulate"
)

// ownSeries gives each job its durations. With runs, the i-th of each belongs to run i.
func ownSeries(runs bool, durations ...[]float64) (h robsched.History) {
	for job, list := range durations {
		series := make([]robsched.Observation, len(list))
		for i, d := range list {
			if series[i].Duration = d; runs {
				series[i].Run = i
			}
		}
		h.Series, h.SeriesOf = append(h.Series, series), append(h.SeriesOf, job)
	}
	return h
}

// identical takes each job's nominal time and deviation.
func identical(t testing.TB, gamma, machines int, jobs ...[2]int64) *robsched.Instance {
	spec := robsched.Spec{Gamma: gamma, Machines: make([]robsched.Machine, machines)}
	for _, job := range jobs {
		spec.Jobs = append(spec.Jobs, robsched.Job{Nominal: job[:1], Deviation: job[1:]})
	}
	in, err := robsched.New(spec)
	require.NoError(t, err)
	return in
}

func whole(n int64) robsched.Time { return robsched.NewTime(n, 1) }

func TestAgreesWithEnumeration(t *testing.T) {
	const draws = 20_000
	for seed := range uint64(30) {
		r := rand.New(rand.NewPCG(seed, 0))
		speeds := []int64{1, 1 + r.Int64N(2), 1 << r.IntN(3)}
		spec := robsched.Spec{Gamma: r.IntN(3)}
		for _, speed := range speeds {
			spec.Machines = append(spec.Machines, robsched.Machine{Speed: whole(speed), Ready: whole(int64(seed%2) * r.Int64N(30))})
		}
		pools, s := make([][]float64, 3+r.IntN(4)), robsched.Schedule{}
		for job := range pools {
			for range 1 + r.IntN(4) {
				pools[job] = append(pools[job], float64(1+r.IntN(12)))
			}
			spec.Jobs = append(spec.Jobs, robsched.Job{Nominal: []int64{6}, Deviation: []int64{r.Int64N(5)}})
			s = append(s, r.IntN(3))
		}
		in, err := robsched.New(spec)
		require.NoError(t, err)
		report, err := simulate.Run(t.Context(), in, s, ownSeries(false, pools...), simulate.Options{Draws: draws, Seed: seed})
		require.NoError(t, err)

		var mean, squares float64
		var last [3]float64
		chances := map[float64]float64{}
		var enumerate func(job int, loads [3]float64, weight float64)
		enumerate = func(job int, loads [3]float64, weight float64) {
			if job < len(pools) {
				for _, d := range pools[job] {
					next := loads
					next[s[job]] += d / float64(speeds[s[job]])
					enumerate(job+1, next, weight/float64(len(pools[job])))
				}
				return
			}
			end := slices.Max(loads[:])
			mean, squares, chances[end] = mean+weight*end, squares+weight*end*end, chances[end]+weight
			tied := slices.DeleteFunc([]int{0, 1, 2}, func(i int) bool { return loads[i] < end })
			for _, machine := range tied {
				last[machine] += weight / float64(len(tied))
			}
		}
		var starts [3]float64
		for _, machine := range s {
			starts[machine] = in.Ready(machine).Float64()
		}
		enumerate(0, starts, 1)
		within := func(limit float64) (sum float64) {
			for end, chance := range chances {
				if end <= limit {
					sum += chance
				}
			}
			return sum
		}
		// Four and a half standard errors.
		errorOfMean, errorOfShare := 4.5*math.Sqrt(max(0, squares-mean*mean)/draws)+1e-9, 4.5*0.5/math.Sqrt(draws)
		require.InDelta(t, mean, report.Plan.Mean(), errorOfMean)
		require.InDelta(t, within(report.Plan.Makespan.Float64()), report.Plan.Chance(report.Plan.Makespan), errorOfShare)
		for _, q := range []float64{0.5, 0.9, 0.99} {
			require.Greater(t, within(report.Plan.Quantile(q)), q-errorOfShare)
			require.Less(t, within(report.Plan.Quantile(q)-0.01), q+errorOfShare)
		}
		for machine, want := range last {
			require.InDelta(t, want, report.Machines[machine].Last, errorOfShare)
		}
	}
}

func TestReplayKeepsRunsWhole(t *testing.T) {
	in := identical(t, 0, 2, [2]int64{2}, [2]int64{2}, [2]int64{3})
	h := ownSeries(true, []float64{1, 3}, []float64{3, 1}, []float64{3, 3})
	report, err := simulate.Run(t.Context(), in, robsched.Schedule{0, 0, 1}, h, simulate.Options{})
	require.NoError(t, err)
	require.Equal(t, simulate.Basis{Runs: 2, Durations: 2}, report.Basis)
	require.Equal(t, []float64{4, 4}, report.Plan.Ends)
	require.Equal(t, []simulate.Machine{{Mean: 4, Last: 1}, {Mean: 3}}, report.Machines)
	require.Equal(t, []simulate.Machine{{Mean: 3}, {Mean: 4, Last: 1}}, report.BaselineMachines, "the longest job goes first")

	drawn := func(seed uint64) *simulate.Report {
		report, err := simulate.Run(t.Context(), in, robsched.Schedule{0, 0, 1}, h, simulate.Options{Independent: true, Seed: seed})
		require.NoError(t, err)
		return report
	}
	require.InDelta(t, 0.75, drawn(1).Plan.Chance(whole(4)), 0.02)
	require.Equal(t, drawn(1), drawn(1))
	require.NotEqual(t, drawn(1), drawn(2))
}

func TestWhichRunsAreWhole(t *testing.T) {
	type series = []robsched.Observation
	seen := func(runs ...int) (s series) {
		for _, run := range runs {
			s = append(s, robsched.Observation{Run: run, Duration: 1})
		}
		return s
	}
	in := identical(t, 0, 1, [2]int64{1}, [2]int64{1}, [2]int64{5})
	for name, c := range map[string]struct {
		series   []series
		seriesOf []int
		want     simulate.Basis
		end      float64
	}{
		"a new job":     {[]series{seen(0, 1), seen(0, 1), seen(1)}, []int{0, 1, 2}, simulate.Basis{Runs: 2, Drawn: 1, SeenOnce: 1, Durations: 2}, 3},
		"no history":    {[]series{seen(0, 1), seen(0, 1)}, []int{0, 1, -1}, simulate.Basis{Runs: 2, Unseen: 1, Durations: 2}, 7},
		"shards":        {[]series{seen(0, 3), seen(1, 4), seen(2, 5)}, []int{0, 1, 2}, simulate.Basis{PartialRuns: 6, Durations: 2}, 3},
		"one type":      {[]series{seen(0, 0, 0, 1, 1, 2)}, []int{0, 0, 0}, simulate.Basis{Runs: 2, PartialRuns: 1, Drawn: 1, Durations: 6}, 3},
		"a year a file": {[]series{seen(0, 0, 0, 0, 0, 1, 1, 1, 1, 1)}, []int{0, 0, 0}, simulate.Basis{PartialRuns: 2, Durations: 10}, 3},
	} {
		report, err := simulate.Run(t.Context(), in, robsched.Schedule{0, 0, 0}, robsched.History{Series: c.series, SeriesOf: c.seriesOf}, simulate.Options{})
		require.NoError(t, err, name)
		require.Equal(t, c.want, report.Basis, name)
		require.Equal(t, c.end, report.Plan.Mean(), name)
	}
}

func TestTimesByMachineScaleADuration(t *testing.T) {
	in, err := robsched.New(robsched.Spec{Machines: make([]robsched.Machine, 3), Jobs: []robsched.Job{{Nominal: []int64{robsched.Forbidden, 30, 10}}}})
	require.NoError(t, err)
	report, err := simulate.Run(t.Context(), in, robsched.Schedule{1}, ownSeries(false, []float64{40}), simulate.Options{Draws: 1})
	require.NoError(t, err)
	require.Equal(t, []float64{60, 20}, []float64{report.Plan.Mean(), report.Baseline.Mean()})
}

func TestOutcome(t *testing.T) {
	tenth := 0.1
	require.Equal(t, 1.0, simulate.Outcome{Ends: []float64{tenth + 0.2}}.Chance(robsched.NewTime(3, 10)))
	ten := simulate.Outcome{Ends: []float64{1, 2, 3, 4, 5, 6, 7, 8, 9, 10}}
	require.Equal(t, []float64{1, 6, 10, 10}, []float64{ten.Quantile(0), ten.Quantile(0.5), ten.Quantile(0.9), ten.Quantile(1)})
}

func TestRefusals(t *testing.T) {
	in := identical(t, 0, 1, [2]int64{1})
	for refusal, h := range map[string]robsched.History{
		"0 entries for 1 jobs": {},
		"no job has a history": {SeriesOf: []int{-1}},
		"missing or empty":     {SeriesOf: []int{0}},
		"not finite":           ownSeries(false, []float64{math.NaN()}),
	} {
		_, err := simulate.Run(t.Context(), in, robsched.Schedule{0}, h, simulate.Options{})
		require.ErrorContains(t, err, refusal)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := simulate.Run(ctx, in, robsched.Schedule{0}, ownSeries(false, []float64{1}), simulate.Options{})
	require.ErrorIs(t, err, context.Canceled)
}

func ExampleRun() {
	in, _ := robsched.New(robsched.Spec{
		Gamma: 1, Machines: make([]robsched.Machine, 2),
		Jobs: []robsched.Job{{Nominal: []int64{10}, Deviation: []int64{4}}, {Nominal: []int64{12}}},
	})
	history := robsched.History{SeriesOf: []int{0, 1}, Series: [][]robsched.Observation{
		{{Run: 1, Duration: 9}, {Run: 2, Duration: 15}},
		{{Run: 1, Duration: 11}, {Run: 2, Duration: 13}},
	}}
	report, _ := simulate.Run(context.Background(), in, robsched.Schedule{0, 1}, history, simulate.Options{})
	fmt.Println(report.Runs, report.Plan.Mean(), report.Plan.Chance(report.Plan.Makespan))
	// Output: 2 13 0.5
}

// BenchmarkRun makes 10,000 draws of 5,000 jobs.
func BenchmarkRun(b *testing.B) {
	const jobs, machines, durations = 5000, 16, 20
	r := rand.New(rand.NewPCG(1, 1))
	pools, s := make([][]float64, jobs), make(robsched.Schedule, jobs)
	for job := range pools {
		s[job] = r.IntN(machines)
		for range durations {
			pools[job] = append(pools[job], r.ExpFloat64())
		}
	}
	in, h := identical(b, 2, machines, slices.Repeat([][2]int64{{1, 2}}, jobs)...), ownSeries(false, pools...)
	for b.Loop() {
		report, err := simulate.Run(b.Context(), in, s, h, simulate.Options{})
		require.NoError(b, err)
		require.Len(b, report.Plan.Ends, 10_000)
	}
}
