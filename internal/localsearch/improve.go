package localsearch

import (
	"slices"

	"github.com/robsched/robsched"
)

// Incumbent is the best schedule and bound of a run, as package incumbent holds them.
type Incumbent interface {
	Version() uint64
	Bracket() (bound, makespan robsched.Time)
	Offer(robsched.Schedule) (bool, error)
}

// The annealer tries to close a small part of the gap at a time, as long steps spoil a schedule's structure. But a step
// ends with an offer and a new target, so the part doubles while those cost more than half of the step's work.
const leastReach, mostReach = 0.04, 0.32

// The work for each type of finding the makespan, and of setting a new target.
const recordWork, targetWork = 1500, 3000

// Improve runs one cooling from the current schedule, aiming below the
// incumbent and offering it whatever is better. It reports
// whether it found anything.
func (a *Annealer) Improve(h Incumbent, c Cooling) (improved bool) {
	p := a.problem
	var record []int64
	var version uint64
	reach, aimed, overhead := leastReach, int64(0), offerWork(p)+int64((recordWork+targetWork)*len(p.Types))
	retarget := func() bool {
		version, aimed = h.Version(), a.meter.Total()
		bound, makespan := h.Bracket()
		if bound.Cmp(makespan) >= 0 {
			return false
		}
		record = p.CapacitiesBelow(makespan)
		a.setCapacities(p.Capacities(p.Between(bound, makespan, 1-reach)))
		a.precision = max(1, robsched.Progress{Makespan: makespan, LowerBound: bound}.Gap()*float64(slices.Max(record))/10)
		a.work += int64(targetWork * len(p.Types))
		return true
	}
	if !retarget() { // unless it reports the work of loading, a caller's loop would be slow to see that the run is over
		a.meter.Spend(a.work)
		a.work = 0
		return false
	}
	var best robsched.Schedule
	quiet := int64(0) // offers of a large schedule are costly, so they wait their turn
	offer := func() {
		if best != nil {
			better, _ := h.Offer(best) // the annealer only ever holds valid schedules
			improved, best = improved || better, nil
			a.work += offerWork(p)
			quiet = a.meter.Total() + 4*offerWork(p)
		}
	}
	a.run(c, func() bool {
		if a.within(record) {
			best = a.schedule()
			record = p.CapacitiesBelow(a.makespan())
			a.work += int64(2*p.Jobs + recordWork*len(p.Types))
		}
		if len(a.overloaded) == 0 || a.meter.Total() > quiet {
			offer()
		}
		if version == h.Version() {
			return true
		}
		if len(a.overloaded) == 0 && a.meter.Total()-aimed < 2*overhead {
			reach = min(2*reach, mostReach)
		} else {
			reach = leastReach
		}
		offer()
		return retarget()
	})
	offer()
	return improved
}

func (s *state) makespan() robsched.Time {
	var most robsched.Time
	for _, t := range s.problem.Types {
		load := int64(-1)
		for _, i := range t.Machines {
			if s.machines[i].exceeds(load) {
				load = s.machines[i].load
			}
		}
		if time := s.problem.Instance.End(t.Machines[0], load); load >= 0 && time.Cmp(most) > 0 {
			most = time
		}
	}
	return most
}
