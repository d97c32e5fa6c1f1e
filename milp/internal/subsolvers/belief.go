package subsolvers

import (
	"github.com/robsched/robsched/milp/internal/belief"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

// BeliefPropagation guesses schedules from each machine's most profitable columns under the root's duals.
// A cold anneal repairs the few machines that a guess overloads. The first guesses are quick, and each failure adds to the effort.
type BeliefPropagation struct{}

// headStart is the work that is left to local search at first. Until then the incumbent and the duals are poor.
const headStart = 100e6

// Run implements [Subsolver].
func (BeliefPropagation) Run(w *Worker) {
	const (
		resolution         = 1024
		repairPerJob       = 50_000
		growth, mostEffort = 1.5, 5
		colder             = 4
		// The duals say which sets suit a makespan near the bound, however far from it the incumbent is.
		reach = 0.012
	)
	p, a, targets := w.Problem, w.newAnnealer(), []float64{0.4, 0.65, 0.7}
	w.Meter.Wait(headStart)
	if !w.Board.hasRootSolver {
		w.awaitRoot()
	}
	for failures, effort := 0, 1.0; w.Meter.Spend(roundWork); {
		duals := w.Board.rootDuals.Load()
		target, ok := w.target(min(targets[failures%len(targets)], reach/w.gap()))
		if duals == nil || !ok {
			w.Meter.Idle()
			continue
		}
		capacities := p.Capacities(target)
		model, schedule := subproblem.NewModel(p, capacities, resolution, w.Meter), w.Schedule()
		belief.Guess(model, model.Scaled(capacities), *duals, effort, schedule, w.Random, w.Meter)
		w.offer(schedule)
		a.Load(schedule)
		a.Improve(w, a.Cooling(repairPerJob*int64(p.Jobs)).Colder(colder))
		if !w.reached(target) {
			failures, effort = failures+1, min(effort*growth, mostEffort)
		}
	}
}
