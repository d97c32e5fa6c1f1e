package eptas

import (
	"context"
	"math/big"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/eptas/internal/exchange"
	"github.com/robsched/robsched/eptas/internal/packing"
	"github.com/robsched/robsched/internal/dualapprox"
)

const (
	// A run's first round of moves and swaps has firstTrials for each job, and
	// each further round twice as many, up to lastTrials.
	firstTrials, lastTrials = 2000, 32_000
	// maxTrials holds a round to about a second.
	maxTrials = 1 << 23
	// stepsPerEpsilon is how finely moves and swaps divide the room that the ratio leaves.
	stepsPerEpsilon = 16
)

// packAndImprove solves a packing problem whose machines are the real ones. It
// takes any rounded schedule whose true makespan is within the ratio of the
// guess, or that moves and swaps bring there, whatever its loads in the model.
// It calls rounded, if that is set, for each one.
func (s step) packAndImprove(ctx context.Context, p *packing.Problem, rounded func()) (dualapprox.Verdict, error) {
	var accepted dualapprox.Verdict
	offer := func(schedule robsched.Schedule, stage robsched.Stage) (bool, error) {
		makespan, err := s.record.Offer(schedule, stage)
		if err != nil || !dualapprox.Within(makespan, s.ratio, s.guess) {
			return false, err
		}
		accepted = dualapprox.Verdict{Schedule: schedule, Stage: stage}
		return true, nil
	}
	p.Accept = func(schedule robsched.Schedule, stage robsched.Stage) (bool, error) {
		if rounded != nil {
			rounded()
		}
		if ok, err := offer(schedule, stage); ok || err != nil {
			return ok, err
		}
		return offer(s.improve(ctx, schedule), robsched.StageMovesAndSwaps)
	}
	verdict, err := s.pack(ctx, p)
	if verdict.Schedule != nil {
		verdict = accepted
	}
	return verdict, err
}

func (s step) improve(ctx context.Context, schedule robsched.Schedule) robsched.Schedule {
	s.trials = min(max(2*s.trials, firstTrials), lastTrials)
	room, _ := new(big.Rat).Inv(s.ratio).Float64()
	return exchange.Improve(ctx, s.Problem, schedule, exchange.Settings{
		Enough: s.guess, Step: (1 - room) / stepsPerEpsilon, Trials: int(min(int64(s.trials)*int64(s.Jobs), maxTrials)),
		Seed: s.random.Uint64(),
	})
}

// byCounts is the short cut of [PTAS] and [Outline]. It leaves the number of
// machines with each threshold to the model. One LP then rejects all outlines
// at once, and branching on those numbers skips whole groups of them.
var byCounts = variant{
	largest: func(s step) *packing.Problem { return newRounded(s).countsProblem() },
	decide: func(ctx context.Context, s step) (dualapprox.Verdict, error) {
		return s.packAndImprove(ctx, newRounded(s).countsProblem(), s.record.CountOutline)
	},
}

// countsProblem is the paper's I2(t) with the outline t left open.
func (r *rounded) countsProblem() *packing.Problem {
	p := &packing.Problem{Jobs: r.Jobs}
	addMachines(p, r.class(r.thresholds[0], false), 0, r.machines)
	for _, threshold := range r.thresholds[1:] {
		p.Classes = append(p.Classes, r.class(threshold, false))
	}
	return p
}
