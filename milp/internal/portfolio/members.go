package portfolio

import (
	"github.com/robsched/robsched/internal/localsearch"
	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/bounding"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

// anneal is the member that improves the incumbent by ever longer runs of local
// search. It also repairs hints, briefly and cold so that they keep their structure.
func (s *solver) anneal(meter *workshare.Meter, stream uint64) {
	a := localsearch.NewAnnealer(s.problem, meter, s.pricing.Rates, s.seed+stream<<32)
	a.Load(s.holder.Schedule())
	standing, first := s.standing(meter).yieldToThresholds(), 10_000*int64(s.problem.Jobs)
	if s.suitsAssigning() || s.suitsBeliefs() && !s.quickLP() { // it would earn turns from the poor first schedule, and never catch up
		standing.fix(0.1)
	}
	for work := first; meter.Spend(1000); work = min(work+work/3, 300*first) {
		improved := a.Improve(s.holder, a.Cooling(work))
		hint := s.takeHint()
		if hint == nil && !s.quickLP() { // another member's schedule may have a better structure
			hint = s.holder.Schedule()
		}
		if hint != nil {
			a.Load(hint)
			improved = a.Improve(s.holder, a.Cooling(work/2).Colder(3)) || improved
		}
		standing.update(localsearch.SuitsChains(s.problem) && a.Mend(s.holder, work/2) || improved)
	}
}

// suitsDives reports whether the configuration LP has solutions worth following.
func (s *solver) suitsDives() bool {
	return bounding.ShortColumns(s.problem.Jobs, s.problem.Machines) || !s.suitsRanges() && !s.suitsNeighbourhoods()
}

// dive is the member that looks for a schedule by beam search in the LP, at
// various makespans between the bound and the incumbent. Each failure widens the beam.
func (s *solver) dive(meter *workshare.Meter, stream uint64) {
	const (
		widest  = 400 // limits the memory
		fewJobs = 4   // on a machine; with so few, no other member finds the last schedules
	)
	d := s.newDive(meter, stream)
	standing, targets := s.standing(meter), []float64{0, 0.5, 0.9, 0.7}
	if !s.quickLP() { // there is time for few dives, and none would reach the bound
		targets = []float64{0.65, 0.82}
	}
	for failures, width := 0, 1.0; meter.Spend(5000); {
		if l, _ := s.current(); l != nil && l.root.Smoothed() { // these dives get nearer
			targets = smoothedTargets(s.gap())
		}
		l, target, _ := s.aim(targets[failures%len(targets)])
		if l == nil {
			meter.Idle()
			continue
		}
		d.Model, d.Capacities = l.model, l.model.Scaled(s.problem.Capacities(target))
		version, wanted := s.holder.Version(), true
		d.going = func() bool {
			if version != s.holder.Version() {
				version = s.holder.Version()
				bound, makespan := s.holder.Bracket()
				wanted = bound.Cmp(target) <= 0 && target.Cmp(makespan) < 0
			}
			return wanted && meter.Running()
		}
		fan := min(failures+1, 3)
		if l.root.Smoothed() { // no other member gets as far, and many quick dives beat a few wide ones
			fan = 1
			standing.fix(3)
		}
		d.vary(failures)
		d.search(subproblem.RootNode(d.Model, s.problem.Capacities(target), l.root), int(width), fan)
		failed := d.going()
		if failed {
			failures, width = failures+1, min(width*1.12, widest)
		}
		if s.jobsPerMachine() > fewJobs {
			standing.update(!failed)
		}
	}
}

// smoothedTargets returns the parts of the gap that dives in smoothed knapsacks aim at, in
// turn. They get about equally near to the bound, however far from it the incumbent is.
func smoothedTargets(gap float64) []float64 {
	const reach, first, last = 0.007, 0.45, 0.75
	if part := reach / gap; part < first {
		return []float64{part, min(2*part, (first+last)/2), last}
	}
	return []float64{first, last}
}

// quickLP reports whether the simplex method solves a node in milliseconds. Dives
// and trees then do better than local search in the long run.
func (s *solver) quickLP() bool {
	return bounding.ShortColumns(s.problem.Jobs, s.problem.Machines) && s.problem.Jobs < bounding.LeastSmoothedRows
}
