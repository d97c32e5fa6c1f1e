package portfolio

import (
	"math"
	"math/rand/v2"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/neighbourhood"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

// headStart is the work given to the annealer, whose first schedules make poor cores.
const headStart = 100e6

// suitsNeighbourhoods reports whether the machines are unrelated, with many jobs each.
func (s *solver) suitsNeighbourhoods() bool {
	return s.problem.Instance.Kind() == robsched.Unrelated && s.jobsPerMachine() >= 12 && s.problem.Jobs >= 150
}

// polish is the member that hands small cores of the incumbent to HiGHS, sized
// so that about half of them are searched to the end. Without HiGHS it quits.
func (s *solver) polish(meter *workshare.Meter, stream uint64) {
	const workPerIteration = 60_000
	n := neighbourhood.Neighbourhood{Rates: s.market.Rates, Pairs: 100, Nodes: 500, Random: rand.New(rand.NewPCG(s.seed, stream))}
	meter.SetShare(leastShare) // the dives find most of what it finds, and sooner
	for meter.Spend(headStart); meter.Running(); {
		iterations, complete, err := n.Improve(s.ctx, s.problem, s.holder.Schedule(), s.offer)
		if err != nil {
			return
		}
		if complete {
			n.Pairs = min(n.Pairs+n.Pairs/4, 1<<20)
		} else {
			n.Pairs = max(20, n.Pairs-n.Pairs/5)
		}
		meter.Spend(int64(iterations)*workPerIteration + 5e6 + 50*int64(s.problem.Jobs)*int64(s.problem.Machines))
	}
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
	meter.Spend(headStart)
	_, makespan := s.holder.Bracket()
	d.Model = subproblem.NewModel(p, p.Capacities(makespan), resolution)
	for failures, width := 0, 1.0; meter.Spend(100 * int64(p.Jobs) * int64(p.Machines)); {
		bound, makespan := s.holder.Bracket()
		if bound.Cmp(makespan) >= 0 {
			return
		}
		target := p.Between(bound, makespan, 0.7+0.25*d.random.Float64())
		d.Capacities = d.Model.Scaled(p.Capacities(target))
		root := subproblem.RootNode(d.Model, d.Capacities, &subproblem.Node{Weights: s.market.Costs})
		for i := range root.Classes {
			root.Classes[i].Allowed = subproblem.NewJobSet(p.Jobs)
		}
		// So many pairs leave about as many free jobs as the LP takes.
		pairs := int(math.Sqrt(float64(p.Machines)) * 40 * (1 + d.random.Float64()))
		neighbourhood.Neighbourhood{Rates: s.market.Rates, Pairs: pairs, Random: d.random}.Visit(p, s.holder.Schedule(), func(job, machine int) {
			root.Classes[p.TypeOf[machine]].Allowed.Add(int32(job))
		})
		d.going = meter.Running
		d.vary(failures)
		if d.search(root, int(width), 3); root.Solved != nil {
			failures, width = failures+1, min(width*1.05, widest)
		}
	}
}
