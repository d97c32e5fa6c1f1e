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

// The annealer tries to close a small part of the gap at a time, as long steps spoil a schedule's structure. But with
// many types a new target is dear, so there the part doubles while the annealer gets there within a few pauses.
const leastReach, mostReach, fewPauses, manyTypes = 0.04, 0.32, 4, 100

// Improve runs one cooling from the current schedule, aiming below the
// incumbent and offering it whatever is better. It reports
// whether it found anything.
func (a *Annealer) Improve(h Incumbent, c Cooling) (improved bool) {
	p := a.problem
	var record []int64
	var version uint64
	reach, pauses := leastReach, 0
	retarget := func() bool {
		version, pauses = h.Version(), 0
		bound, makespan := h.Bracket()
		if bound.Cmp(makespan) >= 0 {
			return false
		}
		record = p.CapacitiesBelow(makespan)
		a.setCapacities(p.Capacities(p.Between(bound, makespan, 1-reach)))
		a.precision = max(1, robsched.Progress{Makespan: makespan, LowerBound: bound}.Gap()*float64(slices.Max(record))/10)
		a.work += int64(3000 * len(p.Types))
		return true
	}
	if !retarget() {
		return false
	}
	var best robsched.Schedule
	quiet := int64(0) // offers of a large schedule are costly, so they wait their turn
	offer := func() {
		if best != nil {
			better, _ := h.Offer(best) // the annealer only ever holds valid schedules
			improved, best = improved || better, nil
			a.work += offerWork(p)
			quiet = a.meter.Total() + int64(400*p.Jobs)
		}
	}
	a.run(c, func() bool {
		if a.within(record) {
			best = a.schedule()
			record = p.CapacitiesBelow(a.makespan())
			a.work += int64(2*p.Jobs + 1500*len(p.Types))
		}
		if len(a.overloaded) == 0 || a.meter.Total() > quiet {
			offer()
		}
		if pauses++; version == h.Version() {
			return true
		}
		if len(a.overloaded) == 0 && pauses <= fewPauses && len(p.Types) >= manyTypes {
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
