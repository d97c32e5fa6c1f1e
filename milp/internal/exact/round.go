package exact

import (
	"slices"

	"github.com/robsched/robsched"
)

// rounded turns the fractional solution into a schedule: whole columns by
// falling value while they fit together, then each job left where most of it is.
func (w *worker) rounded() robsched.Schedule {
	n := w.node
	schedule := make(robsched.Schedule, w.model.jobs)
	for job := range schedule {
		if schedule[job] = -1; n.placed != nil {
			schedule[job] = int(n.placed[job])
		}
	}
	for i := range w.classes {
		for _, job := range w.classes[i].pinned {
			schedule[job] = n.classes[i].machines[0]
		}
	}
	used := make([]int, len(n.classes))
	for pass := range 2 {
		for _, u := range w.solution {
			machines := n.classes[u.class].machines
			taken := slices.ContainsFunc(u.jobs, func(job int32) bool { return w.row[job] >= 0 && schedule[job] >= 0 })
			left := slices.ContainsFunc(u.jobs, func(job int32) bool { return schedule[job] < 0 })
			if !left || pass == 0 && (taken || used[u.class] >= len(machines)) {
				continue
			}
			for _, job := range u.jobs {
				if schedule[job] < 0 {
					schedule[job] = machines[used[u.class]%len(machines)]
				}
			}
			used[u.class]++
		}
	}
	for _, job := range w.free {
		if schedule[job] < 0 {
			at := slices.IndexFunc(n.classes, func(c class) bool { return c.allowed.has(job) })
			schedule[job] = n.classes[at].machines[0]
		}
	}
	w.work += int64(20 * (len(schedule) + len(w.solution)))
	return schedule
}

// excess returns the schedule's total load above the capacities, in the
// model's units and as a part of each capacity. It is 0 only if the schedule fits.
func (w *worker) excess(schedule robsched.Schedule) float64 {
	m := w.model
	loads, counts := make([]int64, m.machines), make([]int, m.machines)
	var total float64
	for k := range m.types {
		t := &m.types[k]
		for _, job := range t.order {
			if machine := schedule[job]; m.typeOf[machine] == k {
				if loads[machine] += t.nominal[job]; counts[machine] < m.gamma {
					loads[machine] += t.deviation[job]
				}
				counts[machine]++
			}
		}
		for _, machine := range t.machines {
			total += float64(max(0, loads[machine]-w.capacities[k])) / float64(w.capacities[k]+1)
		}
	}
	w.work += int64(2 * m.jobs * len(m.types))
	return total
}

// finder receives each rounded fractional solution with its excess.
type finder func(schedule robsched.Schedule, excess float64)

// round passes the rounded solution on, and reports whether it fits.
func (w *worker) round(found finder) bool {
	schedule := w.rounded()
	excess := w.excess(schedule)
	found(schedule, excess)
	return excess == 0
}
