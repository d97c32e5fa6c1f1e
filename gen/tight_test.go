package gen_test

import (
	"crypto/sha256"
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/gen"
	"github.com/robsched/robsched/internal/testkit/oracle"
)

func TestATightFamilyComesWithANearOptimalSchedule(t *testing.T) {
	digest := sha256.New()
	check := func(c gen.Config, optimum int) {
		in, schedule, err := gen.Tight(c)
		require.NoError(t, err)
		e, err := in.Evaluate(schedule)
		require.NoError(t, err)
		require.Equal(t, fmt.Sprint(optimum), e.Makespan.String(), "%+v", c)
		if in.Jobs() <= 9 {
			require.InDelta(t, optimum, oracle.Optimum(in).Float64(), 1, "%+v", c)
		}
		for _, job := range in.Spec().Jobs {
			fmt.Fprintln(digest, job.Nominal, job.Deviation)
		}
	}
	for gamma := 1; gamma <= 3; gamma++ {
		for machines := 3; machines <= 6; machines++ {
			check(gen.Config{Family: gen.TightLST, Machines: machines, Gamma: gamma}, 1000*gamma*(machines-1)+1)
			check(gen.Config{Family: gen.TightTheorem1, Machines: machines, Gamma: gamma}, 1000*gamma*machines)
		}
	}
	for gamma := 3; gamma <= 10; gamma++ {
		check(gen.Config{Family: gen.TightReduction, Machines: 2*gamma*gamma + gamma%2, Gamma: gamma}, 1000*gamma*(gamma-1))
	}
	require.Equal(t, "acc1e00f45060fdb45a4de14", fmt.Sprintf("%x", digest.Sum(nil)[:12]), "the instances must never change")
}

func TestTightRefusals(t *testing.T) {
	for want, c := range map[string]gen.Config{
		"needs unrelated machines":  {Family: gen.TightLST, Kind: robsched.Uniform, Machines: 3},
		"must be from 1 to":         {Family: gen.TightTheorem1, Machines: 3},
		"must be from 3 to":         {Family: gen.TightReduction, Machines: 3, Gamma: math.MaxInt},
		"needs at least 42":         {Family: gen.TightReduction, Machines: 41, Gamma: 5},
		"and the limit is 100000":   {Family: gen.TightLST, Machines: math.MaxInt},
		"would have 100000000 jobs": {Family: gen.TightTheorem1, Machines: 10_000, Gamma: 1},
		"pairs":                     {Family: gen.TightLST, Machines: 500},
	} {
		_, err := gen.New(c)
		require.ErrorContains(t, err, want)
	}
	_, _, err := gen.Tight(gen.Config{Family: gen.Narrow})
	require.ErrorContains(t, err, "not a tight family")
}
