package subsolvers

import (
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/portable"
	"github.com/robsched/robsched/milp/internal/knapsack"
	"github.com/robsched/robsched/milp/internal/lattice"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

// LatticeBound raises the bound with the duals of ever finer lattices.
type LatticeBound struct{}

// Run implements [Subsolver].
func (LatticeBound) Run(w *Worker) {
	const (
		mostUnits              = 1 << 14 // of a capacity
		firstCells, quickCells = 1e5, 1e6
		narrowest              = 0.0005
	)
	p := w.Problem
	_, makespan := w.Bracket()
	units := min(knapsack.MaxTableCells/(int64(p.Jobs)*int64(p.Gamma+1))-1, mostUnits)
	s := newLatticeSearch(w, slices.Max(p.Capacities(makespan))/max(units, 1)+1)
	var solver knapsack.Solver
	for cells := firstCells; s.refine(cells); cells *= latticeGrowth {
		if cells > quickCells {
			w.Expect(Usual)
		}
		s.aim(1, narrowest)
		bound, ceiling := w.Bracket()
		if proof := s.Proof(&solver, slices.Max(s.capacities(ceiling))); proof != nil {
			s.prove(proof, bound, ceiling)
		}
	}
}

// LatticeDiving dives on a lattice, at makespans that leave the LP ever fewer machines to spare.
type LatticeDiving struct{}

// Run implements [Subsolver].
func (LatticeDiving) Run(w *Worker) {
	const (
		firstSpare, bolder, safer = 0.018, 0.6, 1.3
		firstCells, diveCells     = 12_500, 8e5
		width                     = 0.002
	)
	s, cells := newLatticeSearch(w, 1), float64(firstCells)
	for ; cells < diveCells && s.refine(cells); cells *= latticeGrowth { // the short jobs' duals settle only on coarse lattices
		s.aim(1-firstSpare, width)
	}
	s.refine(cells)
	for spare := firstSpare; w.gap() > 0 && w.Meter.Spend(roundWork); {
		before := w.Meter.Total()
		s.aim(1-spare, width)
		schedule, empty := s.Dive(s.capacities(s.target), width, w.Random)
		w.finishDive(schedule, empty, s.target, w.Meter.Total()-before)
		switch {
		case w.reached(s.target):
			spare *= bolder
		case spare < w.gap(): // a far safer dive would still gain
			spare *= 2
		default:
			w.Expect(Usual)
			spare, cells = min(spare*safer, 1), 2*cells
			s.refine(cells)
		}
	}
}

// latticeGrowth is that of the cells, from one lattice to the next.
const latticeGrowth = 4

// latticeSearch is the current lattice, and the makespan that its duals suit.
type latticeSearch struct {
	*Worker
	*lattice.Lattice
	model  *subproblem.Model
	target robsched.Time
	width  float64 // of the next smoothing
	// elasticity is about the part of the makespan that 1% of the machines is worth, in per cent.
	elasticity float64
}

func newLatticeSearch(w *Worker, divisor int64) *latticeSearch {
	const stepsPerJob, widest = 8, 0.016
	if w.gap() > 0.005 { // a lattice seldom gets nearer
		w.Expect(Decisive)
	}
	s := &latticeSearch{Worker: w, model: subproblem.NewDivided(w.Problem, divisor, w.Meter), width: widest}
	s.target, _ = w.Bracket()
	capacity := s.model.Mean(s.capacities(s.target))
	s.Lattice = lattice.New(s.model, capacity/float64(stepsPerJob*w.Problem.JobsPerMachine()), capacity, nil, w.Meter)
	var nominal float64
	for _, load := range s.model.Types[0].Nominal {
		nominal += float64(load) / float64(s.model.Machines)
	}
	s.elasticity = min(0.3+nominal/(capacity+1), 0.6) // it is low where overruns fill the machines, and too high a guess makes the target swing
	return s
}

func (s *latticeSearch) capacities(makespan robsched.Time) []int64 {
	return s.model.Scaled(s.Problem.Capacities(makespan))
}

// refine moves to a lattice whose knapsack has about so many cells. It reports false if those are too many, or the run is over.
func (s *latticeSearch) refine(cells float64) bool {
	const leastLimit, mostLimit, cellsPerJob = 1e6, 3e7, 500
	if cells > min(max(leastLimit, cellsPerJob*float64(s.Problem.Jobs)), mostLimit) {
		return false
	}
	bound, makespan := s.Bracket()
	capacities := s.capacities(makespan)
	for first := true; first || s.Cells(capacities) > 2*cells; first = false {
		finer := portable.Pow(s.Cells(capacities)/cells, 1.0/3) // a cell is two loads and a capacity
		s.Lattice = lattice.New(s.model, s.Step*finer, s.model.Mean(capacities), s.Duals(), s.Meter)
		s.Prefill(s.capacities(bound))
	}
	return s.gap() > 0 && s.Meter.Running()
}

// aim narrows the smoothing, and meanwhile moves the target to where the LP needs the given part of the machines.
func (s *latticeSearch) aim(part, narrowest float64) {
	const highest = 0.999
	p := s.Problem
	for width := s.width; width >= narrowest && s.Meter.Spend(int64(workPerType*len(p.Types))); width /= 2 {
		factor := s.Solve(s.capacities(s.target), width)
		bound, makespan := s.Bracket()
		low, high := p.Relative(bound), p.Relative(makespan)
		if low >= high {
			return
		}
		guess := float64(p.Relative(s.target) * (1 + float64(s.elasticity*(factor-part))))
		s.target = p.Between(bound, makespan, min(max(0, (guess-low)/(high-low)), highest))
	}
	s.width = 4 * narrowest
}

// prove raises the bound as far as the proof reaches between two makespans.
func (s *latticeSearch) prove(proof *lattice.Proof, low, high robsched.Time) {
	var refuted []int64
	for low.Cmp(high) < 0 && s.Meter.Spend(int64(workPerType*len(s.Problem.Types))) {
		middle := s.Problem.Between(low, high, 0.5)
		if capacities := s.model.Widened(s.Problem.Capacities(middle)); proof.Refutes(s.model.Scaled(capacities)) {
			refuted, low = capacities, s.Problem.Beyond(capacities)
		} else {
			high = middle
		}
	}
	if refuted != nil {
		s.refute(refuted, s.model, proofOf(proof.Step()))
	}
}
