package robsched

import (
	"math/big"
)

// Kind says how the machines of an instance differ.
type Kind string

// The kinds of machines. A kind follows from the numbers, not from how they
// were written.
const (
	// Identical machines take the same time for each job.
	Identical Kind = "identical"
	// Uniform machines differ only in speed.
	Uniform Kind = "uniform"
	// Unrelated machines have times of their own, or forbidden jobs.
	Unrelated Kind = "unrelated"
)

// Instance is a valid, immutable scheduling problem, safe for concurrent use.
// Jobs and machines are numbered from 0, in the order of the [Spec].
//
// Times are held as whole-number loads. [Instance.Time] turns a machine's load
// into a time, and [Instance.Capacity] does the reverse. On identical and
// uniform machines a job has the same loads everywhere. Loads need not equal
// the numbers in the Spec, because common factors are divided out.
type Instance struct {
	spec   Spec // without its jobs
	jobs   packedJobs
	kind   Kind
	types  []machineType
	typeOf []int
}

// New validates spec and returns its instance. The error names the job or
// machine at fault.
func New(spec Spec) (*Instance, error) {
	spec = spec.withDefaults()
	if err := spec.validate(); err != nil {
		return nil, err
	}
	in := &Instance{spec: spec, jobs: pack(spec.Jobs)}
	in.spec.Jobs = nil
	in.kind, in.types, in.typeOf = classify(spec)
	return in, nil
}

// Spec returns a copy of the description, with every default written out.
func (in *Instance) Spec() Spec {
	spec := in.spec.withDefaults()
	spec.Jobs = in.jobs.unpack()
	return spec
}

// WithGamma returns the same jobs and machines with another gamma.
func (in *Instance) WithGamma(gamma int) (*Instance, error) {
	if err := checkGamma(gamma); err != nil {
		return nil, err
	}
	other := *in
	other.spec.Gamma = gamma
	return &other, nil
}

// Gamma returns how many jobs may overrun. It may exceed the number of jobs.
func (in *Instance) Gamma() int { return in.spec.Gamma }

// Jobs returns the number of jobs.
func (in *Instance) Jobs() int { return in.jobs.count() }

// Machines returns the number of machines, which is at least 1.
func (in *Instance) Machines() int { return len(in.spec.Machines) }

// Kind returns how the machines differ.
func (in *Instance) Kind() Kind { return in.kind }

// JobName returns the name of a job.
func (in *Instance) JobName(job int) string { return in.jobs.name(job) }

// MachineName returns the name of a machine.
func (in *Instance) MachineName(machine int) string { return in.spec.Machines[machine].Name }

// Speed returns the speed of a machine, as the [Spec] gives it.
func (in *Instance) Speed(machine int) Time { return in.spec.Machines[machine].Speed }

// Type returns the machine's type. Machines of one type have the same loads
// and the same rate. Types are numbered from 0 in order of first appearance.
func (in *Instance) Type(machine int) int { return in.typeOf[machine] }

// Allowed reports whether the job may run on the machine.
func (in *Instance) Allowed(machine, job int) bool { return in.Nominal(machine, job) != Forbidden }

// Nominal returns the job's nominal load on the machine, or [Forbidden].
func (in *Instance) Nominal(machine, job int) int64 {
	return in.types[in.typeOf[machine]].nominal[job]
}

// Deviation returns the load that the job adds to the machine when it
// overruns, or [Forbidden].
func (in *Instance) Deviation(machine, job int) int64 {
	return in.types[in.typeOf[machine]].deviation[job]
}

// Time returns how long the machine takes for a load.
func (in *Instance) Time(machine int, load int64) Time {
	t := new(big.Rat).SetInt64(load)
	return Time{rat: t.Mul(t, in.types[in.typeOf[machine]].rate)}
}

// Capacity returns the largest load that the machine finishes within t. It is
// -1 if t is negative, and never above [MaxTotal], which holds every job.
func (in *Instance) Capacity(machine int, t Time) int64 {
	if t.Sign() < 0 {
		return -1
	}
	rate, limit := in.types[in.typeOf[machine]].rate, t.value()
	load := new(big.Int).Mul(limit.Num(), rate.Denom())
	load.Quo(load, new(big.Int).Mul(limit.Denom(), rate.Num()))
	if !load.IsInt64() {
		return MaxTotal
	}
	return min(load.Int64(), MaxTotal)
}
