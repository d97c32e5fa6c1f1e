package portfolio

import (
	"slices"

	"github.com/robsched/robsched/milp/internal/bounding"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

// refine moves to the first model, or to a finer one. It reports false if the prover could not solve that.
func (p *prover) refine() bool {
	const (
		cheapCells = 16 << 20 // a round of pricing in about two milliseconds
		finest     = 1 << 19
		fewJobs    = 20 // so few have few subsets, whatever their numbers
	)
	_, makespan := p.holder.Bracket()
	capacities, before := p.problem.Capacities(makespan), p.resolution
	switch first := max(1024, 128*p.jobsPerMachine()); {
	case p.resolution == 0:
		p.resolution = first
	case p.resolution == first && p.tightRoot(): // a finer model makes these knapsacks little slower, and each costs a root
		p.resolution *= 32
	default:
		p.resolution *= 4
	}
	var cells float64
	for _, capacity := range capacities {
		cells += float64(float64(capacity) * float64(p.problem.Jobs) * float64(1+min(int64(p.problem.Gamma), 2*p.jobsPerMachine())))
	}
	resolution := p.resolution
	if cells < cheapCells || resolution > finest || p.problem.Jobs <= fewJobs {
		resolution = 0
	}
	p.Model = subproblem.NewModel(p.problem, capacities, resolution, p.Meter)
	if !p.fitSmoothing(capacities, before) && !p.suitsTrees() {
		return false
	}
	p.warm = &subproblem.Node{Weights: p.warm.Weights, Width: p.warm.Width, Columns: slices.Clone(p.warm.Columns)}
	for i := range p.warm.Columns { // the order of the jobs depends on the rounding
		c := &p.warm.Columns[i]
		c.Jobs = slices.Clone(c.Jobs)
		p.Model.Types[c.Kind].Sort(c.Jobs)
	}
	return true
}

// fitSmoothing coarsens a new model of many jobs until smoothed knapsacks can take it, and the first model until they
// are quick. It reports false, and keeps the model, if they cannot take one that is finer than the resolution before.
func (p *prover) fitSmoothing(capacities []int64, before int64) bool {
	const leastJobs, quickCells, unitsPerJob = 1000, 4 << 20, 64
	if p.problem.Jobs < leastJobs || p.jobsPerMachine() > bounding.MostSmoothedJobs {
		return false
	}
	most, coarsest := int64(quickCells), unitsPerJob*p.jobsPerMachine()
	if before > 0 {
		most, coarsest = bounding.MostSmoothedCells, before*3/2
	}
	for model, resolution := p.Model, p.resolution; ; p.Model = subproblem.NewModel(p.problem, capacities, resolution, p.Meter) {
		p.Capacities = p.Model.Scaled(capacities)
		cells, ok := 0, p.Enter(subproblem.RootNode(p.Model, capacities, p.warm)) && p.Spend()
		if ok {
			cells, ok = p.SmoothedCells()
		}
		switch {
		case !ok || resolution == coarsest && cells > bounding.MostSmoothedCells:
			p.Model = model
			return false
		case int64(cells) <= most || resolution == coarsest:
			p.resolution = resolution
			return true
		}
		resolution = max(coarsest, resolution*most/int64(cells)*3/4)
	}
}

// rounding is about the part of the makespan that the model's coarseness hides.
func (p *prover) rounding() float64 {
	if p.Model.Exact {
		return 0
	}
	return float64(p.jobsPerMachine()) / float64(p.resolution)
}

// coarseGap reports whether the model's rounding is a large part of the gap.
func (p *prover) coarseGap() bool {
	if !p.quickLP() { // a finer root then gains more than a tree
		return p.gap() < 12*p.rounding()
	}
	return p.gap() < 4*p.rounding()
}
