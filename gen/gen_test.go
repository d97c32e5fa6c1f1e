package gen_test

import (
	"crypto/sha256"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/gen"
	"github.com/robsched/robsched/internal/testkit/oracle"
)

// The digests must never change: published work cites instances by their settings.
func TestOneSeedGivesOneInstance(t *testing.T) {
	var got strings.Builder
	for _, kind := range oracle.Kinds {
		for _, family := range gen.Families(kind) {
			digest := sha256.New()
			for _, seed := range []uint64{0, 1, math.MaxUint64} {
				in, err := gen.New(gen.Config{Family: family, Kind: kind, Jobs: 40, Machines: 6, Gamma: 3, Seed: seed})
				require.NoError(t, err)
				require.Equal(t, kind, in.Kind(), family)
				var machines, jobs []any
				for _, m := range in.Spec().Machines {
					require.Zero(t, m.Ready)
					machines = append(machines, struct{ Name, Speed any }{m.Name, m.Speed})
				}
				for _, j := range in.Spec().Jobs {
					require.Empty(t, j.Machines)
					jobs = append(jobs, struct{ Name, Nominal, Deviation any }{j.Name, j.Nominal, j.Deviation})
				}
				fmt.Fprintln(digest, machines, jobs)
			}
			fmt.Fprintf(&got, "%s %s %x\n", kind, family, digest.Sum(nil)[:12])
		}
	}
	want, err := os.ReadFile("testdata/digests.txt")
	require.NoError(t, err)
	assert.Equal(t, strings.Fields(string(want)), strings.Fields(got.String()))
}

func TestDistributions(t *testing.T) {
	type summary struct{ low, mean, high float64 }
	for family, want := range map[gen.Family][2]summary{
		gen.Independent:  {{1, 50.5, 100}, {1, 50.5, 100}},
		gen.Proportional: {{1, 50.5, 100}, {1, 20.7, 60}},
		gen.Narrow:       {{200, 600, 1000}, {10, 255, 500}},
		gen.HeavyTailed:  {{1, 50, 150}, {0, 24, 150}},
		gen.Correlated:   {{1, 60.5, 120}, {1, 60.5, 120}},
		gen.Restricted:   {{1, 50.5, 100}, {1, 50.5, 100}},
	} {
		in, err := gen.New(gen.Config{Family: family, Kind: robsched.Unrelated, Jobs: 4000, Machines: 7})
		require.NoError(t, err)
		for which, times := range []func(machine, job int) int64{in.Nominal, in.Deviation} {
			got, count := summary{low: math.Inf(1)}, 0.0
			for job := range in.Jobs() {
				for machine := range in.Machines() {
					if in.Allowed(machine, job) {
						v := float64(times(machine, job))
						got, count = summary{min(got.low, v), got.mean + v, max(got.high, v)}, count+1
					}
				}
			}
			assert.GreaterOrEqual(t, got.low, want[which].low, family)
			assert.InDelta(t, want[which].high, got.high, 0, family)
			assert.InEpsilon(t, want[which].mean, got.mean/count, 0.04, family)
			if family == gen.Restricted {
				assert.InEpsilon(t, 3.5, count/4000, 0.04, "machines for each job")
			}
		}
	}
}

func TestPlantedScheduleIsOptimal(t *testing.T) {
	for seed := range 900 {
		c := gen.Config{Kind: oracle.Kinds[seed%3], Machines: 1 + seed/3%3, Gamma: []int{0, 1, 2, 3, math.MaxInt}[seed/9%5], Seed: uint64(seed)}
		c.Jobs = c.Machines + seed/45%6
		in, schedule, err := gen.Plant(c)
		require.NoError(t, err)
		e, err := in.Evaluate(schedule)
		require.NoError(t, err)
		want := fmt.Sprint(100 * ((c.Jobs + c.Machines - 1) / c.Machines))
		require.Equal(t, c.Jobs, in.Jobs())
		require.Equal(t, want, e.Makespan.String(), "%+v", c)
		require.Equal(t, want, oracle.Optimum(in).String(), "%+v", c)
	}
}

func TestRefusals(t *testing.T) {
	for want, c := range map[string]gen.Config{
		"unknown family":           {Family: "easy", Machines: 1},
		"unknown kind":             {Kind: "related", Machines: 1},
		"needs unrelated machines": {Family: gen.Restricted, Kind: robsched.Uniform, Machines: 1},
		"gamma is -1":              {Gamma: -1, Machines: 1},
		"0 machines":               {},
		"-1 jobs":                  {Jobs: -1, Machines: 1},
		"1000000000 jobs":          {Jobs: 1e9, Machines: 1},
		"1000000000 machines":      {Machines: 1e9},
		"pairs":                    {Kind: robsched.Unrelated, Jobs: 1e6, Machines: 1e5},
		"a job for each machine":   {Family: gen.Planted, Jobs: 2, Machines: 3},
	} {
		_, err := gen.New(c)
		assert.ErrorContains(t, err, want)
	}
}

func ExamplePlant() {
	in, schedule, err := gen.Plant(gen.Config{Jobs: 30, Machines: 5, Gamma: 2, Seed: 1})
	if err != nil {
		panic(err)
	}
	e, err := in.Evaluate(schedule)
	fmt.Println(e.Makespan, err)
	// Output: 600 <nil>
}
