package exchange

import (
	"cmp"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/problem"
)

// none stands for no job.
const none = -1

type machine struct {
	*problem.Type
	gamma int
	// jobs is in the order of [machine.compare], so the first gamma overrun.
	jobs []int
	// load is that of the worst case, and aim the most that is not late.
	load, aim int64
	// lastCounted and firstSpared are the deviations on either side of the
	// first gamma jobs, or 0 where there is no such job.
	lastCounted, firstSpared int64
	// place is the index in search.late, or -1.
	place int
}

func newMachines(p *problem.Problem, schedule robsched.Schedule) []machine {
	machines := make([]machine, p.Machines)
	for job, i := range schedule {
		machines[i].jobs = append(machines[i].jobs, job)
	}
	for i := range machines {
		m := &machines[i]
		m.Type, m.gamma, m.place = &p.Types[p.TypeOf[i]], p.Gamma, -1
		slices.SortFunc(m.jobs, m.compare)
		for rank, job := range m.jobs {
			if m.load += m.Nominal[job]; rank < m.gamma {
				m.load += m.Deviation[job]
			}
		}
		m.findBorder()
	}
	return machines
}

// compare orders jobs by falling deviation.
func (m *machine) compare(a, b int) int {
	return cmp.Or(cmp.Compare(m.Deviation[b], m.Deviation[a]), a-b)
}

func (m *machine) findBorder() {
	m.lastCounted, m.firstSpared = 0, 0
	if m.gamma > 0 && len(m.jobs) >= m.gamma {
		m.lastCounted = m.Deviation[m.jobs[m.gamma-1]]
	}
	if len(m.jobs) > m.gamma {
		m.firstSpared = m.Deviation[m.jobs[m.gamma]]
	}
}

// loadAfter returns the load once one job has left and another has come. Either may be none.
func (m *machine) loadAfter(leaving, coming int) int64 {
	load, border := m.load, m.lastCounted
	if leaving != none {
		load -= m.Nominal[leaving]
		if deviation := m.Deviation[leaving]; deviation >= border {
			load, border = load-deviation+m.firstSpared, m.firstSpared
		}
	}
	if coming != none {
		load += m.Nominal[coming] + max(0, m.Deviation[coming]-border)
	}
	return load
}

func (m *machine) costOfChange(load int64) float64 {
	return float64(load-m.load) + penalty*float64(max(load, m.aim)-max(m.load, m.aim))
}

// change makes the change for which [machine.loadAfter] gave load.
func (m *machine) change(leaving, coming int, load int64) {
	if leaving != none {
		at, _ := slices.BinarySearchFunc(m.jobs, leaving, m.compare)
		m.jobs = slices.Delete(m.jobs, at, at+1)
	}
	if coming != none {
		at, _ := slices.BinarySearchFunc(m.jobs, coming, m.compare)
		m.jobs = slices.Insert(m.jobs, at, coming)
	}
	m.load = load
	m.findBorder()
}
