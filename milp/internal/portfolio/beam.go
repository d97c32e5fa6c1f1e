package portfolio

import (
	"math"

	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/bounding"
	"github.com/robsched/robsched/milp/internal/subproblem"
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
			failures, width = failures+1, width*1.5
		}
	}
}
