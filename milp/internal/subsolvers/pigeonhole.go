package subsolvers

import (
	"cmp"
	"slices"

	"github.com/robsched/robsched/milp/internal/subproblem"
	"github.com/robsched/robsched/verify"
)

// Pigeonhole bounds the makespan on m identical machines: of the km+1 jobs with the highest peak loads, one machine
// has k+1, and up to gamma they all overrun. Where jobs are mostly risk that is often the LP's own bound, and a lattice blurs it.
type Pigeonhole struct{}

// Run implements [Subsolver].
func (Pigeonhole) Run(w *Worker) {
	const workPerJob = 200
	p, t := w.Problem, &w.Problem.Types[0]
	peak := func(job int32) int64 { return t.Nominal[job] + t.Deviation[job] }
	jobs := slices.SortedStableFunc(slices.Values(t.Order), func(a, b int32) int { return cmp.Compare(peak(b), peak(a)) })
	var highest []int32
	var most int64
	for k := 1; k < p.Gamma && k*p.Machines < p.Jobs; k++ {
		var load int64
		for _, job := range jobs[k*p.Machines-k:][:k+1] {
			load += peak(job)
		}
		if load > most {
			highest, most = jobs[:k*p.Machines+1], load
		}
	}
	if bound, _ := w.Bracket(); w.Meter.Spend(workPerJob*int64(p.Jobs)) && most > 0 && most > p.Capacities(bound)[0] {
		weights := make([]int64, p.Jobs)
		for _, job := range highest {
			weights[job] = 1
		}
		w.refute([]int64{most - 1}, subproblem.NewDivided(p, 1, w.Meter), proofOf(verify.Step{Rule: "weights", Weights: weights}))
	}
}
