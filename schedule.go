package robsched

import (
	"fmt"
	"slices"
)

// Schedule gives, for each job, the index of its machine.
type Schedule []int

// MachineCost is the cost of one machine under a schedule.
type MachineCost struct {
	// Jobs lists the machine's jobs in input order.
	Jobs []int
	// Deviating lists, in input order, the jobs that overrun in the machine's
	// worst case. Ties go to the earlier job; a deviation of 0 is no overrun.
	Deviating []int
	// Nominal is when the machine ends if nothing overruns, or 0 if it has no jobs.
	Nominal Time
	// WorstCase is Nominal plus the gamma largest deviations.
	WorstCase Time
}

// Evaluation is the exact cost of a schedule.
type Evaluation struct {
	// Makespan is the largest worst-case time of any machine.
	Makespan Time
	Machines []MachineCost
}

// Evaluate computes the cost of s. The error names the first job that s
// leaves out or puts on a machine that cannot run it.
func (in *Instance) Evaluate(s Schedule) (Evaluation, error) {
	if len(s) != in.Jobs() {
		return Evaluation{}, fmt.Errorf("the schedule has %d entries for %d jobs", len(s), in.Jobs())
	}
	e := Evaluation{Machines: make([]MachineCost, in.Machines())}
	for job, machine := range s {
		if machine < 0 || machine >= in.Machines() {
			return Evaluation{}, fmt.Errorf("job %q: there is no machine %d; indices run from 0 to %d",
				in.JobName(job), machine, in.Machines()-1)
		}
		if !in.Allowed(machine, job) {
			return Evaluation{}, fmt.Errorf("job %q may not run on machine %q", in.JobName(job), in.MachineName(machine))
		}
		e.Machines[machine].Jobs = append(e.Machines[machine].Jobs, job)
	}
	for machine := range e.Machines {
		cost := &e.Machines[machine]
		if len(cost.Jobs) == 0 {
			continue
		}
		in.price(machine, cost)
		if cost.WorstCase.Cmp(e.Makespan) > 0 {
			e.Makespan = cost.WorstCase
		}
	}
	return e, nil
}

// price fills in cost from cost.Jobs.
func (in *Instance) price(machine int, cost *MachineCost) {
	t := in.types[in.typeOf[machine]]
	var nominal, overrun int64
	var risky []int
	for _, job := range cost.Jobs {
		nominal += t.nominal[job]
		if t.deviation[job] > 0 && in.Gamma() > 0 {
			risky = append(risky, job)
		}
	}
	if gamma := in.Gamma(); len(risky) > gamma {
		deviations := make([]int64, len(risky))
		for i, job := range risky {
			deviations[i] = t.deviation[job]
		}
		slices.Sort(deviations)
		least := deviations[len(risky)-gamma]
		above, _ := slices.BinarySearch(deviations, least+1)
		ties := gamma - (len(risky) - above)
		risky = slices.DeleteFunc(risky, func(job int) bool {
			if t.deviation[job] == least {
				ties--
				return ties < 0
			}
			return t.deviation[job] < least
		})
	}
	for _, job := range risky {
		overrun += t.deviation[job]
	}
	cost.Deviating = risky
	cost.Nominal, cost.WorstCase = in.End(machine, nominal), in.End(machine, nominal+overrun)
}
