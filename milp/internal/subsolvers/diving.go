package subsolvers

import (
	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/localsearch"
	"github.com/robsched/robsched/milp/internal/bounding"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

// Diving looks for a schedule by dives from the root LP, at various makespans
// between the bound and the incumbent. Each failure widens the beam of the next dive.
type Diving struct {
	bounding.Techniques
	// Quick is set where a dive takes milliseconds. Otherwise there is time for few, and none would reach the bound.
	Quick bool
	// Enumerates lets column enumeration finish a dive.
	Enumerates bool
	// Long is set where a dive has so many machines that a failed one is nearly a schedule.
	Long bool
}

// Run implements [Subsolver].
func (s Diving) Run(w *Worker) {
	const (
		growth, widest = 1.12, 400 // that limits the memory
		mostFan        = 3
	)
	d := newDive(w, s.Enumerates)
	d.Techniques = s.Techniques
	long := longDive{Worker: w, dive: d}
	for failures, width := 0, 1.0; w.Meter.Spend(5 * roundWork); {
		r := w.awaitRoot()
		if r == nil {
			return
		}
		targets, fan := s.targets(r, w.gap()), min(failures+1, mostFan)
		target, ok := w.target(targets[failures%len(targets)])
		if !ok {
			return
		}
		if r.node.Smoothed() { // no other subsolver gets as far, and many quick dives beat a few wide ones
			fan = 1
			w.Expect(Decisive)
		}
		capacities := w.Problem.Capacities(target)
		d.Model, d.Capacities, d.going = r.model, r.model.Scaled(capacities), w.whileOpen(target)
		if d.vary(failures); s.Long && r.node.Smoothed() {
			long.run(r, target, int(width))
		} else {
			d.search(subproblem.RootNode(d.Model, capacities, r.node), int(width), fan)
		}
		if d.going() {
			failures, width = failures+1, min(width*growth, widest)
		}
	}
}

// longDive is a dive over hundreds of machines. It is too dear to throw away when it fails.
type longDive struct {
	*Worker
	dive *dive
	warm *subproblem.Node // the last dive's root, for its duals
}

func (l *longDive) run(r *root, target robsched.Time, width int) {
	before := l.Meter.Total()
	if l.warm == nil || r.node.Width < l.warm.Width || !l.warm.Smoothed() {
		l.warm = r.node
	}
	l.warm = subproblem.RootNode(r.model, l.Problem.Capacities(target), l.warm)
	last := l.dive.search(l.warm, width, 1)
	if last.Placed == nil || !l.dive.going() {
		return
	}
	schedule, empty := make(robsched.Schedule, len(last.Placed)), []int(nil)
	for job, machine := range last.Placed {
		schedule[job] = int(machine)
	}
	for _, c := range last.Classes {
		empty = append(empty, c.Machines...)
	}
	l.finishDive(schedule, empty, target, l.Meter.Total()-before)
}

// finishDive places the jobs that a dive of so much work has left. If that misses the target, the schedule
// has a good structure but uneven loads, so cold annealing spreads what those jobs lack in room over all the machines.
func (w *Worker) finishDive(schedule robsched.Schedule, empty []int, target robsched.Time, work int64) {
	const part, colder = 3, 6
	if schedule = localsearch.Complete(w.Problem, schedule, empty, target, w.Meter, w.Random); schedule == nil {
		return
	}
	if w.suggest(schedule); !w.reached(target) {
		a := w.newAnnealer()
		a.Load(schedule)
		a.Improve(w, a.Cooling(work/part).Colder(colder))
	}
}

// targets returns the parts of the gap that the dives aim at, in turn.
func (s Diving) targets(r *root, gap float64) []float64 {
	// Dives in smoothed knapsacks get about equally near to the bound, however far from it the incumbent is.
	const reach, first, last = 0.007, 0.45, 0.75
	switch part := reach / gap; {
	case r.node.Smoothed() && part < first:
		return []float64{part, min(2*part, (first+last)/2), last}
	case r.node.Smoothed():
		return []float64{first, last}
	case s.Quick:
		return []float64{0, 0.5, 0.9, 0.7}
	}
	return []float64{0.65, 0.82}
}

// whileOpen returns a test of whether the run goes on, and the target is still between the bound and the makespan.
func (w *Worker) whileOpen(target robsched.Time) func() bool {
	version, open := w.Version()-1, true
	return func() bool {
		if now := w.Version(); now != version {
			bound, makespan := w.Bracket()
			version, open = now, bound.Cmp(target) <= 0 && target.Cmp(makespan) < 0
		}
		return open && w.Meter.Running()
	}
}
