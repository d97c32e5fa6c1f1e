package portfolio

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/portable"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

// headStart is the work given to the annealer, whose first schedules make poor cores.
const headStart = 100e6

// suitsNeighbourhoods reports whether the machines are unrelated, with many
// jobs each, and the search over thresholds is not there to do better.
func (s *solver) suitsNeighbourhoods() bool {
	return s.problem.Instance.Kind() == robsched.Unrelated && s.jobsPerMachine() >= 12 && s.problem.Jobs >= 150 && !s.suitsThresholds()
}

// diveInNeighbourhoods takes the place of dive where columns are long. It pins all but a
// core of the jobs where the incumbent has them, which makes the columns short.
func (s *solver) diveInNeighbourhoods(meter *workshare.Meter, stream uint64) {
	const (
		resolution = 1 << 16 // it can be fine, as pinned jobs take no room in a knapsack's table
		widest     = 50
	)
	p := s.problem
	d := s.newDive(meter, stream)
	meter.SetShare(3) // the bound comes early on this shape, and the last schedules from here
	meter.Spend(headStart)
	_, makespan := s.holder.Bracket()
	d.Model = subproblem.NewModel(p, p.Capacities(makespan), resolution, meter)
	for failures, width := 0, 1.0; meter.Spend(100 * int64(p.Jobs) * int64(p.Machines)); {
		bound, makespan := s.holder.Bracket()
		if bound.Cmp(makespan) >= 0 {
			return
		}
		target := p.Between(bound, makespan, 0.7+float64(0.25*d.random.Float64()))
		d.Capacities = d.Model.Scaled(p.Capacities(target))
		root := subproblem.RootNode(d.Model, p.Capacities(target), &subproblem.Node{Weights: s.pricing.Costs})
		for i := range root.Classes {
			root.Classes[i].Allowed = subproblem.NewJobSet(p.Jobs)
		}
		// So many pairs leave about as many free jobs as the LP takes.
		pairs := int(math.Sqrt(float64(p.Machines)) * 40 * (1 + float64(d.random.Float64())))
		visitNeighbourhood(p, s.holder.Schedule(), s.pricing.Rates, pairs, d.random, func(job, machine int) {
			root.Classes[p.TypeOf[machine]].Allowed.Add(int32(job))
		})
		d.going = meter.Running
		d.vary(failures)
		if d.search(root, int(width), 3); root.Solved != nil {
			failures, width = failures+1, min(width*1.05, widest)
		}
	}
}

// visitNeighbourhood calls visit for the schedule's pairs of a job and a machine,
// and for so many others. With the thresholds held where the schedule has them,
// it prefers those that cost little more than their job's cheapest.
func visitNeighbourhood(p *problem.Problem, schedule robsched.Schedule, rates []float64, count int, random *rand.Rand, visit func(job, machine int)) {
	type pair struct {
		job, machine int
		regret       float64
	}
	byRegret := func(a, b pair) int { return cmp.Compare(a.regret, b.regret) }
	const perJob = 8
	thresholds := thresholdsOf(p, schedule)
	var others, options []pair
	for job, home := range schedule {
		visit(job, home)
		options = options[:0]
		least := math.Inf(1)
		for machine, k := range p.TypeOf {
			if t := &p.Types[k]; t.Nominal[job] >= 0 {
				cost := rates[k] * float64(t.Nominal[job]+max(0, t.Deviation[job]-thresholds[machine]))
				if least = min(least, cost); machine != home {
					options = append(options, pair{job, machine, cost})
				}
			}
		}
		for i := range options { // the noise makes each call see another neighbourhood
			options[i].regret = (options[i].regret - float64(least*0.999)) * portable.Exp(1.7*(float64(random.Float64())-float64(random.Float64())))
		}
		slices.SortFunc(options, byRegret)
		others = append(others, options[:min(len(options), perJob)]...)
	}
	slices.SortFunc(others, byRegret)
	for _, o := range others[:min(len(others), count)] {
		visit(o.job, o.machine)
	}
}

// thresholdsOf returns each machine's gamma-th largest deviation, or 0.
func thresholdsOf(p *problem.Problem, schedule robsched.Schedule) []int64 {
	values, counts := make([]int64, p.Machines), make([]int, p.Machines)
	for k, t := range p.Types {
		for _, job := range t.Order {
			if machine := schedule[job]; p.TypeOf[machine] == k {
				if counts[machine]++; counts[machine] == p.Gamma {
					values[machine] = t.Deviation[job]
				}
			}
		}
	}
	return values
}
