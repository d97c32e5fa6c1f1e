package compact

import (
	"math"
	"math/big"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/problem"
)

// rate returns the time that a machine of type k takes for one unit of load.
func rate(p *problem.Problem, k int) *big.Rat {
	return p.Instance.Time(p.Types[k].Machines[0], 1).Rat()
}

func ready(p *problem.Problem, k int) *big.Rat { return p.Instance.Ready(p.Types[k].Machines[0]).Rat() }

func capacity(p *problem.Problem, k int, limit *big.Rat) int64 {
	return p.Instance.Capacity(p.Types[k].Machines[0], robsched.TimeFromRat(limit))
}

// exactTick returns the longest time of which every makespan is a multiple.
func exactTick(p *problem.Problem) *big.Rat {
	numerator, denominator := new(big.Int), big.NewInt(1)
	for k := range p.Types {
		for _, r := range []*big.Rat{rate(p, k), ready(p, k)} {
			numerator.GCD(nil, nil, numerator, r.Num())
			common := new(big.Int).GCD(nil, nil, denominator, r.Denom())
			denominator.Mul(denominator, common.Quo(r.Denom(), common))
		}
	}
	return new(big.Rat).SetFrac(numerator, denominator)
}

// exceeds reports whether t is more than count ticks.
func exceeds(t *big.Rat, count int64, tick *big.Rat) bool {
	return t.Cmp(new(big.Rat).Mul(big.NewRat(count, 1), tick)) > 0
}

// bracket returns simple exact bounds on the optimum. They share no code with
// the other solvers, so that the model can serve as a check on them.
func bracket(p *problem.Problem) (lower, upper *big.Rat) {
	lower, upper = new(big.Rat), new(big.Rat)
	speed := new(big.Rat)
	for k, t := range p.Types {
		speed.Add(speed, new(big.Rat).Quo(big.NewRat(int64(len(t.Machines)), 1), rate(p, k)))
	}
	var volume int64
	for job := range p.Jobs {
		lightest, quickest := lightestAndQuickest(p, job)
		volume += lightest
		upper.Add(upper, quickest)
		if quickest.Cmp(lower) > 0 {
			lower = quickest
		}
	}
	if shared := speed.Quo(big.NewRat(volume, 1), speed); shared.Cmp(lower) > 0 {
		lower = shared
	}
	if p.Jobs == 0 {
		return lower, upper
	}
	return p.Ceil(robsched.TimeFromRat(lower)).Rat(), upper
}

// lightestAndQuickest returns the job's least nominal load, and its least
// worst-case time on a machine of its own.
func lightestAndQuickest(p *problem.Problem, job int) (lightest int64, quickest *big.Rat) {
	// A type whose estimate is this much above the best so far cannot be the quickest.
	const clearlySlower = 1 + 1e-9
	lightest = math.MaxInt64
	best := math.Inf(1)
	for _, t := range p.Types {
		if t.Nominal[job] < 0 {
			continue
		}
		lightest = min(lightest, t.Nominal[job])
		load := t.Nominal[job] + t.Deviation[job]
		estimate := t.End(float64(load))
		if estimate > best*clearlySlower {
			continue
		}
		if time := p.Instance.End(t.Machines[0], load).Rat(); quickest == nil || time.Cmp(quickest) < 0 {
			quickest, best = time, estimate
		}
	}
	return lightest, quickest
}
