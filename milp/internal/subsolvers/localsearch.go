package subsolvers

import "github.com/robsched/robsched"

// LocalSearch improves the incumbent by ever longer runs of simulated annealing. It also repairs
// the near misses of other subsolvers, briefly and cold so that they keep their structure.
type LocalSearch struct {
	// Revisits has it repair the incumbent where there is no near miss, as that may have a better structure than its own.
	Revisits bool
	// Chains adds ejection chains, which need unrelated machines.
	Chains bool
}

// Run implements [Subsolver].
func (s LocalSearch) Run(w *Worker) {
	const (
		firstWorkPerJob = 10_000
		mostGrowth      = 300 // of a run, over the first
		colder          = 3
	)
	a := w.newAnnealer()
	a.Load(w.Schedule())
	first := firstWorkPerJob * int64(w.Problem.Jobs)
	for work := first; w.Meter.Spend(roundWork); work = min(longer(work), mostGrowth*first) {
		a.Improve(w, a.Cooling(work))
		start := robsched.Schedule(w.Board.nearMiss.take())
		if start == nil && s.Revisits {
			start = w.Schedule()
		}
		if start != nil {
			a.Load(start)
			a.Improve(w, a.Cooling(work/2).Colder(colder))
		}
		if s.Chains {
			a.Mend(w, 2*work)
		}
	}
}

// roundWork is charged for each round of a subsolver's main loop, so that even an empty one ends at the work limit.
const roundWork = 1000

// longer returns the work of the next run in a series. A third more keeps the earlier runs a few times the last.
func longer(work int64) int64 { return work + work/3 }
