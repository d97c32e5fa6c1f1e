package lattice

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/milp/internal/knapsack"
)

// dive draws sets of points from the LP, and gives each machine jobs near those points that just fill it.
type dive struct {
	*Lattice
	random *rand.Rand
	near   [][]int32 // by row, the jobs that have a part in it; those that are placed leave when they are met
	// The machine at hand: a row for each of its jobs, the jobs, and the same in order.
	rows, set, sorted []int32
}

// Dive fills half of the machines at a time, and solves the LP again for the rest. It ends when few
// jobs are left, or they no longer fit. Those have machine -1. It also returns the machines that are still empty.
func (l *Lattice) Dive(capacities []int64, width float64, random *rand.Rand) (schedule robsched.Schedule, empty []int) {
	const (
		fewJobs, mostStalls, hopeless = 200, 3, 1.02
		// The LP lets a job fit that is up to two steps too long, and such jobs would be left to the end.
		// So a part of the machines that it can spare, beyond a reserve, goes into a margin.
		mostMargin, reserve, spent = 2, 0.015, 0.25
		// A wider smoothing wastes more, and converges sooner.
		widthPerSpare, widest = 0.1, 0.016
	)
	whole := l.rest
	defer func() { l.rest = whole }()
	l.parts, l.copies, l.machines, l.schedule = slices.Clone(l.parts), slices.Clone(l.copies), slices.Clone(l.machines), slices.Clone(l.schedule)
	d, meanSteps := newDive(l, random), l.model.Mean(capacities)/l.Step
	empty = slices.DeleteFunc(random.Perm(l.model.Machines), func(machine int) bool { return l.machines[l.model.TypeOf[machine]] == 0 })
	for stalls := 0; l.demand() > fewJobs && len(empty) > 0 && stalls < mostStalls && l.meter.Running(); {
		factor := l.Solve(capacities, width)
		if factor > hopeless {
			break
		}
		l.supply(l.duals, make([]float64, len(l.duals)), width)
		l.soft.PrepareDraws()
		turn := empty[:len(empty)/2+1]
		empty, stalls = empty[len(turn):], stalls+1
		for _, machine := range turn {
			if !l.meter.Running() || !d.fill(capacities[l.model.TypeOf[machine]], factor) {
				empty = append(empty, machine)
				continue
			}
			l.place(d.set, machine)
			stalls = 0
		}
		width = max(width, min(widest, (1-factor)*widthPerSpare))
		l.margin = min(max(0, l.margin+float64((1-factor-reserve)*spent*meanSteps)), mostMargin-mostMargin/l.Step)
	}
	return d.schedule, empty
}

// demand returns the jobs that are left, without their parts in points that cost nothing.
func (l *Lattice) demand() (jobs float64) {
	for _, part := range l.parts {
		jobs += part
	}
	return jobs
}

func newDive(l *Lattice, random *rand.Rand) *dive {
	d := &dive{Lattice: l, random: random, near: make([][]int32, len(l.parts))}
	for job, mix := range l.mixes {
		for _, c := range mix {
			if c.part > 0 {
				d.near[c.row] = append(d.near[c.row], int32(job))
			}
		}
	}
	l.meter.Spend(int64(40 * l.model.Jobs))
	return d
}

// fill chooses a set for a machine. It reports false if that wastes more than the LP can spare at this factor.
func (d *dive) fill(capacity int64, factor float64) bool {
	const triesPerJob, waste = 8, 0.02
	promised := d.draw(capacity)
	best := d.worth(capacity)
	for try := range triesPerJob * len(d.set) {
		at := try % len(d.set)
		job, before := d.pick(d.rows[at]), d.set[at]
		if job < 0 {
			continue
		}
		d.set[at] = job
		if worth := d.worth(capacity); worth > best {
			best = worth
		} else {
			d.set[at] = before
		}
	}
	d.meter.Spend(int64(200 + triesPerJob*len(d.set)*(60+15*len(d.set))))
	for ; best < 0 && len(d.set) > 0; best = d.worth(capacity) {
		cheapest := slices.MinFunc(d.set, func(a, b int32) int { return cmp.Compare(d.dual(a), d.dual(b)) })
		d.set = slices.DeleteFunc(d.set, func(job int32) bool { return job == cheapest })
	}
	return len(d.set) > 0 && best >= promised*(min(factor, 1)-waste)
}

// draw starts a set with a job near each point of one of the LP's sets, and returns the total of the points' duals.
func (d *dive) draw(capacity int64) (promised float64) {
	steps := int64(d.steps(capacity) + float64(d.random.Float64()))
	tier, _ := slices.BinarySearchFunc(d.tiers, steps, func(t knapsack.Tier, steps int64) int { return cmp.Compare(t.Capacity, steps) })
	drawn := d.soft.Draw(min(tier, len(d.tiers)-1), d.rows[:0], d.random.Float32)
	d.rows, d.set = drawn[:0], d.set[:0]
	for _, row := range drawn {
		promised += max(0, d.duals[row])
		if job := d.pick(row); job >= 0 {
			d.rows, d.set = append(d.rows, row), append(d.set, job)
		}
	}
	return promised
}

// pick returns a job near a row at random, or -1 if it finds none that is free.
func (d *dive) pick(row int32) int32 {
	for jobs := d.near[row]; len(jobs) > 0; jobs = d.near[row] {
		at := d.random.IntN(len(jobs))
		switch job := jobs[at]; {
		case slices.Contains(d.set, job):
			return -1
		case d.schedule[job] < 0:
			return job
		}
		jobs[at], d.near[row] = jobs[len(jobs)-1], jobs[:len(jobs)-1]
	}
	return -1
}

// worth returns the total of the set's duals if it fits. If not, it returns the room that is left, which is negative.
func (d *dive) worth(capacity int64) (total float64) {
	t := &d.model.Types[0]
	d.sorted = append(d.sorted[:0], d.set...)
	t.Sort(d.sorted)
	if room := capacity - t.Load(d.sorted, d.model.Gamma); room < 0 {
		return float64(room)
	}
	for _, job := range d.set {
		total += d.dual(job)
	}
	return total
}

// place gives jobs to a machine, and takes both out of the LP.
func (l *Lattice) place(jobs []int32, machine int) {
	l.machines[l.model.TypeOf[machine]]--
	for _, job := range jobs {
		l.schedule[job] = machine
		for _, c := range l.mixes[job] {
			if c.part > 0 {
				l.parts[c.row], l.copies[c.row] = max(0, l.parts[c.row]-float64(c.part)), l.copies[c.row]-1
			}
		}
	}
}
