// Package thresholds finds schedules where each machine has many jobs.
//
// Once every machine's threshold is fixed, the problem is an assignment LP
// whose solution is almost whole. So the search is over thresholds: it solves
// that LP for one price a machine, moves each threshold to where the solution
// has it, and tries to jump out of the local optima of those two steps.
package thresholds

import (
	"math"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/portable"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/simd"
)

// point is a threshold for each machine, with the prices of a unit of load that balance them.
type point struct {
	thresholds, prices []float64
	// makespan is about that of the LP, relative to type 0.
	makespan float64
}

func (p point) clone() point {
	return point{slices.Clone(p.thresholds), slices.Clone(p.prices), p.makespan}
}

// pair is a job on a machine that allows it.
type pair struct {
	nominal, deviation float32
	machine, job       int32
	part               float32 // of the job, in the last solution
}

// option is a pair that is nearly the cheapest for its job.
type option struct {
	size          float64
	machine, pair int32
}

// assignment solves the LP with the jobs' choices smoothed, by Newton's method on the prices.
type assignment struct {
	problem *problem.Problem
	meter   *workshare.Meter
	pairs   []pair
	starts  []int32   // of each job's pairs
	ordered [][]int32 // each machine's pairs by falling deviation
	speeds  []float64
	waits   []float64 // the load that each machine could have done before it is ready
	// softness is the part of its cost by which a machine must be dearer to get e times less of a job.
	softness float64

	options []option
	ends    []int32   // of the options of each job that has several
	settled []float64 // by machine: the load of the other jobs, and of the thresholds
	listed  []float64 // the prices for which the options were listed

	loads, pull, step, costs []float64
	hessian                  []float64
}

const (
	// These suit the comparing of thresholds. A job's costs lie closer together on
	// machines that are alike, and the wider one would rank their thresholds wrongly.
	usualSoftness, alikeSoftness = 0.004, 0.0015
	// A job ignores machines that are dearer by cutoff times the softness.
	cutoff = 6
	// trust is how far the prices may drift apart before the options are listed again.
	trust = 0.03
)

func newAssignment(p *problem.Problem, capacities []int64, meter *workshare.Meter) *assignment {
	m := p.Machines
	a := &assignment{
		problem: p, meter: meter, softness: usualSoftness, starts: []int32{0}, ordered: make([][]int32, m), speeds: make([]float64, m), waits: make([]float64, m), settled: make([]float64, m),
		loads: make([]float64, m), pull: make([]float64, m), step: make([]float64, m), costs: make([]float64, m), hessian: make([]float64, m*simd.Pad(m)),
	}
	if len(p.Types) < m || p.Instance.Kind() != robsched.Unrelated {
		a.softness = alikeSoftness
	}
	for job := range p.Jobs {
		for machine, k := range p.TypeOf {
			if t := &p.Types[k]; t.Nominal[job] >= 0 && t.Nominal[job]+t.Deviation[job] <= capacities[k] {
				a.pairs = append(a.pairs, pair{nominal: float32(t.Nominal[job]), deviation: float32(t.Deviation[job]), machine: int32(machine), job: int32(job)})
			}
		}
		a.starts = append(a.starts, int32(len(a.pairs)))
	}
	next := slices.Clone(a.starts)
	for machine, k := range p.TypeOf {
		for _, job := range p.Types[k].Order {
			if at := next[job]; at < a.starts[job+1] && int(a.pairs[at].machine) == machine {
				a.ordered[machine], next[job] = append(a.ordered[machine], at), at+1
			}
		}
		if a.speeds[machine] = 1 / p.Types[k].Rate; len(a.ordered[machine]) > 0 {
			a.waits[machine] = p.Types[k].Ready * a.speeds[machine]
		}
		meter.Spend(int64(20 * p.Jobs))
	}
	return a
}

// list finds each job's options.
func (a *assignment) list(p *point) {
	a.options, a.ends, a.listed = a.options[:0], a.ends[:0], append(a.listed[:0], p.prices...)
	for machine, threshold := range p.thresholds {
		a.settled[machine] = float64(float64(a.problem.Gamma)*threshold) + a.waits[machine]
	}
	for job, first := range a.starts[:a.problem.Jobs] {
		pairs, least := a.pairs[first:a.starts[job+1]], uint64(math.MaxUint64)
		costs := a.costs[:len(pairs)]
		for k := range pairs {
			o := &pairs[k]
			costs[k], o.part = p.prices[o.machine]*o.size(p.thresholds[o.machine]), 0
			least = min(least, math.Float64bits(costs[k])) // they sort alike, and without a branch
		}
		start, limit := len(a.options), math.Float64frombits(least)*(1+float64(cutoff*a.softness)+trust)
		for k, cost := range costs {
			if o := &pairs[k]; cost <= limit {
				a.options = append(a.options, option{o.size(p.thresholds[o.machine]), o.machine, first + int32(k)})
			}
		}
		if only := a.options[start]; len(a.options) == start+1 || limit == 0 {
			a.options, a.pairs[only.pair].part = a.options[:start], 1
			a.settled[only.machine] += only.size
		} else {
			a.ends = append(a.ends, int32(len(a.options)))
		}
	}
	a.meter.Spend(int64(2*len(a.pairs) + 12*a.problem.Jobs))
}

func (o *pair) size(threshold float64) float64 {
	above := float64(o.deviation) - threshold
	return float64(o.nominal) + float64((above+math.Abs(above))/2)
}

// spread shares the jobs out at the point's prices. It sets the point's makespan
// to a lower bound for its thresholds, and returns the imbalance of the machines.
func (a *assignment) spread(p *point) (imbalance float64) {
	m := len(p.prices)
	copy(a.loads, a.settled)
	clear(a.hessian)
	var total, excess, supply float64
	start, work := int32(0), 0
	var near []option
	for _, end := range a.ends {
		options, least := a.options[start:end], math.MaxFloat64
		for _, o := range options {
			if cost := p.prices[o.machine] * o.size; cost < least {
				least = cost
			}
		}
		sum, scale := 0.0, 1/(a.softness*least)
		near, start = near[:0], end
		for _, o := range options {
			a.pairs[o.pair].part = 0
			if above := (float64(p.prices[o.machine]*o.size) - least) * scale; above < cutoff {
				closeness := 1 - above/cutoff // its fifth power is about exp(-above)
				square := closeness * closeness
				a.costs[len(near)] = square * square * closeness
				near, sum = append(near, o), sum+a.costs[len(near)]
			}
		}
		for k, o := range near {
			part := a.costs[k] / sum
			a.pairs[o.pair].part = float32(part)
			a.loads[o.machine] += float64(part * o.size)
			excess += float64(part * (float64(p.prices[o.machine]*o.size) - least))
			row, link := a.row(int(o.machine)), part*least/(a.softness*sum)
			for l, other := range near[:k] {
				row[other.machine] -= float64(link * a.costs[l])
			}
		}
		work += 15 + 5*len(options) + len(near)*len(near)/2
	}
	for i, price := range p.prices {
		total, supply = total+float64(price*a.loads[i]), supply+float64(price*a.speeds[i])
	}
	var overload, room float64 // without prices, which would hide the machines that have almost none
	for i, price := range p.prices {
		even := float64(total / supply * a.speeds[i])
		a.pull[i] = price * (a.loads[i] - even)
		imbalance += math.Abs(a.pull[i]) / total
		overload, room = overload+max(0, a.loads[i]-even), room+even
	}
	p.makespan = (total - excess) / supply
	a.meter.Spend(int64(work + m*m/4))
	return max(imbalance, overload/room)
}

// balance improves the point's prices until the imbalance is within the
// tolerance, or its makespan is above the ceiling.
func (a *assignment) balance(p *point, tolerance, ceiling float64) {
	a.list(p)
	reach := 3 * a.softness
	for round := 0; a.spread(p) > tolerance && p.makespan < ceiling && round < 60 && a.meter.Running(); round++ {
		var along float64
		for i, step := range a.step {
			along += float64(step * a.pull[i])
		}
		if round > 0 && along < 0 { // the last step went too far
			reach /= 2
		} else if round > 0 {
			reach = min(1.6*reach, 0.3)
		}
		a.newton(p, reach)
		low, high := math.Inf(1), 0.0
		for i, step := range a.step {
			p.prices[i] *= portable.Exp(step)
			low, high = min(low, p.prices[i]/a.listed[i]), max(high, p.prices[i]/a.listed[i])
		}
		if high > low*(1+trust) {
			a.list(p)
		}
	}
	top := slices.Max(p.prices)
	for i := range p.prices {
		p.prices[i] = max(p.prices[i]/top, 1e-6)
	}
}

// row returns the entries of the Hessian to the left of a machine's diagonal, padded with zeros.
func (a *assignment) row(machine int) []float64 {
	return a.hessian[machine*simd.Pad(len(a.step)):][:simd.Pad(machine+1)]
}

// newton solves for the step in the prices' logarithms. The damping keeps it within reach.
func (a *assignment) newton(p *point, reach float64) {
	m, diagonal := len(a.step), a.costs
	for i := range m {
		diagonal[i] = math.Abs(a.pull[i])/reach + float64(1e-3*p.prices[i]*p.makespan*a.speeds[i]) + 1e-30
	}
	for i := range m {
		for k, link := range a.row(i)[:i] {
			diagonal[i], diagonal[k] = diagonal[i]-link, diagonal[k]-link
		}
	}
	for i := range m { // Cholesky
		row := a.row(i)
		for k := range i {
			row[k] = (row[k] - simd.Dot(a.row(k), row)) / diagonal[k]
		}
		diagonal[i] = math.Sqrt(max(diagonal[i]-simd.Dot(row, row), 1e-30))
		a.step[i] = a.pull[i]
		for k, value := range row[:i] {
			a.step[i] -= float64(value * a.step[k])
		}
		a.step[i] /= diagonal[i]
	}
	for i := m - 1; i >= 0; i-- {
		a.step[i] /= diagonal[i]
		for k, value := range a.row(i)[:i] {
			a.step[k] -= float64(value * a.step[i])
		}
	}
	for i, step := range a.step {
		a.step[i] = min(max(step, -3*reach), 3*reach)
	}
	a.meter.Spend(int64(m * m * (m + 300) / 50))
}

// follow moves each threshold to the gamma-th deviation of its machine in the
// last solution. It returns about how much that lowers the makespan.
func (a *assignment) follow(p *point) (gain float64) {
	var supply float64
	for machine, pairs := range a.ordered {
		old, threshold, count := p.thresholds[machine], 0.0, 0.0
		var above float64
		for k, at := range pairs {
			if count += float64(a.pairs[at].part); count >= float64(a.problem.Gamma) {
				threshold = float64(a.pairs[at].deviation)
				a.meter.Spend(int64(4 * k))
				break
			}
		}
		for _, at := range pairs {
			o := &a.pairs[at]
			if float64(o.deviation) <= min(old, threshold) {
				break
			}
			above += float64(float64(o.part) * (o.size(old) - o.size(threshold)))
		}
		gain += float64(p.prices[machine] * (above + float64(float64(a.problem.Gamma)*(old-threshold))))
		p.thresholds[machine], supply = threshold, supply+float64(p.prices[machine]*a.speeds[machine])
	}
	return gain / supply
}

// round gives each job to the machine that the last solution owes the most.
func (a *assignment) round(p *point) robsched.Schedule {
	schedule, owed := make(robsched.Schedule, a.problem.Jobs), make([]float64, len(p.prices))
	order := a.problem.Types[0].Order // like jobs in a row, so that each kind is shared out evenly
	for job := range schedule {
		if len(order) == len(schedule) {
			job = int(order[job])
		}
		pairs := a.pairs[a.starts[job]:a.starts[job+1]]
		best, most := &pairs[0], math.Inf(-1)
		for k := range pairs {
			if o := &pairs[k]; o.part > 0 {
				owed[o.machine] += float64(float64(o.part) * o.size(p.thresholds[o.machine]))
				if claim := float64(owed[o.machine]*p.prices[o.machine]) - float64(float64(1-o.part)*o.size(p.thresholds[o.machine])); claim > most {
					best, most = o, claim
				}
			}
		}
		schedule[job] = int(best.machine)
		owed[best.machine] -= best.size(p.thresholds[best.machine])
	}
	a.meter.Spend(int64(3 * len(a.pairs)))
	return schedule
}

// limit lowers the thresholds that alone would fill their machines up to a makespan.
// The jobs below such a threshold may cost nothing there, and so would never leave.
func (a *assignment) limit(p *point, makespan float64) {
	for machine, threshold := range p.thresholds {
		room := float64(makespan*a.speeds[machine]) - a.waits[machine]
		p.thresholds[machine] = max(0, min(threshold, math.Ceil(room/float64(a.problem.Gamma))-1))
	}
}
