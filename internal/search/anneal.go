package search

import (
	"math"
	"math/bits"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/pace"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/internal/tune"
)

// Annealer looks for a schedule that fits given capacities by simulated
// annealing. Its energy is the priced load plus a penalty for load above
// capacity, and the penalty grows on machines that stay overloaded.
type Annealer struct {
	state
	meter  *pace.Meter
	random uint64

	rates       []float64 // by type: the price of one unit of load
	overloaded  []int32
	temperature float64
	// choices holds, on unrelated machines, a sample of good machines for each job.
	choices []int32
	rank    []int32 // otherwise, each job's place in the order of deviations
	stale   int64   // work left until choices are drawn again
	work    int64

	Name string
	focus uint64
}

const choicesPerJob = 16

// NewAnnealer returns an annealer with the given price of one unit of load for each type.
func NewAnnealer(p *problem.Problem, meter *pace.Meter, rates []float64, seed uint64) *Annealer {
	a := &Annealer{state: newState(p), meter: meter, random: seed, rates: slices.Clone(rates)}
	if p.Instance.Kind() == robsched.Unrelated {
		a.choices = make([]int32, p.Jobs*choicesPerJob)
	} else {
		a.rank = make([]int32, p.Jobs)
		for place, job := range p.Types[0].Order {
			a.rank[job] = int32(place)
		}
	}
	a.focus = uint64(tune.Get("focus", 0.3) * 256)
	return a
}

// next is the SplitMix64 generator, which is several times cheaper per draw than math/rand.
func (a *Annealer) next() uint64 {
	a.random += 0x9e3779b97f4a7c15
	z := (a.random ^ a.random>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

func (a *Annealer) below(n int) int {
	high, _ := bits.Mul64(a.next(), uint64(n))
	return int(high)
}

func (a *Annealer) uniform() float64 { return float64(a.next()>>11+1) / (1 << 53) }

// exponentials holds evenly spaced quantiles of the exponential distribution.
var exponentials = func() (table [1024]float32) {
	for i := range table {
		table[i] = float32(-math.Log((float64(i) + 0.5) / float64(len(table))))
	}
	return table
}()

// Load starts from a schedule, with prices and penalties reset.
func (a *Annealer) Load(schedule robsched.Schedule) {
	a.load(schedule)
	for i := range a.machines {
		m := &a.machines[i]
		m.price = max(a.rates[a.problem.TypeOf[i]], minPrice)
		m.penalty = m.price * tune.Get("pen", 1)
	}
	a.stale = 0
	a.work += int64(60 * len(schedule))
}

// minPrice keeps load on a machine in little demand from being free.
const minPrice = 0.02

// Schedule returns the current schedule.
func (a *Annealer) Schedule() robsched.Schedule { return a.schedule() }

// Aim sets the capacity of each type.
func (a *Annealer) Aim(capacities []int64) {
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
}

// Run anneals and calls pause at short intervals, and at once when the schedule
// fits. pause may call Aim, and ends the run by returning false.
func (a *Annealer) Run(c Cooling, pause func() bool) {
	if len(a.home) == 0 || len(a.machines) == 1 {
		return
	}
	epoch := min(max(int(tune.Get("epoch", 2))*len(a.home), 64), 4096)
	if a.temperature == 0 {
		a.temperature = a.typicalCost() * 0.002
	}
	grow, decay, pen, drift := tune.Get("grow", 0.01), tune.Get("decay", 0.02), tune.Get("pen", 1), tune.Get("drift", 0.002)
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
		want := c.Hot * math.Pow(c.Cold/c.Hot, float64(done)/float64(c.Work)) * float64(epoch)
		a.temperature *= 1 + 0.05*max(-4, (want-float64(uphill))/max(want, 1))
		a.temperature = min(max(a.temperature, 1e-6), 1e19)
		a.adapt(grow*scale, decay*scale, pen, drift*scale)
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
func (a *Annealer) adapt(grow, decay, floor, drift float64) {
	const maxPenalty = 1e3
	crowding := float64(len(a.overloaded)) / float64(len(a.machines))
	for i := range a.machines {
		m := &a.machines[i]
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

// drawChoices samples machines for each job, favouring those where it is cheap now.
func (a *Annealer) drawChoices() {
	typical := a.typicalCost()*tune.Get("flat", 0.1) + 1e-9
	costs := make([]float64, len(a.machines))
	for job := range int32(len(a.home)) {
		least := math.MaxFloat64
		for i := range a.machines {
			m := &a.machines[i]
			costs[i] = math.MaxFloat64
			if e := m.entry(job); e.nominal >= 0 && e.nominal+e.deviation <= m.capacity && int32(i) != a.home[job] {
				if costs[i] = m.price * float64(e.nominal+max(0, e.deviation-m.pivot)); costs[i] < least {
					least = costs[i]
				}
			}
		}
		choices := a.choices[job*choicesPerJob:][:choicesPerJob]
		var total float64
		for i, cost := range costs {
			if costs[i] = 0; cost < math.MaxFloat64 {
				closeness := typical / (typical + cost - least)
				costs[i] = closeness * closeness
			}
			total += costs[i]
		}
		choices[0] = a.home[job] // so that it can come back
		drawn, mark := 1, a.uniform()
		for i, weight := range costs {
			for mark -= weight / total * (choicesPerJob - 1); mark < 0 && drawn < choicesPerJob; mark++ {
				choices[drawn] = int32(i)
				drawn++
			}
		}
		for ; drawn < choicesPerJob; drawn++ {
			choices[drawn] = a.home[job]
		}
	}
	work := int64(len(a.home) * (12*len(a.machines) + 40))
	a.work, a.stale = a.work+work, 8*work
}
