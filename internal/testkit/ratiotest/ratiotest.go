// Package ratiotest serves the tests and benchmarks of the algorithms that
// prove a ratio.
package ratiotest

import (
	"encoding/json"
	"fmt"
	"math/big"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/format"
	"github.com/robsched/robsched/gen"
	"github.com/robsched/robsched/internal/testkit/oracle"
)

// Case is an instance with a known optimum.
type Case struct {
	Name     string
	Instance *robsched.Instance
	Optimum  robsched.Time
}

// Seeded returns the awkward instances and count random ones of each kind,
// with their optima by brute force.
func Seeded(count int) []Case {
	var cases []Case
	for _, c := range oracle.Awkward() {
		cases = append(cases, Case{c.Name, c.Instance, oracle.Optimum(c.Instance)})
	}
	for _, kind := range oracle.Kinds {
		for seed := range count {
			in := oracle.Random(uint64(seed), kind, 8, 4)
			cases = append(cases, Case{fmt.Sprintf("%s seed %d", kind, seed), in, oracle.Optimum(in)})
		}
	}
	return cases
}

// Certified returns the instances of testdata/certified, for a package at the top of the module.
func Certified(tb testing.TB) []Case {
	tb.Helper()
	const suffix = ".instance.json"
	paths, err := filepath.Glob(filepath.Join("..", "testdata", "certified", "*"+suffix))
	require.NoError(tb, err)
	require.NotEmpty(tb, paths, "no certified instances")
	var cases []Case
	for _, path := range paths {
		in, err := format.ReadInstanceFile(path, format.Options{})
		require.NoError(tb, err)
		stem := strings.TrimSuffix(path, suffix)
		text, err := os.ReadFile(filepath.Clean(stem + ".result.json"))
		require.NoError(tb, err)
		var result struct {
			Status   string `json:"status"`
			Makespan string `json:"makespan_exact"`
		}
		require.NoError(tb, json.Unmarshal(text, &result))
		require.Equal(tb, "optimal", result.Status, path)
		optimum, err := robsched.ParseTime(result.Makespan)
		require.NoError(tb, err)
		cases = append(cases, Case{filepath.Base(stem), in, optimum})
	}
	return cases
}

// Reached returns the ratio that an algorithm reaches on a tight family, at the least.
func Reached(tb testing.TB, algorithm robsched.Algorithm, opts robsched.Options, c gen.Config) float64 {
	tb.Helper()
	in, schedule, err := gen.Tight(c)
	require.NoError(tb, err)
	e, err := in.Evaluate(schedule)
	require.NoError(tb, err)
	result, err := algorithm(tb.Context(), in, opts)
	require.NoError(tb, err)
	require.NotZero(tb, result.Guarantee)
	return result.Makespan.Float64() / e.Makespan.Float64()
}

// Classical returns the case with gamma 0. It must be small enough for brute force.
func (c Case) Classical(tb testing.TB) Case {
	tb.Helper()
	in, err := c.Instance.WithGamma(0)
	require.NoError(tb, err)
	return Case{c.Name, in, oracle.Optimum(in)}
}

// Check fails unless result is a valid schedule that reports this ratio, with
// makespan <= ratio * bound and bound <= optimum.
func (c Case) Check(tb testing.TB, result *robsched.Result, ratio float64) {
	tb.Helper()
	e, err := c.Instance.Evaluate(result.Schedule)
	require.NoError(tb, err, c.Name)
	require.Equal(tb, e.Makespan.String(), result.Makespan.String(), c.Name)
	require.LessOrEqual(tb, result.LowerBound.Cmp(c.Optimum), 0, "%s: bound %v, optimum %v", c.Name, result.LowerBound, c.Optimum)
	require.InDelta(tb, ratio, result.Guarantee, 1e-12, c.Name)
	limit := new(big.Rat).SetFloat64(result.Guarantee)
	require.LessOrEqual(tb, e.Makespan.Rat().Cmp(limit.Mul(limit, result.LowerBound.Rat())), 0,
		"%s: makespan %v, bound %v, ratio %v", c.Name, e.Makespan, result.LowerBound, ratio)
}

// Measure times an algorithm, and fails unless it proves its ratio within the
// time limit. It also reports the slowest run and the largest makespan / bound.
func Measure(b *testing.B, algorithm robsched.Algorithm, opts robsched.Options, instances ...*robsched.Instance) {
	b.Helper()
	var slowest time.Duration
	worst := 1.0
	for b.Loop() {
		for i, in := range instances {
			result, err := algorithm(b.Context(), in, opts)
			require.NoError(b, err)
			require.NotZero(b, result.Guarantee, "instance %d: no guarantee after %v", i, result.Elapsed)
			slowest, worst = max(slowest, result.Elapsed), max(worst, 1/(1-result.Gap()))
		}
	}
	b.ReportMetric(slowest.Seconds(), "slowest-s")
	b.ReportMetric(worst, "makespan/bound")
}
