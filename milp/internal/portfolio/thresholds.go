package portfolio

import (
	"math/rand/v2"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/localsearch"
	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/thresholds"
)

func (s *solver) suitsThresholds() bool {
	const mostPairs = 1 << 22
	p, mostMachines := s.problem, 128
	if p.Instance.Kind() == robsched.Unrelated { // on other machines, the first schedule already has good thresholds
		mostMachines = 512
	}
	return s.suitsRanges() && p.Machines <= mostMachines && p.Jobs*p.Machines <= mostPairs
}

// searchThresholds is the member that looks for good thresholds, and turns them into
// schedules. Those are annealed cold, so that they keep their structure.
func (s *solver) searchThresholds(meter *workshare.Meter, stream uint64) {
	random := rand.New(rand.NewPCG(s.seed, stream))
	a := localsearch.NewAnnealer(s.problem, meter, s.pricing.Rates, s.seed+stream<<32)
	var search *thresholds.Search
	const patience = 300 // turns
	waited := 0
	standing, first, allowed := s.standing(meter), 2000*int64(s.problem.Jobs), 0
	longest, longestRepair := 300*first, 300*first
	var assigner *assigner
	if s.suitsAssigning() { // the search keeps pace with the attempts, which leave little to repair
		assigner, first, longest, longestRepair = s.newAssigner(meter, random), 10*first, 30*first, 5*first
		standing.fix(0.7)
	}
	for work := first; meter.Spend(1000); work = min(work+work/3, longest) {
		_, makespan := s.holder.Bracket()
		if capacities, pairs := s.fitting(makespan); pairs != allowed {
			search, allowed = thresholds.NewSearch(s.problem, capacities, meter, s.pricing.Rates, random, search), pairs
		}
		for until := meter.Total() + work; meter.Total() < until && meter.Running(); {
			switch guess := s.swapThresholds(nil); {
			case guess != nil:
				search.Try(guess)
			case search.Started():
				search.Jump(s.gap() / 50)
			case waited > patience: // the pivot tree's root is slow here
				search.Try(thresholdsOf(s.problem, s.holder.Schedule()))
			default:
				waited++
				meter.Idle()
			}
		}
		if !meter.Running() {
			return
		}
		schedule, found, prices := search.Schedule()
		improved, repair := assigner != nil && assigner.assign(schedule, found, prices), min(work, longestRepair)
		a.Load(schedule)
		a.SetPrices(prices)
		improved = a.Improve(s.holder, a.Cooling(repair).Colder(6)) || improved
		standing.update(localsearch.SuitsChains(s.problem) && a.Mend(s.holder, repair) || improved)
	}
}

// fitting returns the capacities for the schedules that beat a makespan, and how
// many pairs of a job and a type they allow. Every job has a pair.
func (s *solver) fitting(makespan robsched.Time) (capacities []int64, pairs int) {
	capacities = s.problem.CapacitiesBelow(makespan)
	fits := make([]bool, s.problem.Jobs)
	for k, t := range s.problem.Types {
		for _, job := range t.Order {
			if t.Nominal[job]+t.Deviation[job] <= capacities[k] {
				fits[job], pairs = true, pairs+1
			}
		}
	}
	if slices.Contains(fits, false) { // the makespan is the optimum, and only its proof is missing
		return s.problem.Capacities(makespan), -1
	}
	return capacities, pairs
}
