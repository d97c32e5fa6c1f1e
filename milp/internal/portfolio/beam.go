package portfolio

import (
	"math"
	"slices"

	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/bounding"
	"github.com/robsched/robsched/milp/internal/branching"
	"github.com/robsched/robsched/milp/internal/subproblem"
	"github.com/robsched/robsched/verify"
)

// suitsExhausting reports whether machines have few enough jobs for a search set by set to beat splits.
func (s *solver) suitsExhausting() bool { return !s.suitsRanges() }

func (s *solver) suitsBeams() bool { return s.quickLP() && s.suitsExhausting() && !s.suitsBeliefs() }

// searchSets is the member that builds schedules from the sets that lose least under
// the root's weights. Each failure widens its beam and lengthens its list, up to a limit.
func (s *solver) searchSets(meter *workshare.Meter, _ uint64) {
	const widest, mostSets = 10_000, 300_000 // limit the memory
	b, standing := bounding.NewBounder(meter), s.standing(meter)
	b.Outdated = s.outdates(b)
	targets := []float64{0.6, 0.999} // the last is just below the makespan
	starts := []bounding.Start{bounding.Anywhere, bounding.Tail, bounding.Head, bounding.Anywhere, bounding.BothEnds}
	for failures, width := 0, 50.0; width < widest && meter.Spend(5000); {
		l, target, makespan := s.aim(targets[failures%len(targets)])
		if l == nil {
			meter.Idle()
			continue
		}
		capacities := s.problem.Capacities(target)
		b.Model, b.Capacities = l.model, l.model.Scaled(capacities)
		found := false
		if b.Relax(subproblem.RootNode(b.Model, capacities, l.root), bounding.ListingAccuracy) == bounding.Undecided {
			if !b.Listable() { // nor would a finer model be
				return
			}
			found = b.Beam(starts[failures%len(starts)], min(s.problem.Machines*int(100*math.Sqrt(width)), mostSets), int(width), s.suggest)
		}
		_, after := s.holder.Bracket()
		if standing.update(found && after.Cmp(makespan) < 0); after.Cmp(target) > 0 {
			failures, width = failures+1, width*1.3
		}
	}
}

// outdates returns a test of whether the bound or the makespan has passed the bounder's capacities.
func (s *solver) outdates(b *bounding.Bounder) func() bool {
	var version uint64
	var least, most []int64
	return func() bool {
		if now := s.holder.Version(); now != version || least == nil {
			bound, makespan := s.holder.Bracket()
			version, least, most = now, s.problem.Capacities(bound), s.problem.CapacitiesBelow(makespan)
		}
		return slices.Compare(b.Capacities, b.Model.Scaled(least)) < 0 || slices.Compare(b.Capacities, b.Model.Scaled(most)) > 0
	}
}

func (s *solver) suitsSettling() bool {
	const fewJobs = 50
	return s.quickLP() && s.suitsExhausting() && s.problem.Jobs >= fewJobs
}

// settle is the member that tries to close the root of the prover's tree without a split. Neither way
// is the quicker on all instances, and the triples that it finds serve for each later root.
func (s *solver) settle(meter *workshare.Meter, _ uint64) {
	b := bounding.NewBounder(meter)
	b.Crew, b.Outdated = &s.rootCrew, s.outdates(b)
	var failed []int64 // no larger capacities are worth a try
	for waited := 0; meter.Running(); {
		meter.SetShare(leastShare)
		l, t := s.current()
		if t != nil {
			waited++
		}
		if t == nil || !l.bounded || waited < 20 { // most instances need no triples
			meter.Idle()
			continue
		}
		_, capacities := t.Progress()
		if b.Model != t.Model {
			b.Model, b.Node, failed = t.Model, l.root, nil
		}
		b.Capacities = b.Model.Scaled(capacities)
		if failed != nil && slices.Compare(capacities, failed) >= 0 || b.Outdated() {
			meter.Idle()
			continue
		}
		meter.SetShare(20)
		switch v := b.Settle(subproblem.RootNode(b.Model, capacities, b.Node), s.suggest); {
		case v.Refuted():
			s.raise(refutation{bound: s.problem.Beyond(capacities), model: b.Model, proof: &branching.Proof{Steps: []verify.Step{b.ClosingStep(v)}}})
		case v != bounding.Stopped:
			failed = capacities
		}
	}
}
