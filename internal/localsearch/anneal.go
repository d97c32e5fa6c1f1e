package localsearch

import (
	"math"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/portable"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/internal/workshare"
)

// Annealer looks for a schedule that fits given capacities by simulated
// annealing. Its energy is the priced load, with prices that rise with the
// load, plus a penalty for load above capacity. Both grow on machines that stay overloaded.
type Annealer struct {
	state
	meter  *workshare.Meter
	random uint64

	rates       []float64 // by type: the price of one unit of load
	overloaded  []int32
	temperature float64
	// choices holds, on unrelated machines, a sample of good machines for each job.
	choices  []int32
	rank     []int32 // otherwise, each job's place in the order of deviations
	stale    int64   // work left until choices are drawn again
	work     int64
	exchange exchange
	chains   chains
	// precision is how finely the loads must be balanced to improve the incumbent.
	precision float64
}

// NewAnnealer returns an annealer with the given price of one unit of load for each type.
func NewAnnealer(p *problem.Problem, meter *workshare.Meter, rates []float64, seed uint64) *Annealer {
	a := &Annealer{state: newState(p), meter: meter, random: seed, rates: slices.Clone(rates)}
	if p.Instance.Kind() == robsched.Unrelated {
		a.choices = make([]int32, p.Jobs*choicesPerJob)
	} else {
		a.rank = make([]int32, p.Jobs)
		for place, job := range p.Types[0].Order {
			a.rank[job] = int32(place)
		}
	}
	return a
}

// Load starts from a schedule, with the prices reset.
func (a *Annealer) Load(schedule robsched.Schedule) {
	a.load(schedule)
	for i := range a.machines {
		m := &a.machines[i]
		m.price = max(a.rates[a.problem.TypeOf[i]], minPrice)
		if a.choices == nil { // a high threshold leaves less room, which is then worth more
			m.price /= max(1-float64(a.problem.Gamma)*float64(m.pivot)/float64(m.load+1), leastRoom)
		}
	}
	a.stale = 0
	a.work += int64(60 * len(schedule))
}

// SetPrices sets the price of one unit of load on each machine.
func (a *Annealer) SetPrices(prices []float64) {
	for i, price := range prices {
		a.machines[i].price = max(price, minPrice)
	}
}

const (
	// minPrice keeps load on a machine in little demand from being free.
	minPrice   = 0.02
	maxPrice   = 50
	maxPenalty = 1e3
	// leastRoom is the least part of a machine that its threshold is taken to leave.
	leastRoom = 0.05
)

// setCapacities sets the capacity of each type.
func (a *Annealer) setCapacities(capacities []int64) {
	for i := range a.machines {
		a.machines[i].capacity = capacities[a.problem.TypeOf[i]]
	}
	for i := range a.machines {
		a.evict(int32(i))
	}
	a.overloaded = a.overloaded[:0]
	for i := range a.machines {
		if m := &a.machines[i]; m.exceeds(m.capacity) {
			a.overloaded = append(a.overloaded, int32(i))
		}
	}
}

// evict moves the jobs that are too long for a machine even alone. Their excess
// can be so small that no penalty would.
func (a *Annealer) evict(from int32) {
	const mostOptions = 256 // thousands of jobs may have to move
	m := &a.machines[from]
	for at := len(m.jobs) - 1; at >= 0 && m.load > m.capacity; at-- {
		e := m.jobs[at]
		if m.takes(e.nominal, e.deviation) {
			continue
		}
		to, least := from, math.MaxFloat64
		for seen, options, start := 0, 0, a.below(len(a.machines)); seen < len(a.machines) && options < mostOptions; seen++ {
			i := (start + seen) % len(a.machines)
			other := &a.machines[i]
			a.work += 4
			if there := other.entry(e.job); other.takes(there.nominal, there.deviation) {
				options++
				if cost := other.price * float64(other.load-other.capacity+other.adding(there.nominal, there.deviation)); cost < least {
					to, least = int32(i), cost
				}
			}
		}
		if to != from {
			a.move(e.job, from, to)
		}
	}
}

// within reports whether every load is within its type's capacity.
func (a *Annealer) within(capacities []int64) bool {
	for i := range a.machines {
		if a.machines[i].exceeds(capacities[a.problem.TypeOf[i]]) {
			return false
		}
	}
	return true
}

// Cooling is one run of the annealer. The temperature is steered so that the
// share of attempts that go uphill falls from hot to cold.
type Cooling struct {
	work      int64
	hot, cold float64
	// strictness is the least penalty for a unit of excess load, in prices of that unit.
	strictness float64
	// stiffness is the part by which a machine's price rises with half a typical job.
	stiffness float64
	// exchanges is the part of the work that goes into re-dividing two machines' jobs.
	exchanges float64
}

// Cooling returns settings for a run of the given work. No one setting suits
// all instances, so they are drawn at random around what suits this size: with
// few jobs on a machine the fit matters most, and with many the total load.
func (a *Annealer) Cooling(work int64) Cooling {
	const spread = 2
	around := func(value float64) float64 { return value * portable.Pow(spread, 2*(a.uniform()-0.5)) }
	perMachine := max(2, float64(len(a.home))/float64(len(a.machines)))
	exchanges, stiffness := 0.4, 2.5
	if load, _ := a.typicalJob(); load < 100 && a.choices == nil { // single swaps then fill machines exactly
		exchanges = 0.15
	} else if load < 16 { // many choices tie, and rising prices would keep jobs from crossing between them
		stiffness = 0.01
	}
	// A job that does not overrun adds only its nominal load. Where that is small, one overloaded machine would collect the large deviations.
	risk := a.risk()
	return Cooling{
		work: work, hot: around(0.04), cold: around(usualCold), strictness: around(9 * risk / portable.Pow(perMachine, 1.25)),
		stiffness: around(stiffness * portable.Pow(risk, 1.5)), exchanges: around(exchanges),
	}
}

// Colder returns the settings for a schedule whose structure is worth keeping.
func (c Cooling) Colder(factor float64) Cooling {
	c.hot, c.cold, c.stiffness = c.hot/factor, c.cold/factor, c.stiffness/2
	return c
}

const (
	usualCold = 0.006
	// finalStrictness is the factor by which the penalties have risen at the end of a run.
	finalStrictness = 5
)

// run anneals and calls pause at short intervals, and at once when the schedule
// fits. pause may call setCapacities, and ends the run by returning false.
func (a *Annealer) run(c Cooling, pause func() bool) {
	if len(a.home) == 0 || len(a.machines) == 1 {
		return
	}
	epoch := min(max(2*len(a.home), 64), 4096)
	if _, cost := a.typicalJob(); a.temperature == 0 {
		a.temperature = cost * 0.002
	}
	for i := range a.machines {
		a.machines[i].penalty = a.machines[i].price * c.strictness
	}
	scale := min(1, float64(epoch)/float64(2*len(a.home)))
	var credit float64 // the work that exchanges may still do
	for done := int64(0); done < c.work; {
		if a.choices != nil && a.stale <= 0 && !a.drawChoices() {
			return
		}
		uphill, before := 0, a.work
		for attempt := 0; attempt < epoch && len(a.overloaded) > 0; attempt++ {
			if a.attempt() > 0 {
				uphill++
			}
		}
		credit += float64(a.work-before) * c.exchanges / (1 - c.exchanges)
		for credit > 0 && len(a.overloaded) > 0 {
			before = a.work
			a.attemptExchange()
			credit -= float64(a.work - before)
		}
		progress := float64(done) / float64(c.work)
		share := c.hot * portable.Pow(c.cold/c.hot, progress)
		want := float64(share * float64(epoch))
		a.temperature *= 1 + float64(0.05*max(-4, (want-float64(uphill))/max(want, 1)))
		// Many tiny steps uphill would freeze the search far below the precision that it needs.
		floor := a.precision * float64(len(a.machines)) / float64(len(a.home)) * share / usualCold
		a.temperature = min(max(a.temperature, floor), 1e19)
		a.adapt(c.strictness*portable.Pow(finalStrictness, progress*progress), c.stiffness, scale)
		work := a.work + int64(20*len(a.machines)) + 200
		a.work, a.stale, done = 0, a.stale-work, done+work
		if !a.meter.Spend(work) || !pause() {
			return
		}
	}
}

// typicalJob returns the mean load of a job, and its mean cost.
func (a *Annealer) typicalJob() (load, cost float64) {
	for i := range a.machines {
		load += float64(a.machines[i].load)
		cost += float64(a.machines[i].price * float64(a.machines[i].load))
	}
	jobs := float64(max(1, len(a.home)))
	return load / jobs, cost/jobs + 1e-9
}

// risk returns the total load as a multiple of its nominal part, up to a limit.
func (a *Annealer) risk() float64 {
	const most = 16
	load, nominal := 1.0, 1.0
	for i := range a.machines {
		load += float64(a.machines[i].load)
		for _, e := range a.machines[i].jobs {
			nominal += float64(e.nominal)
		}
	}
	return min(load/nominal, most)
}

// adapt raises the penalty of overloaded machines and lets the others' sink.
// The price of a machine that is fuller than the rest rises too, as in the method
// of multipliers. scale is the part of a sweep over the jobs that has passed.
func (a *Annealer) adapt(floor, stiffness, scale float64) {
	// The last few overloaded machines lack so little room that only a high penalty moves their jobs.
	const few, mostHaste = 1.0 / 8, 30
	haste := min(max(few*float64(len(a.machines))/float64(max(1, len(a.overloaded))), 1), mostHaste)
	grow, decay, follow := float64(0.01*scale*haste), float64(0.02*scale), 0.06*scale
	var mean, level float64
	for i := range a.machines {
		m := &a.machines[i]
		mean += m.penalty / m.price / float64(len(a.machines))
		level += m.price * float64(m.load-m.capacity) / float64(len(a.machines))
	}
	// Out of reach of the capacities, all penalties would grow and drown the prices.
	relief := min(1, 2*floor/mean)
	_, typical := a.typicalJob()
	for i := range a.machines {
		m := &a.machines[i]
		if m.penalty *= relief; m.exceeds(m.capacity) {
			m.penalty = min(m.penalty*(1+grow), maxPenalty)
		} else {
			m.penalty = max(m.penalty*(1-decay), floor*m.price)
		}
		pressure := 2 * stiffness * (float64(m.price*float64(m.load-m.capacity)) - level) / typical
		m.price = min(max(m.price*(1+float64(follow*min(max(pressure, -0.5), 0.5))), minPrice), maxPrice)
		m.stiffen(stiffness, typical)
	}
}
