package milp_test

import (
	"bytes"
	"fmt"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/gen"
	"github.com/robsched/robsched/internal/testkit/oracle"
	"github.com/robsched/robsched/milp"
	"github.com/robsched/robsched/verify"
)

// certified solves in, sends the certificate through its file format and checks it.
func certified(t *testing.T, in *robsched.Instance, opts robsched.Options) (*robsched.Result, *verify.Certificate) {
	t.Helper()
	if opts.TimeLimit == 0 {
		opts.TimeLimit = time.Minute // only so that a failure ends
	}
	result, written, err := milp.Certify(t.Context(), in, opts)
	require.NoError(t, err)
	var file bytes.Buffer
	require.NoError(t, written.Write(&file))
	certificate, err := verify.ReadCertificate(&file)
	require.NoError(t, err)
	bound, err := certificate.Check(t.Context(), in)
	require.NoError(t, err)
	require.Equal(t, result.LowerBound.String(), bound.String())
	require.Equal(t, robsched.ProofExact, result.BoundProof)
	evaluation, err := in.Evaluate(result.Schedule)
	require.NoError(t, err)
	require.Equal(t, result.Makespan.String(), evaluation.Makespan.String())
	return result, certificate
}

func TestSolveMatchesBruteForce(t *testing.T) {
	cases := oracle.Awkward()
	for seed := range uint64(1200) {
		for _, kind := range oracle.Kinds {
			cases = append(cases, oracle.Case{Name: fmt.Sprint(kind, seed), Instance: oracle.Random(seed, kind, 8, 4)})
		}
	}
	for seed := range uint64(3000) {
		cases = append(cases, oracle.Case{Name: fmt.Sprint("planner", seed), Instance: oracle.Planner(seed, 7, 4)})
	}
	for i, c := range cases {
		t.Run(c.Name, func(t *testing.T) {
			result, _ := certified(t, c.Instance, robsched.Options{Seed: uint64(i), Threads: 1 + i%3})
			require.Equal(t, oracle.Optimum(c.Instance).String(), result.Makespan.String())
			require.True(t, result.Optimal())
			require.NoError(t, oracle.CheckEven(c.Instance, result.Schedule))
		})
	}
}

func TestAWorkLimitGivesOneResultHoweverBusy(t *testing.T) {
	for _, c := range []gen.Config{
		{Kind: robsched.Identical, Family: gen.Narrow, Jobs: 120, Machines: 15, Gamma: 4},
		{Kind: robsched.Unrelated, Family: gen.Narrow, Jobs: 400, Machines: 6, Gamma: 10},
	} {
		in, err := gen.New(c)
		require.NoError(t, err)
		outcomes := make([][]any, 4)
		var runs sync.WaitGroup
		for i := range outcomes {
			runs.Go(func() {
				result, certificate, err := milp.Certify(t.Context(), in, robsched.Options{WorkLimit: 1e8, Threads: 1, Seed: 3})
				if assert.NoError(t, err) && assert.False(t, result.Optimal()) {
					outcomes[i] = []any{result.Schedule, certificate}
				}
			})
		}
		runs.Wait()
		require.Equal(t, slices.Repeat(outcomes[:1], len(outcomes)), outcomes)
		_, err = milp.Compact(t.Context(), in, robsched.Options{WorkLimit: 1e8})
		require.ErrorIs(t, err, robsched.ErrUnsupported)
	}
}
