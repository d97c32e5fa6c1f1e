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

// repair is the member that anneals rounded LP solutions, briefly and cold so
// that they keep their structure.
func (s *solver) repair(meter *pace.Meter) {
	a := search.NewAnnealer(s.problem, meter, s.market.Rates, s.seed+1)
	a.Name = "repair"
	for meter.Running() {
		hint := s.takeHint()
		if hint == nil {
			meter.Idle()
			continue
		}
		a.Load(hint)
		work := max(int64(tune("rework", 20000))*int64(s.problem.Jobs), int64(float64(meter.Total())*tune("regrow", 0.03)))
		a.Improve(s.holder, search.Cooling{Work: work, Hot: tune("rehot", 0.01), Cold: tune("recold", 0.002)}, tune("rereach", 0.1))
	}
}

// dive is the member that looks for a schedule at the prover's lead.
func (s *solver) dive(meter *pace.Meter) {
	d := &dive{worker: newWorker(meter, s.seed, 2)}
	defer func() { trace("diver %+v work %.2f", d.stats, float64(meter.Total())/1e9) }()
	width := 1.0
	for round := 0; meter.Spend(5000); {
		l, _ := s.current()
		bound, makespan := s.holder.Bracket()
		if l == nil || bound.Cmp(makespan) >= 0 {
			meter.Idle()
			continue
		}
		target := s.problem.Between(bound, makespan, []float64{0, 0.6, 0.3}[round%3])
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
		d.found = func(schedule robsched.Schedule, excess float64) { s.suggest(schedule, excess, "dive") }
		d.stats.dives++
		ok := d.search(root, int(width), min(round+1, int(tune("fan", 3))))
		trace("dive at %v width %d: %v", target, int(width), ok)
		if !ok && going {
			width *= tune("widen", 1.4)
			round++
		}
	}
}
