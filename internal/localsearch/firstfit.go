package localsearch

import (
	"cmp"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/problem"
)

// FirstFit puts each job on the first machine that ends it by the deadline, and so uses
// few machines. It returns nil if some job fits nowhere. With more set, the
// machines must be alike, and further ones are added as needed.
func FirstFit(p *problem.Problem, deadline robsched.Time, more bool) robsched.Schedule {
	capacities, jobs := p.Capacities(deadline), longestFirst(p)
	if p.Instance.Kind() == robsched.Unrelated { // a job with few machines must not find them full
		homes := make([]int, p.Jobs)
		for _, t := range p.Types {
			for _, job := range t.Order {
				homes[job] += len(t.Machines)
			}
		}
		slices.SortStableFunc(jobs, func(a, b int32) int { return cmp.Compare(homes[a], homes[b]) })
	}
	best := firstFit(p, capacities, jobs, more)
	if p.Gamma > 0 && p.Instance.Kind() != robsched.Unrelated { // jobs of like deviation share their overruns
		if other := firstFit(p, capacities, p.Types[0].Order, more); best == nil || other != nil && slices.Max(other) < slices.Max(best) {
			best = other
		}
	}
	return best
}

func firstFit(p *problem.Problem, capacities []int64, jobs []int32, more bool) robsched.Schedule {
	const mostPairs = 1 << 25
	s, window, last := newState(p), max(64, mostPairs/max(1, p.Jobs)), 0
	for i := range s.machines {
		s.machines[i].capacity = capacities[p.TypeOf[i]]
	}
	for _, job := range jobs {
		i := 0
		if p.Alike() { // on a large instance, only the latest machines are tried
			i = max(0, last-window)
		}
		for ; i < len(s.machines); i++ {
			m := &s.machines[i]
			if e := m.entry(job); e.nominal >= 0 && m.adding(e.nominal, e.deviation) <= m.room() {
				break
			}
		}
		if i == len(s.machines) {
			fresh := machine{kind: &p.Types[0], capacity: capacities[0]}
			if e := fresh.entry(job); !more || !fresh.takes(e.nominal, e.deviation) {
				return nil
			}
			s.machines = append(s.machines, fresh)
		}
		s.put(s.machines[i].entry(job), i)
		last = max(last, i)
	}
	return s.schedule()
}
