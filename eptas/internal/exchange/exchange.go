// Package exchange shortens a scheme's rounded schedule by moving jobs and
// swapping them in pairs. No proof rests on it: the scheme evaluates the
// schedule that comes back.
//
// The search aims at a makespan just below its best. It lowers the total load,
// which gathers jobs of like deviation, plus a penalty on the load beyond that
// aim. A change for the worse is taken if it is within a tolerance, which
// falls to nothing over the run.
package exchange

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/problem"
)

const (
	// penalty is the cost of a unit of load beyond the aim, in units of load within it.
	penalty = 5
	// firstTolerance is the tolerance at the start, as a share of the mean load of a job.
	firstTolerance = 0.4
	// batch is how much work passes between two looks at the context.
	batch = 1024
	// jobsPerTrial is how many jobs can be shifted in memory in the time of one trial.
	jobsPerTrial = 64
)

// Settings say how far a search goes.
type Settings struct {
	// Enough is a makespan at which it stops.
	Enough robsched.Time
	// Step is the share by which it tries to beat its best makespan.
	Step float64
	// Trials is about how many moves and swaps it may try.
	Trials int
	Seed   uint64
}

type search struct {
	*problem.Problem
	random   *rand.Rand
	schedule robsched.Schedule
	machines []machine
	// late lists the machines that are beyond their aim.
	late []int
	work int
}

// Improve returns the shortest schedule that it finds from start, a valid
// schedule that it leaves as it is. It returns early if ctx ends.
func Improve(ctx context.Context, p *problem.Problem, start robsched.Schedule, settings Settings) robsched.Schedule {
	if p.Jobs == 0 || p.Machines == 1 {
		return start
	}
	s := search{Problem: p, random: rand.New(rand.NewPCG(settings.Seed, 1)), schedule: slices.Clone(start), machines: newMachines(p, start)}
	var meanLoad float64
	for i := range s.machines {
		meanLoad += float64(s.machines[i].load) / float64(p.Jobs)
	}
	best, makespan := start, s.makespan()
	enough := settings.Enough.Float64() / p.Instance.Time(0, 1).Float64()
	s.aimAt(makespan * (1 - settings.Step))
	for s.work < settings.Trials && makespan > enough && ctx.Err() == nil {
		tolerance := firstTolerance * meanLoad * (1 - float64(s.work)/float64(settings.Trials))
		for end := s.work + batch; s.work < end && len(s.late) > 0; s.work++ {
			s.try(tolerance)
		}
		if len(s.late) == 0 {
			best, makespan = slices.Clone(s.schedule), s.makespan()
			s.aimAt(makespan * (1 - settings.Step))
			s.work += 1 + (p.Jobs+p.Machines)/jobsPerTrial
		}
	}
	if s.makespan() < makespan {
		return s.schedule
	}
	return best
}

// makespan is in units of the time that machine 0 takes for a load of 1.
func (s *search) makespan() float64 {
	var longest float64
	for i := range s.machines {
		longest = max(longest, float64(s.machines[i].load)*s.machines[i].Rate)
	}
	return longest
}

func (s *search) aimAt(makespan float64) {
	for i := range s.machines {
		s.machines[i].aim = int64(min(math.Floor(makespan/s.machines[i].Rate), float64(robsched.MaxTotal)))
		s.noteLateness(i)
	}
}

func (s *search) noteLateness(i int) {
	m := &s.machines[i]
	switch late := m.load > m.aim; {
	case late && m.place < 0:
		m.place, s.late = len(s.late), append(s.late, i)
	case !late && m.place >= 0:
		last := s.late[len(s.late)-1]
		s.late[m.place], s.machines[last].place = last, m.place
		m.place, s.late = -1, s.late[:len(s.late)-1]
	}
}

// try draws a move or a swap, and makes it if it costs little enough. One in
// four takes its job from a late machine.
func (s *search) try(tolerance float64) {
	dice := s.random.Uint64()
	job := s.random.IntN(s.Jobs)
	if dice&3 == 0 {
		jobs := s.machines[s.late[s.random.IntN(len(s.late))]].jobs
		job = jobs[s.random.IntN(len(jobs))]
	}
	other, target := none, 0
	if dice&12 == 0 {
		target = s.random.IntN(s.Machines)
	} else {
		other = s.random.IntN(s.Jobs)
		target = s.schedule[other]
	}
	source := s.schedule[job]
	from, to := &s.machines[source], &s.machines[target]
	if source == target || to.Nominal[job] < 0 || other != none && from.Nominal[other] < 0 {
		return
	}
	fromLoad, toLoad := from.loadAfter(job, other), to.loadAfter(other, job)
	if from.costOfChange(fromLoad)+to.costOfChange(toLoad) > tolerance*float64(dice>>11)/(1<<53) {
		return
	}
	from.change(job, other, fromLoad)
	to.change(other, job, toLoad)
	if s.schedule[job] = target; other != none {
		s.schedule[other] = source
	}
	s.noteLateness(source)
	s.noteLateness(target)
	s.work += (len(from.jobs) + len(to.jobs)) / jobsPerTrial
}
