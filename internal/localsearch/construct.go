package localsearch

import (
	"cmp"
	"math"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/incumbent"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/internal/workshare"
)

// Construct offers the holder greedy schedules: at least one, however soon the
// meter stops. After the first it calls bound, since the others aim at the holder's bound.
func Construct(p *problem.Problem, meter *workshare.Meter, h *incumbent.Holder, bound func()) {
	s := newState(p)
	offer := func(schedule robsched.Schedule) {
		_, _ = h.Offer(schedule) // it is valid by construction
		meter.Spend(offerWork(p))
	}
	pairs := p.Jobs * p.Machines
	unrelated := p.Instance.Kind() == robsched.Unrelated
	if unrelated || pairs <= 1<<22 || p.Jobs <= p.Machines && pairs <= 1<<26 {
		s.list(longestFirst(p), meter)
	} else {
		s.deal()
	}
	offer(s.schedule())
	bound()
	if low, high := h.Bracket(); !unrelated && !worthKeeping(p, low, high) {
		b := blocks{state: s, meter: meter}
		if schedule := b.search(p.Relative(low), p.Relative(high)); schedule != nil {
			offer(schedule)
		}
	}
}

// worthKeeping reports whether longest-first is all but optimal where no job can overrun. Its machines have like mixes of jobs.
// Blocks would gain next to nothing by giving that up, and their plan does worse once the times change.
func worthKeeping(p *problem.Problem, bound, makespan robsched.Time) bool {
	const slight = 1e-3
	return !p.Deviates() && robsched.Progress{Makespan: makespan, LowerBound: bound}.Gap() < slight
}

// deal fills identical or uniform machines one by one with jobs by falling
// deviation, each up to its part of the nominal load.
func (s *state) deal() {
	t := &s.problem.Types[0]
	var total, due float64
	for _, nominal := range t.Nominal {
		total += float64(nominal)
	}
	i, level := -1, s.problem.Level(total)
	for _, job := range t.Order {
		for i < 0 || due <= 0 && i+1 < len(s.machines) {
			i++
			due += s.machines[i].kind.Capacity(level)
		}
		s.put(s.machines[i].entry(job), i)
		due -= float64(t.Nominal[job])
	}
}

// offerWork is the work of having the holder evaluate a schedule.
func offerWork(p *problem.Problem) int64 { return int64(100*p.Jobs + 1500*p.Machines) }

// longestFirst orders the jobs by their least time with deviation, falling.
func longestFirst(p *problem.Problem) []int32 {
	jobs, times := make([]int32, p.Jobs), slices.Repeat([]float64{math.Inf(1)}, p.Jobs)
	for _, t := range p.Types {
		for _, job := range t.Order {
			jobs[job] = job
			if time := float64(t.Nominal[job]+t.Deviation[job]) * t.Rate; time < times[job] {
				times[job] = time
			}
		}
	}
	slices.SortFunc(jobs, func(a, b int32) int { return cmp.Or(cmp.Compare(times[b], times[a]), int(a-b)) })
	return jobs
}

// list gives each job in turn to the machine where it would end soonest. On
// unrelated machines the time that the job adds counts extra, since a slow
// choice wastes what later jobs need.
func (s *state) list(jobs []int32, meter *workshare.Meter) {
	thrift := 0.0
	if s.problem.Instance.Kind() == robsched.Unrelated {
		thrift = min(float64(len(jobs))/float64(len(s.machines)), 8)
	}
	for _, job := range jobs {
		choice, least := -1, 0.0
		for i := range s.machines {
			m := &s.machines[i]
			if e := m.entry(job); e.nominal >= 0 {
				added := float64(m.adding(e.nominal, e.deviation))
				if score := m.kind.End(float64(m.load) + float64(added*(1+thrift))); choice < 0 || score < least {
					choice, least = i, score
				}
			}
		}
		s.put(s.machines[choice].entry(job), choice)
		meter.Spend(int64(3 * len(s.machines)))
	}
}
