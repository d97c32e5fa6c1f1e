package lattice

import (
	"github.com/robsched/robsched/milp/internal/knapsack"
	"github.com/robsched/robsched/milp/internal/subproblem"
	"github.com/robsched/robsched/verify"
)

// Proof is whole duals for the jobs, with the most that a machine earns under them at each capacity.
type Proof struct {
	model  *subproblem.Model
	duals  []int32
	demand int64
	// earns may end before most, where all jobs fit together.
	earns []int32
	most  int64
}

// Proof rounds the duals, and solves one integer knapsack over all jobs. It returns nil if that would be too large.
func (l *Lattice) Proof(solver *knapsack.Solver, mostCapacity int64) *Proof {
	t, guide, total := &l.model.Types[0], l.proofDuals(), 1e-9
	for _, dual := range guide {
		total += dual
	}
	p := &Proof{model: l.model, duals: make([]int32, len(guide)), most: mostCapacity}
	problem := knapsack.Problem{Items: make([]knapsack.Item, len(guide)), Capacity: mostCapacity, Gamma: l.model.Gamma, Late: -1}
	for i, job := range t.Order {
		p.duals[job] = int32(guide[job] / total * (knapsack.MaxTotal - 1))
		p.demand += int64(p.duals[job])
		problem.Items[i] = knapsack.Item{Nominal: t.Nominal[job], Deviation: t.Deviation[job], Job: job}
	}
	problem.Prepare()
	p.earns = solver.ByCapacity(&problem, p.duals)
	l.meter.Spend(solver.Work + int64(20*len(guide)))
	if solver.Work = 0; p.earns == nil {
		return nil
	}
	return p
}

// Refutes reports whether the machines earn less than the duals total. The capacities are in the model's units.
// It knows nothing of a capacity above its own, and then refutes nothing.
func (p *Proof) Refutes(capacities []int64) bool {
	var supply int64
	for k, capacity := range capacities {
		if capacity > p.most {
			return false
		}
		supply += int64(p.earns[min(capacity, int64(len(p.earns)-1))]) * int64(len(p.model.Types[k].Machines))
	}
	return supply < p.demand
}

// Step returns the proof as a step of a certificate.
func (p *Proof) Step() verify.Step {
	weights := make([]int64, len(p.duals))
	for job, dual := range p.duals {
		weights[job] = int64(dual)
	}
	return verify.Step{Rule: "weights", Weights: weights}
}
