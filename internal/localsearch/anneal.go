package localsearch

import (
	"math"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/internal/workshare"
)

// Annealer looks for a schedule that fits given capacities by simulated
// annealing. Its energy is the priced load plus a penalty for load above
// capacity, and the penalty grows on machines that stay overloaded.
type Annealer struct {
	state
	meter  *workshare.Meter
	random uint64

	rates       []float64 // by type: the price of one unit of load
	overloaded  []int32
	temperature float64
	// choices holds, on unrelated machines, a sample of good machines for each job.
	choices []int32
	rank    []int32 // otherwise, each job's place in the order of deviations
	stale   int64   // work left until choices are drawn again
	work    int64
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
	}
	a.stale = 0
	a.work += int64(60 * len(schedule))
}

// minPrice keeps load on a machine in little demand from being free.
const minPrice = 0.02

// SetCapacities sets the capacity of each type.
func (a *Annealer) SetCapacities(capacities []int64) {
	a.overloaded = a.overloaded[:0]
	for i := range a.machines {
		m := &a.machines[i]
		if m.capacity = capacities[a.problem.TypeOf[i]]; m.load > m.capacity {
			a.overloaded = append(a.overloaded, int32(i))
		}
	}
}

// Within reports whether every load is within its type's capacity.
func (a *Annealer) Within(capacities []int64) bool {
	for i := range a.machines {
		if a.machines[i].load > capacities[a.problem.TypeOf[i]] {
			return false
		}
	}
	return true
}

// Cooling is one run of the annealer. The temperature is steered so that the
// share of attempts that go uphill falls from Hot to Cold.
type Cooling struct {
	Work      int64
	Hot, Cold float64
	// Strictness is the least penalty for a unit of excess load, in prices of that unit.
	Strictness float64
}

// Cooling returns settings for a run of the given work. No one setting suits
// all instances, so they are drawn at random around what suits this size: with
// few jobs on a machine the fit matters most, and with many the total load.
func (a *Annealer) Cooling(work int64) Cooling {
	const spread = 2.5
	around := func(value float64) float64 { return value * math.Pow(spread, 2*a.uniform()-1) }
	perMachine := max(2, float64(len(a.home))/float64(len(a.machines)))
	return Cooling{
		Work: work, Hot: around(0.04), Cold: around(0.006),
		Strictness: around(22 / math.Pow(perMachine, 1.25)),
	}
}

// finalStrictness is the factor by which the penalties have risen at the end of a run.
const finalStrictness = 5

// Run anneals and calls pause at short intervals, and at once when the schedule
// fits. pause may call Aim, and ends the run by returning false.
func (a *Annealer) Run(c Cooling, pause func() bool) {
	if len(a.home) == 0 || len(a.machines) == 1 {
		return
	}
	epoch := min(max(2*len(a.home), 64), 4096)
	if a.temperature == 0 {
		a.temperature = a.typicalCost() * 0.002
	}
	for i := range a.machines {
		a.machines[i].penalty = a.machines[i].price * c.Strictness
	}
	scale := min(1, float64(epoch)/float64(2*len(a.home)))
	for done := int64(0); done < c.Work; {
		if a.choices != nil && a.stale <= 0 {
			a.drawChoices()
		}
		uphill := 0
		for attempt := 0; attempt < epoch && len(a.overloaded) > 0; attempt++ {
			if a.attempt() > 0 {
				uphill++
			}
		}
		progress := float64(done) / float64(c.Work)
		want := c.Hot * math.Pow(c.Cold/c.Hot, progress) * float64(epoch)
		a.temperature *= 1 + 0.05*max(-4, (want-float64(uphill))/max(want, 1))
		a.temperature = min(max(a.temperature, 1e-6), 1e19)
		a.adapt(c.Strictness*math.Pow(finalStrictness, progress*progress), scale)
		work := a.work + int64(10*len(a.machines)) + 200
		a.work, a.stale, done = 0, a.stale-work, done+work
		if !a.meter.Spend(work) || !pause() {
			return
		}
	}
}

func (a *Annealer) typicalCost() float64 {
	var total float64
	for i := range a.machines {
		total += a.machines[i].price * float64(a.machines[i].load)
	}
	return total / float64(len(a.home))
}

// adapt raises the penalty of overloaded machines and lets the others' sink.
// On unrelated machines the prices follow slowly, toward those of the LP.
// scale is the part of a sweep over the jobs that has passed.
func (a *Annealer) adapt(floor, scale float64) {
	const maxPenalty = 1e3
	grow, decay, drift := 0.01*scale, 0.02*scale, 0.002*scale
	crowding := float64(len(a.overloaded)) / float64(len(a.machines))
	var mean float64
	for i := range a.machines {
		mean += a.machines[i].penalty / a.machines[i].price / float64(len(a.machines))
	}
	// Out of reach of the capacities, all penalties would grow and drown the prices.
	relief := min(1, 2*floor/mean)
	for i := range a.machines {
		m := &a.machines[i]
		m.penalty *= relief
		pressure := -crowding
		if m.load > m.capacity {
			m.penalty, pressure = min(m.penalty*(1+grow), maxPenalty), 1-crowding
		} else {
			m.penalty = max(m.penalty*(1-decay), floor*m.price)
		}
		if a.choices != nil {
			m.price = min(max(m.price*(1+drift*pressure), minPrice), 10)
		}
	}
}
