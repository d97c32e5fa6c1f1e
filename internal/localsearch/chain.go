package localsearch

import (
	"math"
	"slices"
)

// link is a job that a chain has pushed off its machine.
type link struct {
	job, machine int32
	before       int32   // the link whose job took its place, or -1
	change       float64 // in the energy of the chain's machines after the first
	// regret is the change plus what the job cost where it was, less what the first job did.
	regret float64
}

// chains is a best-first search for jobs on different machines that each take
// the place of the next. The last one joins a further machine, or the first.
type chains struct {
	links []link
	open  []int32 // the links not yet followed
	at    []int32 // each job's link, if that link names the job

	first   *machine
	vacated vacancy // that the first job leaves
	// start is the first machine's energy with that job, and worth the job's cost there.
	start, worth float64
	// saving is the most that the first machine can gain beyond its price.
	saving float64

	// The best chain so far moves the job of link last to machine end.
	change    float64
	last, end int32
}

// Mend tries for the given work to bring the current schedule below the incumbent by
// ejection chains, and reports whether it did. The machines must be unrelated.
func (a *Annealer) Mend(h Incumbent, work int64) (improved bool) {
	const (
		strictness, stiffness = 5, 0.01
		heat                  = 0.015 // of a typical job's cost
		growth, decay         = 1.002, 0.9998
	)
	_, typical := a.typicalJob()
	for i := range a.machines {
		m := &a.machines[i]
		m.penalty = strictness * m.price
		m.stiffen(stiffness, typical)
	}
	a.stale = 0
	for until, version := a.meter.Total()+work, h.Version()-1; a.meter.Total() < until && (a.stale > 0 || a.drawChoices()); {
		if version != h.Version() {
			version = h.Version()
			bound, makespan := h.Bracket()
			if bound.Cmp(makespan) >= 0 {
				break
			}
			a.setCapacities(a.problem.CapacitiesBelow(makespan))
			a.work += int64(targetWork * len(a.problem.Types))
		}
		if len(a.overloaded) > 0 {
			a.attemptChain(heat * typical)
		} else {
			better, _ := h.Offer(a.schedule()) // the annealer only ever holds valid schedules
			improved, a.work = improved || better, a.work+offerWork(a.problem)
		}
		for _, i := range a.overloaded {
			a.machines[i].penalty = min(a.machines[i].penalty*growth, maxPenalty)
		}
		for i := range a.machines {
			m := &a.machines[i]
			m.penalty = max(m.penalty*decay, strictness*m.price)
		}
		spent := a.work + int64(4*len(a.machines))
		if a.work, a.stale = 0, a.stale-spent; !a.meter.Spend(spent) {
			break
		}
	}
	return improved
}

// attemptChain picks a job, and makes the best chain that it finds from there if the temperature allows.
func (a *Annealer) attemptChain(temperature float64) {
	const mostFollowed = 50
	draw := a.next()
	job := a.pickJob(draw&1 == 0)
	c, first := &a.chains, &a.machines[a.home[job]]
	vacated, over := first.without(first.entry(job)), first.load-first.capacity
	*c = chains{
		links: append(c.links[:0], link{job: job, machine: a.home[job], before: -1}), open: c.open[:0],
		at:    slices.Grow(c.at[:0], len(a.home))[:len(a.home)],
		first: first, vacated: vacated, start: first.energy(over), worth: first.price * float64(vacated.freed),
		change: temperature * float64(exponentials[draw>>54]), last: -1,
	}
	c.saving = c.start - float64(first.price*float64(over))
	for followed, index := 0, int32(0); followed < mostFollowed && index >= 0; followed, index = followed+1, c.take() {
		c.links[index].regret = math.Inf(-1) // no other way to its job may replace it now
		a.work += int64(40 + len(c.open))
		previous := int32(-1)
		for _, to := range a.choices[int(c.links[index].job)*choicesPerJob:][:choicesPerJob] {
			if to != previous && !c.visits(index, to) {
				a.work += c.follow(index, to, &a.machines[to])
			}
			previous = to
		}
	}
	for index, to := c.last, c.end; index >= 0; index, to = c.links[index].before, c.links[index].machine {
		a.shift(c.links[index].job, to)
	}
}

// take returns the open link of least regret, or -1 if none can lead to a better chain.
func (c *chains) take() int32 {
	at, least := -1, float64(c.change)+c.saving
	for k, index := range c.open {
		if c.links[index].regret < least {
			at, least = k, c.links[index].regret
		}
	}
	if at < 0 {
		return -1
	}
	index, last := c.open[at], len(c.open)-1
	c.open[at], c.open = c.open[last], c.open[:last]
	return index
}

// visits reports whether the chain up to a link has the machine.
func (c *chains) visits(index, machine int32) bool {
	for index >= 0 && c.links[index].machine != machine {
		index = c.links[index].before
	}
	return index >= 0
}

// follow tries a link's job on a machine, beside its jobs and in place of each. It returns the work.
func (c *chains) follow(index, to int32, m *machine) (work int64) {
	e := m.entry(c.links[index].job)
	if !m.takes(e.nominal, e.deviation) {
		return 0
	}
	over := m.load - m.capacity
	change := c.links[index].change - m.energy(over)
	c.consider(change+m.energy(over+m.adding(e.nominal, e.deviation)), -c.vacated.freed, index, to)
	for _, other := range m.jobs {
		vacated := m.without(other)
		next := link{job: other.job, machine: to, before: index, change: change + m.energy(over+vacated.filling(e))}
		if next.regret = next.change + float64(m.price*float64(vacated.freed)) - c.worth; next.regret >= c.change+c.saving {
			continue
		}
		switch at := c.at[other.job]; {
		case int(at) >= len(c.links) || c.links[at].job != other.job:
			c.at[other.job] = int32(len(c.links))
			c.links, c.open = append(c.links, next), append(c.open, int32(len(c.links)))
		case next.regret < c.links[at].regret:
			c.links[at] = next
		default:
			continue
		}
		if back := c.first.entry(other.job); c.first.takes(back.nominal, back.deviation) {
			c.consider(next.change, c.vacated.filling(back), c.at[other.job], c.links[0].machine)
		}
		work += 15
	}
	return work + int64(25+4*len(m.jobs))
}

// consider keeps a complete chain if it is the best. The first machine gains the given load.
func (c *chains) consider(change float64, gain int64, last, end int32) {
	if change += c.first.energy(c.first.load-c.first.capacity+gain) - c.start; change < c.change {
		c.change, c.last, c.end = change, last, end
	}
}

// shift moves a job, and keeps the list of overloaded machines.
func (a *Annealer) shift(job, to int32) {
	from := a.home[job]
	source, target := &a.machines[from], &a.machines[to]
	sourceWas, targetWas := source.exceeds(source.capacity), target.exceeds(target.capacity)
	a.move(job, from, to)
	a.reclassify(from, sourceWas)
	a.reclassify(to, targetWas)
}
