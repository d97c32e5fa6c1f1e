package gen

import (
	"fmt"
	"slices"

	"github.com/robsched/robsched"
)

// Plant returns an instance of the [Planted] family, whatever c.Family says,
// and an optimal schedule. It needs at least as many jobs as machines. The
// optimum is 100 * ceil(jobs / machines).
//
// The schedule fills every machine exactly, and all its overruns are those of
// "risky" jobs, which are so long that no machine holds gamma+1 of them within
// the optimum. A schedule at least as good must therefore also pay every risky
// job's deviation, which leaves it no idle time to gain from. On unrelated
// machines a job's times are no shorter away from its planted machine.
func Plant(c Config) (*robsched.Instance, robsched.Schedule, error) {
	c.Family = Planted
	c = c.filled()
	if err := c.validate(); err != nil {
		return nil, nil, err
	}
	if c.Jobs < c.Machines {
		return nil, nil, fmt.Errorf("the planted family needs a job for each machine, not %d jobs on %d machines", c.Jobs, c.Machines)
	}
	r := newSource(c.Seed)
	speeds := r.speeds(c)
	optimum := 100 * int64((c.Jobs+c.Machines-1)/c.Machines)
	gamma := int64(min(c.Gamma, c.Jobs))
	// A risky job has a nominal time of at least 2*step and a deviation of at
	// least step, so gamma+1 of them cost (3*gamma+2)*step: too much anywhere.
	step := optimum*slices.Max(speeds)/(3*gamma+2) + 1

	spec := robsched.Spec{Gamma: c.Gamma, Machines: machinesOf(speeds)}
	var schedule robsched.Schedule
	for machine, speed := range speeds {
		count := (c.Jobs + machine) / c.Machines
		for _, times := range r.fill(optimum*speed, int64(count), gamma, step) {
			spec.Jobs = append(spec.Jobs, r.plantedJob(times, machine, c.width()))
			schedule = append(schedule, machine)
		}
	}
	for j := len(schedule) - 1; j > 0; j-- {
		k := r.index(j + 1)
		spec.Jobs[j], spec.Jobs[k] = spec.Jobs[k], spec.Jobs[j]
		schedule[j], schedule[k] = schedule[k], schedule[j]
	}
	in, err := robsched.New(spec)
	return in, schedule, err
}

type jobTimes struct{ nominal, deviation int64 }

// fill returns count jobs whose worst-case load is exactly capacity.
func (r source) fill(capacity, count, gamma, step int64) []jobTimes {
	risky := min(gamma, count, (capacity-count)/(3*step))
	shares := r.split(capacity-3*step*risky-(count-risky), count+risky)
	jobs := make([]jobTimes, count)
	for j := range count {
		switch {
		case j < risky:
			jobs[j] = jobTimes{2*step + shares[j], step + shares[count+j]}
		case risky == gamma: // the risky jobs use up the budget, and hide this deviation
			jobs[j] = jobTimes{1 + shares[j], r.between(0, step)}
		default:
			jobs[j] = jobTimes{1 + shares[j], 0}
		}
	}
	return jobs
}

// split cuts total into parts at random points.
func (r source) split(total, parts int64) []int64 {
	cuts := make([]int64, parts)
	for i := range cuts {
		cuts[i] = r.between(0, total)
	}
	cuts[0] = total
	slices.Sort(cuts)
	for i := parts - 1; i > 0; i-- {
		cuts[i] -= cuts[i-1]
	}
	return cuts
}

func (r source) plantedJob(t jobTimes, home, width int) robsched.Job {
	job := robsched.Job{Nominal: make([]int64, width), Deviation: make([]int64, width)}
	for i := range width {
		job.Nominal[i], job.Deviation[i] = t.nominal, t.deviation
		if width > 1 && i != home && r.index(2) == 0 { // half the machines tie with home, and so hide it
			job.Nominal[i] += r.between(1, 1+t.nominal/5)
			job.Deviation[i] += r.between(0, t.deviation/5)
		}
	}
	return job
}
