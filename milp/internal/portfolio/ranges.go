package portfolio

import (
	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/branching"
)

// suitsRanges reports whether machines have so many jobs that taking parts of them changes little.
func (s *solver) suitsRanges() bool {
	const manyTypes, mostPairs = 9, 1 << 21
	p, leastPerMachine := s.problem, int64(12)
	if len(p.Types) >= manyTypes && !s.quickLP() { // the configuration LP is then too slow to do better
		leastPerMachine = 7
	}
	return p.Gamma > 0 && p.Machines > 1 && s.jobsPerMachine() >= leastPerMachine && p.Jobs*len(p.Types) <= mostPairs
}

// splitPivots is the member that raises the bound with fractional knapsacks. It
// quits once the prover is well ahead.
func (s *solver) splitPivots(meter *workshare.Meter, _ uint64) {
	const fairTry = 30 // splits
	bound, makespan := s.holder.Bracket()
	t := branching.NewPivotTree(meter, s.problem, bound, makespan, s.pricing.Costs)
	t.Thresholds = func(guess []int64) { s.swapThresholds(guess) }
	if !s.quickLP() { // or else the prover's own trees are as quick
		t.Found = s.offer
	}
	for splits, standing := 0, s.standing(meter); t.Grow(makespan); splits++ {
		bound, makespan = s.holder.Bracket()
		ahead := t.Bound().Cmp(bound)
		if ahead > 0 {
			s.raise(refutation{bound: t.Bound(), model: t.Model, proof: t.Proof()})
		}
		if weights := t.RootWeights(); weights != nil {
			s.weights.Store(&weights)
		}
		if splits > fairTry && (robsched.Progress{Makespan: bound, LowerBound: t.Bound()}).Gap() > s.gap()/2 {
			return
		}
		if standing.update(ahead > 0); t.Searched {
			meter.SetShare(3) // it keeps a core, as the bound stands still until the last leaf closes
		}
	}
}
