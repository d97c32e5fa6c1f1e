package eptas_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/eptas"
	"github.com/robsched/robsched/format"
	"github.com/robsched/robsched/gen"
	"github.com/robsched/robsched/internal/testkit/ratiotest"
)

// BenchmarkOutlines runs the paper's schemes as written.
func BenchmarkOutlines(b *testing.B) {
	var instances []*robsched.Instance
	for _, family := range gen.Families(robsched.Identical) {
		for seed := range 45 {
			in, err := gen.New(gen.Config{Family: family, Jobs: 9, Machines: 3, Gamma: 1 + seed%3, Seed: uint64(seed)})
			require.NoError(b, err)
			instances = append(instances, in)
		}
	}
	opts := robsched.Options{Epsilon: 0.5, AsWritten: true, TimeLimit: time.Minute}
	b.Run("ptas", func(b *testing.B) { ratiotest.Measure(b, eptas.PTAS, opts, instances...) })
	b.Run("eptas-outline", func(b *testing.B) { ratiotest.Measure(b, eptas.Outline, opts, instances...) })
}

// BenchmarkFolder solves the instances in the folder that ROBSCHED_BENCH names.
// Each target is a time limit for one instance.
func BenchmarkFolder(b *testing.B) {
	folder := os.Getenv("ROBSCHED_BENCH")
	if folder == "" {
		b.Skip("set ROBSCHED_BENCH to a folder of JSON instances")
	}
	paths, err := filepath.Glob(filepath.Join(folder, "*.json"))
	require.NoError(b, err)
	instances := map[robsched.Kind][]*robsched.Instance{}
	for _, path := range paths {
		in, err := format.ReadInstanceFile(path, format.Options{})
		require.NoError(b, err)
		instances[in.Kind()] = append(instances[in.Kind()], in)
	}
	for _, target := range []struct {
		name      string
		algorithm robsched.Algorithm
		kind      robsched.Kind
		epsilon   float64
		limit     time.Duration
	}{
		{"eptas", eptas.Solve, robsched.Identical, 0.1, 2 * time.Second},
		{"eptas", eptas.Solve, robsched.Identical, 0.05, 30 * time.Second},
		{"ptas", eptas.PTAS, robsched.Identical, 0.5, 10 * time.Second},
		{"eptas-outline", eptas.Outline, robsched.Identical, 0.5, 10 * time.Second},
		{"eptas", eptas.Solve, robsched.Uniform, 0.1, 30 * time.Second},
	} {
		b.Run(fmt.Sprint(target.name, "/", target.kind, "/", target.epsilon), func(b *testing.B) {
			require.NotEmpty(b, instances[target.kind], "no such instance in %s", folder)
			ratiotest.Measure(b, target.algorithm, robsched.Options{Epsilon: target.epsilon, TimeLimit: target.limit}, instances[target.kind]...)
			b.ReportMetric(float64(len(instances[target.kind])), "proven")
		})
	}
}

// BenchmarkScaling has a target of 15 for the time at 100,000 jobs over that at 10,000.
func BenchmarkScaling(b *testing.B) {
	for _, each := range []int{100, 10, 3} {
		for _, jobs := range []int{10_000, 100_000} {
			b.Run(fmt.Sprintf("each=%d/jobs=%d", each, jobs), func(b *testing.B) {
				in, err := gen.New(gen.Config{Jobs: jobs, Machines: jobs / each, Gamma: min(5, each-1), Seed: 1})
				require.NoError(b, err)
				ratiotest.Measure(b, eptas.Solve, robsched.Options{Epsilon: 0.25, TimeLimit: time.Minute}, in)
			})
		}
	}
}
