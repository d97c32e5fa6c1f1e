package belief

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/portable"
	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

// Plan is a threshold and a price of a unit of load for each machine. With those
// fixed, a job has one size on each machine, and a regret: what it costs there
// beyond its least. The capacities are worth more than the jobs' least costs by
// some slack, and a schedule fits if its regrets and the worth of its idle room use up just that.
//
// So weighing each regret and each idle unit by exp(-coldness * worth) treats all
// schedules that fit alike. The coldness only keeps the messages small.
type Plan struct {
	model      *subproblem.Model
	thresholds []int64
	prices     []float64
	options    [][]option // by job, the cheapest first
	cost       float64    // the least of all jobs
}

// option is a job on a machine.
type option struct {
	machine      int32
	size, regret float64
	// prior is the weight of the regret, and message the machine's odds apart from that.
	prior, message float64
	taste          float64 // a random factor in the prior, so that no two runs are alike
}

// NewPlan returns a plan whose prices should balance the machines. It is nil if the meter stops.
func NewPlan(m *subproblem.Model, thresholds []int64, prices []float64, random *rand.Rand, meter *workshare.Meter) *Plan {
	const most = 10 // options for a job
	p := &Plan{model: m, thresholds: thresholds, prices: prices, options: make([][]option, m.Jobs)}
	for job := range p.options {
		options, first := make([]option, 0, most+1), random.IntN(m.Machines) // ties go to any machine
		for i := range m.Machines {
			machine := (first + i) % m.Machines
			t := &m.Types[m.TypeOf[machine]]
			if t.Nominal[job] < 0 {
				continue
			}
			o := option{machine: int32(machine), size: float64(t.Adding(int32(job), thresholds[machine]))}
			if o.regret = o.size * prices[machine]; len(options) < most || o.regret < options[most-1].regret {
				at, _ := slices.BinarySearchFunc(options, o, func(a, b option) int { return cmp.Compare(a.regret, b.regret) })
				options = slices.Insert(options, at, o)[:min(most, len(options)+1)]
			}
		}
		least := options[0].regret
		for i := range options {
			options[i].regret -= least
		}
		if p.options[job], p.cost = options, p.cost+least; !meter.Spend(int64(300 + 20*m.Machines)) {
			return nil
		}
	}
	return p
}

// room is what a machine's thresholds leave of its capacity.
func (p *Plan) room(machine int, capacities []int64) float64 {
	return max(0, float64(capacities[p.model.TypeOf[machine]])-float64(float64(p.model.Gamma)*float64(p.thresholds[machine])))
}

// Slack returns the worth of the capacities beyond the jobs' least costs.
func (p *Plan) Slack(capacities []int64) float64 {
	slack := -p.cost
	for machine, price := range p.prices {
		slack += float64(price * p.room(machine, capacities))
	}
	return slack
}

// idle returns the mean worth of the idle room at a coldness.
func (p *Plan) idle(coldness float64) (worth float64) {
	for _, price := range p.prices {
		worth += price / max(portable.Exp(min(coldness*price, 100))-1, float64(coldness*price))
	}
	return worth
}

// coldness returns the one at which regrets and idle room use up the slack on average.
func (p *Plan) coldness(slack float64, meter *workshare.Meter) float64 {
	low := 0.1 * float64(len(p.prices)) / slack
	high := 1000 * low
	for range 7 {
		middle := math.Sqrt(low) * math.Sqrt(high)
		used, work := p.idle(middle), 0
		for _, options := range p.options {
			var total, regret float64
			for _, o := range options {
				if o.regret*middle < unlikely {
					weight := portable.Exp(-o.regret * middle)
					total, regret, work = total+weight, regret+float64(weight*o.regret), work+25
				}
			}
			used += regret / total
		}
		if meter.Spend(int64(work)); used > slack {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

// unlikely is the regret, times the coldness, from which an option is left out.
const unlikely = 5

// assignment is one run of a plan. Its options go with the graph's edges.
type assignment struct {
	*Plan
	graph
	options   []option
	ofMachine [][]int32
	rooms     []float64 // by machine, beside the jobs that have no choice
	coldness  float64
	sums      sums
}

// Assign overwrites the schedule with one that fits the capacities, or nearly. Their slack must be positive.
func (p *Plan) Assign(capacities []int64, schedule robsched.Schedule, random *rand.Rand, meter *workshare.Meter) {
	const (
		firstPower, step, lastPower = 0.2, 0.01, 1.6
		// The doubt, as a part of the first, at which the schedule is worth a look, and at which it is settled.
		nearly, settled = 0.2, 0.01
	)
	slack := p.Slack(capacities)
	a := p.newAssignment(capacities, p.coldness(slack, meter), schedule, random, meter)
	current, least, first, patience := slices.Clone(schedule), math.Inf(1), 0.0, 8
	for power := firstPower; power < lastPower && patience > 0 && least > 0 && meter.Spend(int64(90*len(a.edges))); power += step {
		for machine := 0; machine < len(a.ofMachine) && meter.Running(); machine++ {
			a.update(machine)
		}
		a.reinforce(power, 1e-5, current)
		doubt := a.steer(slack)
		if first = max(first, doubt); doubt <= settled*first {
			patience--
		}
		if doubt > nearly*first && power+step < lastPower {
			continue
		}
		meter.Spend(int64(60 * len(schedule)))
		if over := excess(p.model, capacities, current); over < least {
			least = over
			copy(schedule, current)
		}
	}
}

// newAssignment also puts each job on its cheapest machine.
func (p *Plan) newAssignment(capacities []int64, coldness float64, schedule robsched.Schedule, random *rand.Rand, meter *workshare.Meter) *assignment {
	a := &assignment{Plan: p, graph: graph{meter: meter, ofJob: make([][]int32, len(schedule))}, ofMachine: make([][]int32, len(p.prices)), coldness: coldness}
	for machine := range p.prices {
		a.rooms = append(a.rooms, p.room(machine, capacities))
	}
	for job, options := range p.options {
		if schedule[job] = int(options[0].machine); len(options) == 1 || options[1].regret*coldness >= unlikely {
			a.rooms[schedule[job]] -= options[0].size
			continue
		}
		for _, o := range options {
			if at := int32(len(a.edges)); o.regret*coldness < unlikely {
				o.taste = 1 + float64(0.3*random.Float64())
				o.prior, o.message = o.taste*portable.Exp(-o.regret*coldness), 1
				a.options, a.edges = append(a.options, o), append(a.edges, edge{job: int32(job), machine: o.machine, want: o.prior, bias: 1})
				a.ofJob[job], a.ofMachine[o.machine] = append(a.ofJob[job], at), append(a.ofMachine[o.machine], at)
			}
		}
	}
	return a
}

// update works out how much a machine wants each job, given how much the others do.
func (a *assignment) update(machine int) {
	const longestStep, huge = 20, 1e40
	s := &a.sums
	s.reset(a.rooms[machine], a.coldness*a.prices[machine])
	for _, at := range a.ofMachine[machine] {
		e, others := &a.edges[at], 0.0
		for _, rival := range a.ofJob[e.job] {
			if rival != at {
				others += float64(a.edges[rival].want * a.edges[rival].bias)
			}
		}
		own := float64(a.options[at].prior * e.bias)
		s.add(a.options[at].size, own/(own+others))
	}
	a.meter.Spend(s.solve())
	for k, at := range a.ofMachine[machine] {
		o := &a.options[at]
		step := min(max(s.odds(k)/o.message, 1.0/longestStep), longestStep)
		o.message = min(max(o.message*math.Sqrt(step), 1/huge), huge) // half a step, or it oscillates
		a.edges[at].want = o.prior * o.message
	}
}

// steer moves the coldness to where the beliefs use up the slack. Left to the
// messages, that change is slow and unstable. It returns how many jobs are in doubt.
func (a *assignment) steer(slack float64) (doubt float64) {
	const pace = 0.3
	used := a.idle(a.coldness)
	for _, edges := range a.ofJob {
		var total, square, regret float64
		for _, at := range edges {
			belief := float64(a.edges[at].want * a.edges[at].bias)
			total, square, regret = total+belief, square+float64(belief*belief), regret+float64(belief*a.options[at].regret)
		}
		if total > 0 {
			used, doubt = used+regret/total, doubt+1-square/(total*total)
		}
	}
	a.coldness *= 1 + float64(pace*min(max(used/slack-1, -pace), pace))
	for at := range a.options {
		o := &a.options[at]
		o.prior = o.taste * portable.Exp(-min(o.regret*a.coldness, 50))
		a.edges[at].want = o.prior * o.message
	}
	return doubt
}
