package portfolio

import (
	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/branching"
	"github.com/robsched/robsched/verify"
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

// splitPivots is the member that starts the pivot tree, which raises the bound with fractional knapsacks.
func (s *solver) splitPivots(meter *workshare.Meter, stream uint64) {
	bound, makespan := s.holder.Bracket()
	if t := branching.NewPivotTree(meter, s.problem, bound, makespan, s.pricing.Costs); t != nil {
		s.pivotTree.Store(t)
		s.growPivots(meter, stream)
	}
}

// growPivots is a member that works on that tree. It quits once the prover is well ahead.
func (s *solver) growPivots(meter *workshare.Meter, _ uint64) {
	const fairTry = 30 // splits
	for s.pivotTree.Load() == nil {
		if !meter.Idle() {
			return
		}
	}
	t := s.pivotTree.Load()
	w := branching.NewGrower(t, meter)
	w.Thresholds = func(guess []int64) { s.swapThresholds(guess) }
	if !s.quickLP() { // or else the prover's own trees are as quick
		w.Found = s.offer
	}
	standing := s.standing(meter)
	for splits := 0; meter.Running(); {
		_, before, _ := t.State()
		if _, makespan := s.holder.Bracket(); !w.Grow(makespan) {
			meter.Idle()
		} else if weights := t.RootWeights(); weights != nil { // old ones would undo the prover's work
			s.weights.Store(&weights)
		} else {
			splits++
		}
		own, level, ended := t.State()
		bound, _ := s.holder.Bracket()
		if own.Cmp(bound) > 0 {
			s.raiseByPivots(t, own)
		}
		if ended || splits > fairTry && (robsched.Progress{Makespan: bound, LowerBound: own}).Gap() > s.gap()/2 {
			return
		}
		part := 0.0
		if _, makespan := s.holder.Bracket(); own.Cmp(bound) >= 0 && level > before {
			part = (level - before) / (max(level, s.problem.Relative(makespan)) - before)
		}
		if standing.earn(part); w.Searched {
			meter.SetShare(3) // it keeps a core, as the bound stands still until the last leaf closes
		}
	}
}

// raiseByPivots passes on a bound of the tree. Its steps are written out only if they are asked for.
func (s *solver) raiseByPivots(t *branching.PivotTree, bound robsched.Time) {
	s.holder.Prove(bound, func() *verify.Certificate { return t.Model.Certificate(s.problem, bound, t.Steps(bound)) })
}
