package portfolio

import (
	"math/rand/v2"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/localsearch"
	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/belief"
	"github.com/robsched/robsched/milp/internal/heavysets"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

const beliefResolution = 1024

// suitsBeliefs reports whether there are many unrelated machines with few jobs
// each, and the tables that list their sets are small enough.
func (s *solver) suitsBeliefs() bool {
	const fewJobs, leastJobs, mostRows = 6, 90, 4 << 20
	p, rows := s.problem, 0
	for _, t := range p.Types {
		rows += len(t.Order) * (1 + heavysets.Counted(p.Gamma))
	}
	return p.Instance.Kind() == robsched.Unrelated && s.jobsPerMachine() <= fewJobs && leastJobs <= p.Jobs && p.Jobs <= heavysets.MostJobs && rows <= mostRows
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
			failures, effort = failures+1, min(effort*1.5, 5)
		}
	}
}

// suitsAssigning reports whether the threshold search runs, and two machines seldom have
// jobs to trade. Annealing its plans then wastes much more room than belief propagation does.
func (s *solver) suitsAssigning() bool {
	return s.suitsThresholds() && localsearch.SuitsChains(s.problem)
}

// assigner rounds the threshold search's plans by belief propagation.
type assigner struct {
	*solver
	meter  *workshare.Meter
	random *rand.Rand
	model  *subproblem.Model
	part   float64 // of the incumbent's slack that the next attempt allows
}

func (s *solver) newAssigner(meter *workshare.Meter, random *rand.Rand) *assigner {
	return &assigner{solver: s, meter: meter, random: random, model: subproblem.NewModel(s.problem, nil, 0, meter), part: 0.5}
}

// assign overwrites the schedule, unless the plan cannot beat the incumbent. It reports whether it did beat it.
func (a *assigner) assign(schedule robsched.Schedule, thresholds []int64, prices []float64) bool {
	p := a.problem
	bound, makespan := a.holder.Bracket()
	plan := belief.NewPlan(a.model, thresholds, prices, a.random, a.meter)
	if plan == nil || bound.Cmp(makespan) >= 0 {
		return false
	}
	low, high := plan.Slack(p.Capacities(bound)), plan.Slack(p.Capacities(makespan))
	if high <= max(low, 0) {
		return false
	}
	capacities := p.Capacities(p.Between(bound, makespan, max(0, (float64(a.part*high)-low)/(high-low))))
	if plan.Slack(capacities) < a.part*high/2 { // whole loads have rounded the target far down
		capacities = p.CapacitiesBelow(makespan)
	}
	if plan.Slack(capacities) <= 0 {
		return false
	}
	plan.Assign(capacities, schedule, a.random, a.meter)
	improved, _ := a.holder.Offer(schedule)
	if !improved {
		a.part = 0.5 + float64(0.5*a.random.Float64())
	}
	return improved
}
