package verify

import (
	"fmt"
	"math"
	"math/big"
	"strconv"

	"github.com/robsched/robsched"
)

// Claims is what a result says about an instance. Only Assignment is needed: a
// nil or empty field claims nothing.
type Claims struct {
	Assignment robsched.Schedule
	// Gamma is the gamma that the instance was solved with.
	Gamma *int
	// Status is "optimal" or "feasible".
	Status string
	// Makespan, LowerBound and Gap may carry floating-point rounding.
	Makespan, LowerBound, Gap      *float64
	MakespanExact, LowerBoundExact *robsched.Time
	BoundProof                     robsched.Proof
	// Guarantee is a ratio to the optimum that the makespan is said to be within.
	Guarantee *float64
	Machines  []MachineClaims
	// Deadline is what the three claims after it speak of.
	Deadline                           *robsched.Time
	DeadlineMet                        *bool
	MachinesNeeded, MachinesLowerBound *int
}

// ClaimsOf returns the claims that an algorithm's result makes.
func ClaimsOf(r *robsched.Result) Claims {
	c := Claims{
		Assignment: r.Schedule, Status: "feasible", BoundProof: r.BoundProof,
		MakespanExact: new(r.Makespan), LowerBoundExact: new(r.LowerBound),
	}
	if r.Optimal() {
		c.Status = "optimal"
	}
	if r.Guarantee != 0 {
		c.Guarantee = new(r.Guarantee)
	}
	if c.Deadline = r.Deadline; r.Count != nil {
		c.MachinesNeeded, c.MachinesLowerBound = new(r.Count.Needed), new(r.Count.LowerBound)
	}
	return c
}

// Outcome is what became of one claim.
type Outcome string

// The outcomes.
const (
	// Confirmed means that the claim was checked and holds.
	Confirmed Outcome = "confirmed"
	// Unchecked means that the claim may hold, but nothing at hand proves it.
	Unchecked Outcome = "unchecked"
	// False means that the claim contradicts the instance or another claim.
	False Outcome = "false"
)

// Finding is the outcome for one claim.
type Finding struct {
	// Claim is the name of the field in a result file.
	Claim   string
	Outcome Outcome
	// Detail says why, in one line.
	Detail string
}

// Verdict is the outcome for a whole result.
type Verdict struct {
	// Findings has one entry for each claim, the assignment first. If that is
	// false, it is the only entry and Evaluation is empty.
	Findings []Finding
	// Evaluation is the cost of the assignment, computed afresh.
	Evaluation robsched.Evaluation
	// Optimal means that the proven bound equals the makespan.
	Optimal bool
}

// Err describes the first false claim. It is nil if there is none, even where
// some claims are unchecked.
func (v Verdict) Err() error {
	for _, f := range v.Findings {
		if f.Outcome == False {
			return fmt.Errorf("%s is false: %s", f.Claim, f.Detail)
		}
	}
	return nil
}

// Check tests every claim against the instance. proven is a lower bound on the
// optimum that the caller has established, usually with a certificate; pass
// the zero Time for none. A claim that needs a higher bound stays [Unchecked].
func (c Claims) Check(in *robsched.Instance, proven robsched.Time) Verdict {
	return c.check(in, proven, 0)
}

func (c Claims) check(in *robsched.Instance, proven robsched.Time, needed int) Verdict {
	e, err := in.Evaluate(c.Assignment)
	if err != nil {
		return Verdict{Findings: []Finding{{"assignment", False, err.Error()}}}
	}
	k := claimCheck{Claims: c, makespan: e.Makespan, proven: proven, needed: needed}
	v := Verdict{Evaluation: e, Optimal: proven.Cmp(e.Makespan) == 0}
	for _, claim := range []struct {
		name    string
		present bool
		check   func() (Outcome, string)
	}{
		{"assignment", true, k.assignment},
		{"gamma", c.Gamma != nil, func() (Outcome, string) { return k.gamma(in) }},
		{"makespan", c.Makespan != nil, k.roundedMakespan},
		{"makespan_exact", c.MakespanExact != nil, k.exactMakespan},
		{"machines", c.Machines != nil, func() (Outcome, string) { return checkMachineClaims(in, e, c.Machines) }},
		{"lower_bound", c.LowerBound != nil, k.roundedBound},
		{"lower_bound_exact", c.LowerBoundExact != nil, k.exactBound},
		{"bound_proof", c.BoundProof != "", k.boundProof},
		{"gap", c.Gap != nil, k.gap},
		{"status", c.Status != "", k.status},
		{"guarantee", c.Guarantee != nil, k.guarantee},
		{"deadline_met", c.DeadlineMet != nil, k.deadlineMet},
		{"machines_needed", c.MachinesNeeded != nil, k.machinesNeeded},
		{"machines_lower_bound", c.MachinesLowerBound != nil, k.machinesBound},
	} {
		if claim.present {
			outcome, detail := claim.check()
			v.Findings = append(v.Findings, Finding{claim.name, outcome, detail})
		}
	}
	return v
}

// claimCheck holds the claims beside the facts that they are judged by.
type claimCheck struct {
	Claims
	makespan, proven robsched.Time
	needed           int // machines, for the deadline
}

func (k claimCheck) assignment() (Outcome, string) {
	if k.proven.Cmp(k.makespan) > 0 {
		return False, fmt.Sprintf("its makespan %v is below the proven bound %v", k.makespan, k.proven)
	}
	return Confirmed, "every job is on a machine that may run it"
}

func (k claimCheck) gamma(in *robsched.Instance) (Outcome, string) {
	if *k.Gamma != in.Gamma() {
		return False, fmt.Sprintf("it says %d, but the instance has %d", *k.Gamma, in.Gamma())
	}
	return Confirmed, strconv.Itoa(in.Gamma())
}

func (k claimCheck) roundedMakespan() (Outcome, string) {
	if !roundsTo(k.makespan, *k.Makespan) {
		return False, fmt.Sprintf("it says %s, but the schedule takes %v", plainFloat(*k.Makespan), k.makespan)
	}
	return Confirmed, plainFloat(*k.Makespan)
}

func (k claimCheck) exactMakespan() (Outcome, string) {
	if k.MakespanExact.Cmp(k.makespan) != 0 {
		return False, fmt.Sprintf("it says %v, but the schedule takes %v", *k.MakespanExact, k.makespan)
	}
	return Confirmed, k.makespan.String()
}

func (k claimCheck) roundedBound() (Outcome, string) {
	bound, text := *k.LowerBound, plainFloat(*k.LowerBound)
	switch {
	case k.LowerBoundExact != nil && !roundsTo(*k.LowerBoundExact, bound):
		return False, fmt.Sprintf("it says %s, but lower_bound_exact says %v", text, *k.LowerBoundExact)
	case !reaches(k.makespan, bound):
		return False, fmt.Sprintf("%s is above the makespan %v of this very schedule", text, k.makespan)
	}
	return k.restsOnBound(k.boundProven(), text)
}

func (k claimCheck) exactBound() (Outcome, string) {
	if k.LowerBoundExact.Cmp(k.makespan) > 0 {
		return False, fmt.Sprintf("%v is above the makespan %v of this very schedule", *k.LowerBoundExact, k.makespan)
	}
	return k.restsOnBound(k.boundProven(), k.LowerBoundExact.String())
}

func (k claimCheck) boundProof() (Outcome, string) {
	switch {
	case k.BoundProof != robsched.ProofExact && k.BoundProof != robsched.ProofSolver:
		return False, fmt.Sprintf("%.40q is neither exact nor solver", k.BoundProof)
	case k.LowerBound == nil && k.LowerBoundExact == nil:
		return Unchecked, "no bound is stated"
	case k.boundProven():
		return Confirmed, "the bound holds in integer arithmetic"
	}
	return k.restsOnBound(false, string(k.BoundProof))
}

func (k claimCheck) gap() (Outcome, string) {
	// Relative to the gap, so that 0 never passes for a small gap; a gap made
	// by subtracting floating-point numbers is only good to gapNoise.
	const gapTolerance, gapNoise = 1e-6, 1e-15
	gap, text := *k.Gap, plainFloat(*k.Gap)
	bound, stated := k.statedBound()
	if !stated {
		if !(gap >= 0) {
			return False, text + " is negative"
		}
		provenGap := robsched.Progress{Makespan: k.makespan, LowerBound: k.proven}.Gap()
		return k.restsOnBound(provenGap <= gap*(1+gapTolerance), text)
	}
	want := robsched.Progress{Makespan: k.makespan, LowerBound: bound}.Gap()
	noise := gapNoise
	if k.LowerBoundExact == nil {
		noise = roundingTolerance
	}
	if !(math.Abs(gap-want) <= gapTolerance*math.Abs(want)+noise) {
		return False, fmt.Sprintf("it says %s, but the makespan and the bound give %s", text, plainFloat(want))
	}
	return k.restsOnBound(k.boundProven() && (gap > 0 || k.proven.Cmp(k.makespan) == 0), text)
}

func (k claimCheck) status() (Outcome, string) {
	switch k.Status {
	case "feasible":
		if k.LowerBoundExact != nil && k.LowerBoundExact.Cmp(k.makespan) == 0 {
			return False, "it says feasible, but the bound equals the makespan"
		}
		return Confirmed, k.Status
	case "optimal":
		if k.LowerBoundExact != nil && k.LowerBoundExact.Cmp(k.makespan) != 0 ||
			k.LowerBound != nil && !roundsTo(k.makespan, *k.LowerBound) {
			return False, fmt.Sprintf("it says optimal, but the bound is not the makespan %v", k.makespan)
		}
		return k.restsOnBound(k.proven.Cmp(k.makespan) == 0, k.Status)
	}
	return False, fmt.Sprintf("%.40q is neither optimal nor feasible", k.Status)
}

func (k claimCheck) guarantee() (Outcome, string) {
	ratio, text := new(big.Rat).SetFloat64(*k.Guarantee), plainFloat(*k.Guarantee)
	if ratio == nil || *k.Guarantee < 1 {
		return False, text + " is not a ratio of 1 or more"
	}
	ratio.SetString(text) // 1.2 means 6/5, not the binary number just below it
	return k.restsOnBound(k.makespan.Rat().Cmp(ratio.Mul(ratio, k.proven.Rat())) <= 0, text)
}

// statedBound returns the more exact of the claimed bounds.
func (k claimCheck) statedBound() (robsched.Time, bool) {
	if k.LowerBoundExact != nil {
		return *k.LowerBoundExact, true
	}
	if k.LowerBound != nil {
		if r := new(big.Rat).SetFloat64(*k.LowerBound); r != nil {
			return robsched.TimeFromRat(r), true
		}
	}
	return robsched.Time{}, false
}

// boundProven reports whether the proven bound reaches the claimed one.
func (k claimCheck) boundProven() bool {
	if k.LowerBoundExact != nil {
		return k.proven.Cmp(*k.LowerBoundExact) >= 0
	}
	return k.LowerBound != nil && reaches(k.proven, *k.LowerBound)
}

// restsOnBound is the outcome of a claim that only a lower bound can confirm.
func (k claimCheck) restsOnBound(holds bool, text string) (Outcome, string) {
	switch {
	case holds:
		return Confirmed, text
	case k.proven.Sign() == 0:
		return Unchecked, text + ", but no bound is proven"
	}
	return Unchecked, fmt.Sprintf("%s, but only a bound of %v is proven", text, k.proven)
}

// roundingTolerance is the relative error allowed in another solver's
// floating-point sums, up to roundingCeiling, which keeps whole numbers apart.
const roundingTolerance, roundingCeiling = 1e-9, 1e-6

// roundsTo reports whether claimed is exact as floating point would give it.
func roundsTo(exact robsched.Time, claimed float64) bool {
	want := exact.Float64()
	return math.Abs(claimed-want) <= min(roundingTolerance*math.Abs(want), roundingCeiling)
}

// reaches reports whether exact is at least claimed, apart from rounding.
func reaches(exact robsched.Time, claimed float64) bool {
	return exact.Float64() >= claimed || roundsTo(exact, claimed)
}

// plainFloat keeps ordinary magnitudes out of exponent form.
func plainFloat(f float64) string {
	if size := math.Abs(f); size >= 1e-6 && size < 1e21 {
		return strconv.FormatFloat(f, 'f', -1, 64)
	}
	return strconv.FormatFloat(f, 'g', -1, 64)
}
