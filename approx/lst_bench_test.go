package approx_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/approx"
	"github.com/robsched/robsched/gen"
	"github.com/robsched/robsched/internal/testkit/oracle"
	"github.com/robsched/robsched/internal/testkit/ratiotest"
)

// BenchmarkLST has a target of 10 s for 1000 jobs on 50 machines.
func BenchmarkLST(b *testing.B) {
	for _, kind := range oracle.Kinds {
		for _, family := range gen.Families(kind) {
			b.Run(string(kind)+"/"+string(family), func(b *testing.B) {
				in, err := gen.New(gen.Config{Family: family, Kind: kind, Jobs: 1000, Machines: 50, Gamma: 5, Seed: 1})
				require.NoError(b, err)
				ratiotest.Measure(b, approx.LST, robsched.Options{TimeLimit: 10 * time.Second}, in)
			})
		}
	}
}
