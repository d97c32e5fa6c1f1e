package milp_test

import (
	"bytes"
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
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
	for i, c := range cases {
		t.Run(c.Name, func(t *testing.T) {
			result, _ := certified(t, c.Instance, robsched.Options{Seed: uint64(i), Threads: 1 + i%3})
			require.Equal(t, oracle.Optimum(c.Instance).String(), result.Makespan.String())
			require.True(t, result.Optimal())
		})
	}
}
