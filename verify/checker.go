package verify

import (
	"context"
	"errors"
	"fmt"
	"math/big"

	"github.com/robsched/robsched"
)

// ErrRefuted is wrapped by the error for a certificate that does not prove its
// bound for the instance.
var ErrRefuted = errors.New("the certificate does not hold")

// maxOpenPairs limits the open cases times the machines times the jobs, and so their memory.
const maxOpenPairs = 1 << 32

// Check returns the lower bound that the certificate proves for the instance.
func (c *Certificate) Check(ctx context.Context, in *robsched.Instance) (robsched.Time, error) {
	bound, err := c.check(ctx, in)
	switch {
	case err == nil:
		return bound, nil
	case ctx.Err() != nil:
		return robsched.Time{}, ctx.Err()
	}
	return robsched.Time{}, fmt.Errorf("%w: %w", ErrRefuted, err)
}

func (c *Certificate) check(ctx context.Context, in *robsched.Instance) (robsched.Time, error) {
	bound, err := robsched.ParseTime(c.Bound)
	switch {
	case c.Version != version:
		return bound, fmt.Errorf("it has version %d, not %d", c.Version, version)
	case c.Jobs != in.Jobs() || c.Machines != in.Machines():
		return bound, fmt.Errorf("it is for another instance, of %d jobs and %d machines", c.Jobs, c.Machines)
	case c.Gamma != in.Gamma():
		return bound, fmt.Errorf("it is for gamma %d, not %d", c.Gamma, in.Gamma())
	case c.Fingerprint != Fingerprint(in):
		return bound, errors.New("it is for another instance: the times differ")
	case err != nil || bound.Sign() < 0:
		return bound, fmt.Errorf("its bound %.40q is not a number from 0 up", c.Bound)
	}
	var open []state // the cases still to refute; the last is the current one
	if bound.Sign() > 0 {
		all, err := initialState(ctx, in, bound, c.Units)
		if err != nil {
			return bound, err
		}
		open = append(open, all)
	}
	for i, step := range c.Steps {
		if len(open) == 0 {
			return bound, fmt.Errorf("step %d comes after the last case", i+1)
		}
		current := open[len(open)-1]
		cases, err := current.apply(ctx, step)
		if err = errors.Join(err, ctx.Err()); err != nil {
			return bound, fmt.Errorf("step %d (%.20s): %w", i+1, step.Rule, err)
		}
		if open = append(open[:len(open)-1], cases...); int64(len(open)-2)*int64(c.Machines)*int64(c.Jobs) > maxOpenPairs {
			return bound, fmt.Errorf("step %d: the open cases pass the limit of 2^32 pairs of a job and a machine", i+1)
		}
	}
	if len(open) > 0 {
		return bound, fmt.Errorf("a case is missing: the steps end with %d still open", len(open))
	}
	return bound, nil
}

// apply returns the cases that replace s, the one to be refuted first at the end.
func (s state) apply(ctx context.Context, step Step) ([]state, error) {
	switch step.Rule {
	case "job":
		return s.splitOnJob(step.Job, step.Machines)
	case "pivot":
		return s.splitOnPivot(step.Job, step.Machines, step.Count)
	case "exclude":
		narrowed, err := s.exclude(ctx, step.Weights, step.Exclude)
		return []state{narrowed}, err
	case "weights":
		return nil, s.outweighed(ctx, step.Weights)
	case "shares":
		return nil, s.overpriced(step.Prices)
	case "overload":
		return nil, s.overloaded()
	}
	return nil, errors.New("unknown rule")
}

// Fingerprint returns the checksum of the instance's times that a certificate
// carries. It catches a mix-up of files; soundness does not rest on it.
func Fingerprint(in *robsched.Instance) int64 {
	const prime, base = 1<<31 - 1, 48271
	var total, nominal, forbidden int64
	var ofType []int64
	for machine := range in.Machines() {
		if in.Type(machine) == len(ofType) {
			if machine == 0 || in.Kind() == robsched.Unrelated {
				nominal, forbidden = 0, 0
				for job := range in.Jobs() {
					nominal, forbidden = nominal*base%prime*base%prime, forbidden*base%prime*base%prime
					if in.Allowed(machine, job) {
						nominal += in.Nominal(machine, job)%prime*base%prime + in.Deviation(machine, job)%prime
					} else {
						forbidden += prime - 1
					}
				}
			}
			rate, modulus := in.Time(machine, 1).Rat(), big.NewInt(prime)
			residue := new(big.Int).Exp(rate.Denom(), big.NewInt(prime-2), modulus)
			residue.Mod(residue.Mul(residue, rate.Num()), modulus)
			ofType = append(ofType, nominal%prime*residue.Int64()%prime+forbidden)
		}
		total = (total*16807 + ofType[in.Type(machine)]) % prime
	}
	return total
}
