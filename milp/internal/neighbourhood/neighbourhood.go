// Package neighbourhood picks a small core of the problem around a schedule, and
// improves the schedule within it with HiGHS.
//
// With each machine's threshold fixed where the schedule has it, the problem
// is a classical one. Most jobs are so much cheaper on one machine than on any
// other that they can stay put; the MILP gets only the pairs of a job and a
// machine that cost little more than the job's best. This suits unrelated
// machines with many jobs each, where configurations are too long to help.
// Only schedules are taken from HiGHS, never bounds.
package neighbourhood

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/lp"
)

// pair is a job on a machine, with the load that it adds there.
type pair struct {
	job, machine int
	load         int64
	regret       float64
}

// Neighbourhood describes the core to pick.
type Neighbourhood struct {
	// Rates holds the price of one unit of load for each machine type.
	Rates []float64
	// Pairs is how many alternatives to the schedule's own pairs the MILP gets.
	Pairs int
	// Nodes limits the search of HiGHS.
	Nodes  int
	Random *rand.Rand
}

// thresholds returns each machine's gamma-th largest deviation, or 0.
func thresholds(p *problem.Problem, schedule robsched.Schedule) []int64 {
	values, counts := make([]int64, p.Machines), make([]int, p.Machines)
	for k, t := range p.Types {
		for _, job := range t.Order {
			if machine := schedule[job]; p.TypeOf[machine] == k {
				if counts[machine]++; counts[machine] == p.Gamma {
					values[machine] = t.Deviation[job]
				}
			}
		}
	}
	return values
}

// choose returns the schedule's pairs, by job, and then the alternatives.
func (n Neighbourhood) choose(p *problem.Problem, schedule robsched.Schedule, thresholds []int64) []pair {
	const perJob = 8
	var own, others, options []pair
	for job := range p.Jobs {
		options = options[:0]
		least := math.Inf(1)
		for machine, k := range p.TypeOf {
			if t := &p.Types[k]; t.Nominal[job] >= 0 {
				load := t.Nominal[job] + max(0, t.Deviation[job]-thresholds[machine])
				o := pair{job, machine, load, n.Rates[k] * float64(load)}
				if least = min(least, o.regret); machine == schedule[job] {
					own = append(own, o)
				} else {
					options = append(options, o)
				}
			}
		}
		for i := range options { // the noise makes each call see another core
			options[i].regret = (options[i].regret - least*0.999) * math.Exp(0.7*n.Random.NormFloat64())
		}
		slices.SortFunc(options, byRegret)
		others = append(others, options[:min(len(options), perJob)]...)
	}
	slices.SortFunc(others, byRegret)
	return append(own, others[:min(len(others), n.Pairs)]...)
}

// Visit calls visit for each pair of the core, the schedule's own included.
func (n Neighbourhood) Visit(p *problem.Problem, schedule robsched.Schedule, visit func(job, machine int)) {
	for _, o := range n.choose(p, schedule, thresholds(p, schedule)) {
		visit(o.job, o.machine)
	}
}

func byRegret(a, b pair) int { return cmp.Compare(a.regret, b.regret) }

// Improve passes the best schedule that it finds to found. It returns the
// simplex iterations used, and whether HiGHS searched the core to the end.
func (n Neighbourhood) Improve(ctx context.Context, p *problem.Problem, schedule robsched.Schedule, found func(robsched.Schedule)) (iterations int, complete bool, err error) {
	fixed := thresholds(p, schedule)
	pairs := n.choose(p, schedule, fixed)
	own, others := pairs[:p.Jobs], pairs[p.Jobs:]
	loads := make([]float64, p.Machines)
	for _, o := range own {
		loads[o.machine] += float64(o.load)
	}
	var makespan float64
	for machine, k := range p.TypeOf {
		loads[machine] += float64(p.Gamma) * float64(fixed[machine])
		makespan = max(makespan, loads[machine]*p.Types[k].Rate)
	}
	if makespan == 0 {
		return 0, true, nil
	}
	// Each variable moves a job off its machine. Times are scaled to suit the tolerances of HiGHS.
	const scaledMakespan = 1e4
	scale := func(machine int) float64 { return p.Types[p.TypeOf[machine]].Rate * scaledMakespan / makespan }
	var model lp.Model
	longest := model.AddColumn(1, 0, math.Inf(1))
	for machine, load := range loads {
		model.AddRow(math.Inf(-1), -load*scale(machine), lp.Term{Column: longest, Value: -1})
	}
	once := map[int]lp.Row{}
	for _, o := range others {
		if _, known := once[o.job]; !known {
			once[o.job] = model.AddRow(math.Inf(-1), 1)
		}
		from := own[o.job]
		model.AddInteger(0, 0, 1, lp.Entry{Row: once[o.job], Value: 1},
			lp.Entry{Row: lp.Row(from.machine), Value: -float64(from.load) * scale(from.machine)},
			lp.Entry{Row: lp.Row(o.machine), Value: min(float64(o.load)*scale(o.machine), 2*scaledMakespan)})
	}
	start := make([]float64, model.Columns())
	start[longest] = scaledMakespan
	report := func(values []float64) {
		moved := slices.Clone(schedule)
		for i, o := range others {
			if values[i+1] > 0.5 {
				moved[o.job] = o.machine
			}
		}
		found(moved)
	}
	solution, err := lp.Solve(ctx, &model, lp.Options{Start: start, NodeLimit: n.Nodes, Gap: 1e-5, Seed: n.Random.Uint64()})
	if err != nil {
		return 0, false, err
	}
	if solution.Values != nil {
		report(solution.Values)
	}
	return solution.Iterations, solution.Status == lp.Optimal, nil
}
