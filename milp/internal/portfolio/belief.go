package portfolio

import (
	"math/rand/v2"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/localsearch"
	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/belief"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

const beliefResolution = 1024

// suitsBeliefs reports whether there are many unrelated machines with few jobs
// each, and the tables that list their sets are small enough.
func (s *solver) suitsBeliefs() bool {
	const fewJobs, leastJobs, mostJobs, mostRows = 6, 90, 2500, 4 << 20
	p, rows := s.problem, 0
	for _, t := range p.Types {
		rows += len(t.Order) * (1 + belief.Counted(p.Gamma))
	}
	return p.Instance.Kind() == robsched.Unrelated && s.jobsPerMachine() <= fewJobs && leastJobs <= p.Jobs && p.Jobs <= mostJobs && rows <= mostRows
}

// propagate is the member that guesses schedules by belief propagation, under the
// weights of the LP. Chains and a cold anneal repair the few machines that a guess overloads.
// The first guesses are quick, and each failure adds to the effort.
func (s *solver) propagate(meter *workshare.Meter, stream uint64) {
	p, random := s.problem, rand.New(rand.NewPCG(s.seed, stream))
	a := localsearch.NewAnnealer(p, meter, s.pricing.Rates, s.seed+stream<<32)
	standing, targets := s.standing(meter), []float64{0.4, 0.65, 0.7}
	meter.Spend(headStart) // the first weights and the first gap are both poor
	standing.favour(3)
	for failures, effort := 0, 1.0; meter.Spend(1000); {
		weights := s.rootWeights.Load()
		bound, makespan := s.holder.Bracket()
		if weights == nil || bound.Cmp(makespan) >= 0 {
			meter.Idle()
			continue
		}
		target := p.Between(bound, makespan, targets[failures%len(targets)])
		capacities := p.Capacities(target)
		model, schedule := subproblem.NewModel(p, capacities, beliefResolution, meter), slices.Clone(s.holder.Schedule())
		belief.Guess(model, model.Scaled(capacities), *weights, effort, schedule, random, meter)
		improved, _ := s.holder.Offer(schedule)
		a.Load(schedule)
		work := 50_000 * int64(p.Jobs)
		improved = a.Mend(s.holder, work) || improved
		standing.update(a.Improve(s.holder, a.Cooling(work).Colder(4)) || improved)
		if _, makespan := s.holder.Bracket(); makespan.Cmp(target) > 0 {
			failures, effort = failures+1, min(effort*2.5, 5)
		}
	}
}
