package ratiotest

import (
	"iter"
	"math/rand/v2"

	"github.com/robsched/robsched"
)

// RandomSchedule puts each job on a random machine that allows it.
func RandomSchedule(r *rand.Rand, in *robsched.Instance) robsched.Schedule {
	schedule := make(robsched.Schedule, in.Jobs())
	for job := range schedule {
		for schedule[job] = r.IntN(in.Machines()); !in.Allowed(schedule[job], job); {
			schedule[job] = r.IntN(in.Machines())
		}
	}
	return schedule
}

// Schedules yields every valid schedule. The slice is reused.
func Schedules(in *robsched.Instance) iter.Seq[robsched.Schedule] {
	return func(yield func(robsched.Schedule) bool) {
		schedule := make(robsched.Schedule, in.Jobs())
		var extend func(job int) bool
		extend = func(job int) bool {
			if job == len(schedule) {
				return yield(schedule)
			}
			for machine := range in.Machines() {
				if schedule[job] = machine; in.Allowed(machine, job) && !extend(job+1) {
					return false
				}
			}
			return true
		}
		extend(0)
	}
}
