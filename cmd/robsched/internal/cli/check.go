package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"runtime/debug"
	"slices"

	"github.com/spf13/cobra"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/cmd/robsched/internal/report"
	"github.com/robsched/robsched/format"
	"github.com/robsched/robsched/verify"
)

// checkFlags are the flags that verify and report share.
type checkFlags struct {
	instance    instanceFlags
	certificate string
}

func (f *checkFlags) add(cmd *cobra.Command) {
	f.instance.add(cmd)
	cmd.Flags().Var((*fileValue)(&f.certificate), "certificate", "check the lower bound with the proof in `FILE`")
}

// checked is a result file that has been held against its instance.
type checked struct {
	verify.Verdict
	in     *robsched.Instance
	claims *format.Claims
	// inherited says which reading flags came from the result, if any.
	inherited string
	// proven is the bound that the certificate proves; 0 without a valid one.
	proven robsched.Time
	// needed is the same for a count of machines.
	needed int
	// certified means that a certificate was given and is valid.
	certified bool
	// fault is the first false claim, the certificate's included.
	fault error
}

// readSolved reads an instance and a result for it. The result supplies gamma,
// the machines and the way of reading where neither the file nor a flag does.
func (a *app) readSolved(ctx context.Context, instance, result string, f *instanceFlags) (*robsched.Instance, *format.Claims, error) {
	opts, err := f.options()
	if err != nil {
		return nil, nil, err
	}
	var inherited string
	opts.Notice = func(text string) { inherited = text }
	solved, err := readInput(ctx, a, result, func(r io.Reader) (format.Options, error) { return format.ReadResultWithReading(r, opts) })
	if err != nil {
		if isRegular(instance) {
			if _, asResult := readInput(ctx, a, instance, format.ReadResult); asResult == nil {
				err = usagef("%s is a result, but the instance must come first", instance)
			}
		}
		return nil, nil, err
	}
	f.solved, f.inherited = &solved, inherited
	in, err := a.readInstance(ctx, instance, f)
	switch {
	case inherited == "" || errors.Is(err, errInterrupted):
	case err != nil:
		err = badInput(fmt.Errorf("%s (%s)", err.Error(), inherited))
	default:
		f.notes = append(f.notes, inherited)
		a.noticeAbout(instance)(inherited)
	}
	return in, solved.SolvedAs, err
}

// check reads the files and tests every claim. Its error means that it could not.
func (a *app) check(ctx context.Context, instance, result string, f *checkFlags) (*checked, error) {
	in, claims, err := a.readSolved(ctx, instance, result, &f.instance)
	if err != nil {
		return nil, err
	}
	c := &checked{in: in, claims: claims, inherited: f.instance.inherited}
	var refuted error
	if f.certificate != "" {
		if claims.MachinesNeeded != nil && claims.Deadline != nil {
			c.needed, err = readCertificate(ctx, a, f.certificate, func(r io.Reader) (int, error) {
				return verify.CheckCountCertificate(ctx, r, in, *claims.Deadline)
			})
		} else {
			c.proven, err = readCertificate(ctx, a, f.certificate, func(r io.Reader) (robsched.Time, error) { return verify.CheckCertificate(ctx, r, in) })
		}
		if errors.Is(err, verify.ErrRefuted) {
			c.proven, refuted = robsched.Time{}, err
		} else if err != nil {
			return nil, err
		}
		c.certified = refuted == nil
	}
	if claims.MachinesNeeded != nil {
		c.Verdict = claimsToCheck(claims).CheckCount(in, c.needed)
	} else {
		c.Verdict = claimsToCheck(claims).Check(in, c.proven)
	}
	if c.fault = c.Err(); c.fault == nil {
		c.fault = refuted
	}
	if c.fault == nil && c.certified {
		c.fault = c.shortfall()
	}
	return c, nil
}

// readCertificate returns what a certificate proves. Its error begins with the file's name.
func readCertificate[T any](ctx context.Context, a *app, path string, check func(io.Reader) (T, error)) (T, error) {
	// The checker's limits bound its live memory. This keeps the garbage from doubling that.
	const checkMemory = 800 << 20
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	before := debug.SetMemoryLimit(-1)
	debug.SetMemoryLimit(min(before, int64(stats.HeapAlloc)+checkMemory))
	defer debug.SetMemoryLimit(before)
	defer debug.SetGCPercent(debug.SetGCPercent(400)) // little is live, so collections would take a third of the time
	display := a.startProgress(0)
	defer display.stop()
	display.set(func() string { return "checking the certificate" })
	return readInput(ctx, a, path, check)
}

// shortfall is an error if the certificate does not prove the bound that it is offered for.
func (c *checked) shortfall() error {
	if c.claims.MachinesNeeded != nil {
		if bound := c.claims.MachinesLowerBound; bound != nil && *bound > c.needed {
			return fmt.Errorf("the certificate proves a need for %s, which is less than machines_lower_bound claims", report.Count(c.needed, "machine"))
		}
		return nil
	}
	for _, f := range c.Findings {
		if f.Outcome == verify.Unchecked && slices.Contains([]string{"lower_bound", "lower_bound_exact", "gap", "status"}, f.Claim) {
			return fmt.Errorf("the certificate proves a bound of %s, which is less than %s claims", report.Exact(c.proven), f.Claim)
		}
	}
	return nil
}

// count returns the machines of a verified result of fewest, with the bound that is proven. It is nil for any other result.
func (c *checked) count() *robsched.Count {
	if c.claims.MachinesNeeded == nil {
		return nil
	}
	return &robsched.Count{Needed: *c.claims.MachinesNeeded, LowerBound: c.needed}
}

func claimsToCheck(c *format.Claims) verify.Claims {
	rounded := func(t *robsched.Time) *float64 {
		if t == nil {
			return nil
		}
		return new(t.Float64())
	}
	claims := verify.Claims{
		Assignment: c.Assignment, Gamma: c.Gamma, Status: c.Status, Gap: c.Gap, BoundProof: c.BoundProof, Guarantee: c.Guarantee,
		Makespan: rounded(c.Makespan), MakespanExact: c.MakespanExact,
		LowerBound: rounded(c.LowerBound), LowerBoundExact: c.LowerBoundExact,
		Deadline: c.Deadline, DeadlineMet: c.DeadlineMet, MachinesNeeded: c.MachinesNeeded, MachinesLowerBound: c.MachinesLowerBound,
	}
	if c.Machines != nil {
		claims.Machines = make([]verify.MachineClaims, len(c.Machines))
	}
	for i, m := range c.Machines {
		claims.Machines[i] = verify.MachineClaims{
			Name: m.Name, Speed: m.Speed, Ready: m.Ready, Jobs: m.Jobs, Deviating: m.Deviating,
			Nominal: rounded(m.Nominal), WorstCase: rounded(m.WorstCase),
		}
	}
	return claims
}
