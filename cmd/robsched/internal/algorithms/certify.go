package algorithms

import (
	"context"
	"sync/atomic"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/milp"
	"github.com/robsched/robsched/verify"
)

// Certify is milp.Certify under a [Guard]. If the run had to be given up on,
// the certificate is nil and the bound is 0: what no certificate proves does not count.
func Certify(ctx context.Context, in *robsched.Instance, opts robsched.Options) (*robsched.Result, *verify.Certificate, error) {
	var proof atomic.Pointer[verify.Certificate] // a run that was given up on may still write it
	result, err := Guard(func(ctx context.Context, in *robsched.Instance, opts robsched.Options) (*robsched.Result, error) {
		result, certificate, err := milp.Certify(ctx, in, opts)
		proof.Store(certificate)
		return result, err
	})(ctx, in, opts)
	if err != nil {
		return nil, nil, err
	}
	if result.Algorithm == fallbackName {
		result.LowerBound, result.BoundProof = robsched.Time{}, robsched.ProofExact
		return result, nil, nil
	}
	return result, proof.Load(), nil
}
