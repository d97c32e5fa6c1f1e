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
	const leastPerMachine, mostAlike, mostUnrelated, mostPairs = 8, 128, 512, 1 << 22
	switch p := s.problem; {
	case p.Gamma == 0 || p.Machines == 1 || p.Jobs*p.Machines > mostPairs:
		return false
	case p.Instance.Kind() == robsched.Unrelated:
		return p.Machines <= mostUnrelated && s.suitsRanges()
	default: // on more machines, the first schedule already has good thresholds
		return p.Machines <= mostAlike && (s.jobsPerMachine() >= leastPerMachine || s.suitsRanges())
	}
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
	filler := &thresholds.Filler{Problem: s.problem, Meter: meter, Random: random}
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
			case waited > patience || !s.suitsRanges(): // the pivot tree's root is slow here, or there is none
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
		improved, repair := s.fill(filler, schedule, found, prices, work), min(work, longestRepair)
		improved = assigner != nil && assigner.assign(schedule, found, prices) || improved
		a.Load(schedule)
		a.SetPrices(prices)
		improved = a.Improve(s.holder, a.Cooling(repair).Colder(6)) || improved
		standing.update(localsearch.SuitsChains(s.problem) && a.Mend(s.holder, repair) || improved)
	}
}

// fill rounds a plan for up to so much work, and reports whether that beat the incumbent.
// Half of the calls, at random, overwrite the schedule with their last attempt, to be repaired.
func (s *solver) fill(f *thresholds.Filler, schedule robsched.Schedule, plan []int64, prices []float64, work int64) (improved bool) {
	const leastStep, mostStep = 0.002, 0.5 // parts of the gap
	if f.Random.IntN(2) == 0 {
		schedule = slices.Clone(schedule)
	}
	for until, step := f.Meter.Total()+work, mostStep/2; step > leastStep && f.Meter.Total() < until && f.Meter.Spend(int64(100*s.problem.Jobs)); {
		bound, makespan := s.holder.Bracket()
		if bound.Cmp(makespan) >= 0 {
			break
		}
		f.Fill(schedule, plan, prices, s.problem.Capacities(s.problem.Between(bound, makespan, 1-step)))
		if better, _ := s.holder.Offer(schedule); better {
			step, improved = min(2*step, mostStep), true
		} else {
			step /= 2
		}
	}
	return improved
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
