package verify_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/testkit/oracle"
	"github.com/robsched/robsched/verify"
)

func wholeTime(n int64) *robsched.Time { return new(robsched.NewTime(n, 1)) }

// trueClaims states everything about the optimal schedule of an instance whose optimum is 12.
func trueClaims() (*robsched.Instance, verify.Claims) {
	in := oracle.Identical(1, 2, [2]int64{1, 10}, [2]int64{1, 10}, [2]int64{6, 0}, [2]int64{6, 0})
	return in, verify.Claims{
		Assignment: robsched.Schedule{0, 0, 1, 1}, Gamma: new(1), Status: "optimal", BoundProof: robsched.ProofExact,
		Makespan: new(12.0), LowerBound: new(12.0), Gap: new(0.0), Guarantee: new(1.0),
		MakespanExact: wholeTime(12), LowerBoundExact: wholeTime(12),
		Machines: []verify.MachineClaims{
			{Name: "m1", Speed: wholeTime(1), Jobs: []string{"j2", "j1"}, Deviating: []string{"j2"}, Nominal: new(2.0), WorstCase: new(12.0)},
			{Name: "m2", Jobs: []string{"j3", "j4"}, Deviating: []string{}, Nominal: new(12.0), WorstCase: new(12.0)},
		},
	}
}

func claimsWith(v verify.Verdict, outcome verify.Outcome) (claims []string) {
	for _, f := range v.Findings {
		if f.Outcome == outcome {
			claims = append(claims, f.Claim)
		}
	}
	return claims
}

func TestClaimsNeedAProvenBound(t *testing.T) {
	in, claims := trueClaims()
	v := claims.Check(in, *wholeTime(12))
	require.True(t, v.Optimal)
	require.Len(t, claimsWith(v, verify.Confirmed), 11)

	for _, proven := range []robsched.Time{{}, *wholeTime(11)} {
		v = claims.Check(in, proven)
		require.NoError(t, v.Err())
		require.False(t, v.Optimal)
		require.Equal(t, []string{"lower_bound", "lower_bound_exact", "bound_proof", "gap", "status", "guarantee"}, claimsWith(v, verify.Unchecked))
	}
	require.ErrorContains(t, claims.Check(in, *wholeTime(13)).Err(), "below the proven bound")
}

func TestFalseClaims(t *testing.T) {
	type claims = verify.Claims
	for want, spoil := range map[string]func(*claims){
		"assignment is false: the schedule has 3":    func(c *claims) { c.Assignment = c.Assignment[:3] },
		`assignment is false: job "j1": there is no`: func(c *claims) { c.Assignment[0] = 2 },
		"gamma is false":                     func(c *claims) { c.Gamma = new(2) },
		"makespan is false: it says 11.9999": func(c *claims) { c.Makespan = new(11.9999) },
		"makespan is false: it says NaN":     func(c *claims) { c.Makespan = new(math.NaN()) },
		"makespan_exact is false":            func(c *claims) { c.MakespanExact = wholeTime(13) },
		"lower_bound is false: it says 11":   func(c *claims) { c.LowerBound = new(11.0) },
		"lower_bound is false: 13 is above":  func(c *claims) { c.LowerBound, c.LowerBoundExact = new(13.0), nil },
		"lower_bound_exact is false":         func(c *claims) { c.LowerBound, c.LowerBoundExact = nil, wholeTime(13) },
		"bound_proof is false":               func(c *claims) { c.BoundProof = "trust" },
		"gap is false: it says 0.01":         func(c *claims) { c.Gap = new(0.01) },
		"gap is false: -1 is negative":       func(c *claims) { c.Gap, c.LowerBound, c.LowerBoundExact = new(-1.0), nil, nil },
		"status is false: it says feasible":  func(c *claims) { c.Status = "feasible" },
		"status is false: it says optimal":   func(c *claims) { c.Gap, c.LowerBound, c.LowerBoundExact = nil, nil, wholeTime(11) },
		`status is false: "best"`:            func(c *claims) { c.Status = "best" },
		"guarantee is false":                 func(c *claims) { c.Guarantee = new(0.9) },
		"it lists 1 machines":                func(c *claims) { c.Machines = c.Machines[:1] },
		`it is listed as "m2"`:               func(c *claims) { c.Machines[0].Name = "m2" },
		"speed says 2":                       func(c *claims) { c.Machines[0].Speed = wholeTime(2) },
		"nominal says 3":                     func(c *claims) { c.Machines[0].Nominal = new(3.0) },
		"worst_case says 2":                  func(c *claims) { c.Machines[0].WorstCase = new(2.0) },
		`jobs leaves out "j2"`:               func(c *claims) { c.Machines[0].Jobs = []string{"j1"} },
		`jobs lists "j1" twice`:              func(c *claims) { c.Machines[0].Jobs = []string{"j1", "j1"} },
		`deviating lists "j3"`:               func(c *claims) { c.Machines[0].Deviating = []string{"j3"} },
		"deviating lists 2 jobs":             func(c *claims) { c.Machines[1].Deviating = []string{"j3", "j4"} },
		"bring it to 2":                      func(c *claims) { c.Machines[0].Deviating = []string{} },
	} {
		in, c := trueClaims()
		spoil(&c)
		require.ErrorContains(t, c.Check(in, *wholeTime(12)).Err(), want)
	}
}

func TestClaimsAllowRoundingButNotOneUnit(t *testing.T) {
	in := oracle.Uniform(0, []int64{3}, [2]int64{1, 0})
	require.NoError(t, verify.Claims{Assignment: []int{0}, Makespan: new(0.3333333333)}.Check(in, robsched.Time{}).Err())

	in = oracle.Identical(0, 1, [2]int64{1e14, 0}, [2]int64{1, 0})
	require.Error(t, verify.Claims{Assignment: []int{0, 0}, Makespan: new(1e14)}.Check(in, robsched.Time{}).Err())

	// Past 2^53 the rounded fields cannot tell the two apart, but optimality must.
	in = oracle.Identical(0, 1, [2]int64{1e17, 0}, [2]int64{1, 0})
	v := verify.Claims{Assignment: []int{0, 0}, Status: "optimal", LowerBound: new(1e17), Gap: new(0.0)}.Check(in, *wholeTime(1e17))
	require.False(t, v.Optimal)
	require.Equal(t, []string{"gap", "status"}, claimsWith(v, verify.Unchecked))
}

// Whatever a result says, nothing is confirmed that the brute-force optimum contradicts.
func TestConfirmedClaimsAreTrue(t *testing.T) {
	seen := map[verify.Outcome]int{}
	for seed := range uint64(600) {
		in, r := oracle.Random(seed, oracle.Kinds[seed%3], 6, 3), rand.New(rand.NewPCG(seed, 2))
		s := make(robsched.Schedule, in.Jobs())
		for job := range s {
			for s[job] = r.IntN(in.Machines()); !in.Allowed(s[job], job); {
				s[job] = r.IntN(in.Machines())
			}
		}
		e, err := in.Evaluate(s)
		require.NoError(t, err)
		optimum := oracle.Optimum(in)
		bound := []robsched.Time{optimum, e.Makespan}[r.IntN(2)]
		result := &robsched.Result{Schedule: s, Makespan: e.Makespan, LowerBound: bound, BoundProof: robsched.ProofExact, Guarantee: 1.25}
		v := verify.ClaimsOf(result).Check(in, optimum)
		require.NoError(t, v.Err(), "seed %d", seed)
		require.Equal(t, e.Makespan.Cmp(optimum) == 0, v.Optimal)
		allowed := optimum.Rat()
		truth := map[string]bool{
			"lower_bound_exact": bound.Cmp(optimum) <= 0,
			"status":            !result.Optimal() || v.Optimal,
			"guarantee":         e.Makespan.Rat().Cmp(allowed.Mul(allowed, robsched.NewTime(5, 4).Rat())) <= 0,
		}
		for _, f := range v.Findings {
			if holds, judged := truth[f.Claim]; judged {
				require.Equal(t, holds, f.Outcome == verify.Confirmed, "seed %d: %v", seed, f)
				seen[f.Outcome]++
			}
		}
	}
	require.Greater(t, seen[verify.Confirmed], 100)
	require.Greater(t, seen[verify.Unchecked], 100)
}
