package eptas_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/eptas"
	"github.com/robsched/robsched/format"
	"github.com/robsched/robsched/gen"
	"github.com/robsched/robsched/internal/testkit/ratiotest"
)

// BenchmarkOutlines has a target of 10 s for the slowest instance.
func BenchmarkOutlines(b *testing.B) {
	var instances []*robsched.Instance
	for _, family := range gen.Families(robsched.Identical) {
		for seed := range 45 {
			in, err := gen.New(gen.Config{Family: family, Jobs: 12, Machines: 4, Gamma: 1 + seed%3, Seed: uint64(seed)})
			require.NoError(b, err)
			instances = append(instances, in)
		}
	}
	opts := robsched.Options{Epsilon: 0.5, TimeLimit: 10 * time.Second}
	b.Run("ptas", func(b *testing.B) { ratiotest.Measure(b, eptas.PTAS, opts, instances...) })
	b.Run("eptas-outline", func(b *testing.B) { ratiotest.Measure(b, eptas.Outline, opts, instances...) })
}

// BenchmarkFolder solves the identical-machine instances in the folder that
// ROBSCHED_BENCH names. The target is 60 s each at epsilon 0.25.
func BenchmarkFolder(b *testing.B) {
	folder := os.Getenv("ROBSCHED_BENCH")
	if folder == "" {
		b.Skip("set ROBSCHED_BENCH to a folder of JSON instances")
	}
	paths, err := filepath.Glob(filepath.Join(folder, "*.json"))
	require.NoError(b, err)
	require.NotEmpty(b, paths, "no JSON file in %s", folder)
	for _, path := range paths {
		in, err := format.ReadInstanceFile(path, format.Options{})
		require.NoError(b, err)
		if in.Kind() != robsched.Identical {
			continue
		}
		b.Run(strings.TrimSuffix(filepath.Base(path), ".json"), func(b *testing.B) {
			ratiotest.Measure(b, eptas.Solve, robsched.Options{Epsilon: 0.25, TimeLimit: time.Minute}, in)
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
