// Package belief finds schedules on many unrelated machines by belief propagation.
//
// Messages between jobs and machines estimate how many schedules within some
// capacities put each job on each machine. The estimates are fed back ever more
// strongly, until they agree on one schedule. A machine counts its sets in one of
// two ways: [Guess] lists them where they are short, and [Plan] adds up their sizes.
package belief

import (
	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/portable"
	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

// edge is a job that a machine may take.
type edge struct {
	job, machine int32
	// want is the machine's odds of having the job, were the job indifferent, and bias the feedback.
	want, bias float64
}

// graph links the jobs to the machines.
type graph struct {
	meter *workshare.Meter
	edges []edge
	ofJob [][]int32
}

// reinforce puts each job on its likeliest machine, and biases it by its beliefs
// to the given power. No belief counts as less than the part least of the likeliest.
func (g *graph) reinforce(power, least float64, schedule robsched.Schedule) {
	weakest := portable.Pow(least, power)
	for job, edges := range g.ofJob {
		most := 0.0
		for _, at := range edges {
			if e := &g.edges[at]; e.want*e.bias > most {
				schedule[job], most = int(e.machine), e.want*e.bias
			}
		}
		if most == 0 {
			continue
		}
		for _, at := range edges {
			switch e := &g.edges[at]; {
			case int(e.machine) == schedule[job]:
				e.bias = 1
			case e.want*e.bias <= least*most:
				e.bias = weakest
			default:
				e.bias = portable.Pow(e.want*e.bias/most, power)
			}
		}
	}
}

// excess returns the total load above the capacities.
func excess(m *subproblem.Model, capacities []int64, schedule robsched.Schedule) (total float64) {
	sets := make([][]int32, m.Machines)
	for job, machine := range schedule {
		sets[machine] = append(sets[machine], int32(job))
	}
	for machine, set := range sets {
		if k := m.TypeOf[machine]; len(set) > 0 {
			m.Types[k].Sort(set)
			total += float64(max(0, m.Types[k].Load(set, m.Gamma)-capacities[k]))
		}
	}
	return total
}
