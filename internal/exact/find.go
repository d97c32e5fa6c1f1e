package exact

import (
	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/pace"
	"github.com/robsched/robsched/internal/search"
)

// anneal is the member that improves the incumbent by local search.
func (s *solver) anneal(meter *pace.Meter) {
	a := search.NewAnnealer(s.problem, meter, s.market.Rates, s.seed)
	a.Load(s.holder.Schedule())
	cooling := search.Cooling{Work: int64(tune("sawork", 10000)) * int64(s.problem.Jobs), Hot: tune("hot", 0.03), Cold: tune("cold", 0.001)}
	for meter.Spend(1000) {
		a.Improve(s.holder, cooling, tune("sareach", 0.1))
		cooling.Work = min(cooling.Work+cooling.Work/2, 1<<33)
	}
}

// dive is the member that looks for a schedule at the prover's lead.
func (s *solver) dive(meter *pace.Meter) {
	d := &dive{worker: newWorker(meter, s.seed, 2)}
	defer func() { trace("diver %+v work %.2f", d.stats, float64(meter.Total())/1e9) }()
	for round := 0; meter.Spend(50_000); {
		l, _ := s.current()
		bound, makespan := s.holder.Bracket()
		if l == nil || bound.Cmp(makespan) >= 0 {
			continue
		}
		target := s.problem.Between(bound, makespan, []float64{0, 0.5, 0.25, 0.75}[round%4])
		d.model, d.capacities = l.model, l.model.scaled(s.problem.Capacities(target))
		root := rootNode(d.model, d.capacities)
		root.weights, root.columns, root.step = l.root.weights, l.root.columns, l.root.step
		version, going := s.holder.Version(), true
		d.going = func() bool {
			if version != s.holder.Version() {
				version = s.holder.Version()
				bound, makespan := s.holder.Bracket()
				going = bound.Cmp(target) <= 0 && target.Cmp(makespan) < 0
			}
			return going && meter.Running()
		}
		d.found = func(schedule robsched.Schedule, fits bool) {
			if fits {
				s.offer(schedule, "dive")
			}
		}
		d.budget, d.noise = int(tune("budget", 5))*s.problem.Machines, min(float64(round)*0.2, 1)
		d.stats.dives++
		d.search(root, int(tune("disc", 2)))
		round++
	}
}
