package localsearch

import (
	"cmp"
	"math"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/problem"
)

// Construct returns a greedy schedule.
func Construct(p *problem.Problem) robsched.Schedule {
	s := newState(p)
	if p.Instance.Kind() == robsched.Unrelated {
		s.list(longestFirst(p))
		return s.schedule()
	}
	best := s.blocks()
	if p.Jobs*p.Machines <= 1<<22 || p.Jobs <= p.Machines && p.Jobs*p.Machines <= 1<<26 {
		makespan := s.makespan()
		if s.list(longestFirst(p)); s.makespan() < makespan {
			return s.schedule()
		}
	}
	return best
}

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
func (s *state) list(jobs []int32) {
	thrift := 0.0
	if s.problem.Instance.Kind() == robsched.Unrelated {
		thrift = min(float64(len(jobs))/float64(len(s.machines)), 8)
	}
	s.empty()
	for _, job := range jobs {
		choice, least := -1, 0.0
		for i := range s.machines {
			m := &s.machines[i]
			if e := m.entry(job); e.nominal >= 0 {
				added := float64(m.adding(e.nominal, e.deviation))
				if score := (float64(m.load) + added*(1+thrift)) * m.kind.Rate; choice < 0 || score < least {
					choice, least = i, score
				}
			}
		}
		s.put(job, choice)
	}
}

// blocks fills identical or uniform machines one by one, fastest first, with
// jobs by falling deviation, so that jobs of like deviation share a machine.
// It bisects on the makespan and leaves the best schedule in s.
func (s *state) blocks() robsched.Schedule {
	p := s.problem
	machines := make([]int, p.Machines)
	for i := range machines {
		machines[i] = i
	}
	slices.SortStableFunc(machines, func(a, b int) int { return cmp.Compare(s.machines[a].kind.Rate, s.machines[b].kind.Rate) })
	var total, speed float64
	for job, nominal := range p.Types[0].Nominal {
		total += float64(nominal + p.Types[0].Deviation[job])
	}
	for i := range s.machines {
		speed += 1 / s.machines[i].kind.Rate
	}
	// Doubling finds a makespan that works; all jobs on the fastest machine is one.
	low, high := 0.0, total/speed
	for tries := 0; !s.fill(machines, high); tries++ {
		if low, high = high, 2*high+1; tries > 64 {
			high = math.Inf(1)
		}
	}
	for range 12 {
		if middle := (low + high) / 2; s.fill(machines, middle) {
			high = middle
		} else {
			low = middle
		}
	}
	s.fill(machines, high)
	return s.schedule()
}

// lookahead is how many jobs that do not fit a machine passes over before it is closed.
const lookahead = 200

func (s *state) fill(machines []int, makespan float64) bool {
	s.empty()
	waiting := slices.Clone(s.problem.Types[0].Order)
	var passed []int32
	for _, i := range machines {
		m := &s.machines[i]
		capacity := makespan / m.kind.Rate
		seen := 0
		for passed = passed[:0]; seen < len(waiting) && len(passed) < lookahead; seen++ {
			if e := m.entry(waiting[seen]); float64(m.load+m.adding(e.nominal, e.deviation)) > capacity {
				passed = append(passed, e.job)
			} else {
				s.put(e.job, i)
			}
		}
		waiting = waiting[seen-len(passed):]
		copy(waiting, passed)
	}
	return len(waiting) == 0
}
