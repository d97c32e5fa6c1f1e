package exact

import "math"

// looseStretch is the stretch below which the LP says little. If its solution
// still does not round to a schedule, what is hard is which jobs go together.
const looseStretch = 0.9

// looseInterval is how many levels apart the LP is solved below a loose root.
const looseInterval = 8

// conflictSplit picks the job that, wherever it goes, shuts out the most jobs
// that have few machines left, as a satisfiability solver picks a variable.
func (w *worker) conflictSplit() (best split, ok bool) {
	const mostJobs = 100 // of a class, since the work is quadratic
	n, gamma := w.node, w.model.gamma
	impacts := make([]float64, w.model.jobs) // the sum of their logarithms over the job's classes
	gentlest := make([]split, w.model.jobs)
	var jobs []int32
	for i, c := range n.classes {
		t := &w.model.types[c.kind]
		jobs = jobs[:0]
		for _, job := range w.free {
			if c.allowed.has(job) {
				jobs = append(jobs, job)
			}
		}
		if len(jobs) > mostJobs {
			return split{}, false
		}
		for _, job := range jobs {
			w.rows = append(append(w.rows[:0], w.classes[i].pinned...), job)
			t.sort(w.rows)
			room, threshold := t.room(w.rows, gamma, w.capacities[c.kind])
			impact := 1e-3
			for _, other := range jobs {
				if other != job && t.adding(other, threshold) > room {
					impact, ok = impact+math.Ldexp(1, -2*int(min(w.homes[other], 8))), true
				}
			}
			impacts[job] += math.Log(impact) * float64(len(c.machines))
			if g := &gentlest[job]; g.score == 0 || impact < g.score {
				*g = split{class: i, job: job, score: impact}
			}
		}
		w.work += int64(2*len(w.free) + len(jobs)*(50+4*len(jobs)))
	}
	most := math.Inf(-1)
	for _, job := range w.free {
		if homes := float64(w.homes[job]); impacts[job]/homes-homes > most {
			best, most = gentlest[job], impacts[job]/homes-homes
		}
	}
	return best, ok
}
