package portfolio

import (
	"slices"

	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/branching"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

// prover is the member that raises the lower bound.
type prover struct {
	*solver
	*branching.Searcher
	resolution int64
	stride     float64 // from the bound to the next tree's target, as a part of the makespan
	lastTree   int64   // its work
	standing   *standing
	warm       *subproblem.Node // the last root, for its weights and columns
}

func (s *solver) prove(meter *workshare.Meter, stream uint64) {
	p := &prover{solver: s, standing: s.standing(meter).yieldToThresholds(), Searcher: s.newSearcher(meter, stream), warm: &subproblem.Node{Weights: slices.Clone(s.pricing.Costs)}}
	if s.suitsRanges() && !s.quickLP() { // one root can take seconds, which the pivot tree may use better
		meter.Steer(p.standing.share)
	}
	if !p.refine() {
		return
	}
	for meter.Spend(1000) {
		l := p.raiseAtRoot()
		if l == nil {
			return
		}
		p.publish(l, nil)
		if spent := p.coarseGap() || !p.suitsTrees() || p.branch(l); spent && (p.Model.Exact || !p.refine()) {
			if meter.Running() { // or else it is the deadline that ended it
				p.holder.Notice("the search for a better bound has reached its size limit; only the schedule can still improve")
			}
			return
		}
	}
}

// jobsPerMachine is rounded up.
func (s *solver) jobsPerMachine() int64 {
	return int64(s.problem.Jobs+s.problem.Machines-1) / int64(s.problem.Machines)
}

// tightRoot reports whether there are few machines with many jobs each. The root
// LP is then often all but the optimum, and its time goes into the knapsacks.
func (s *solver) tightRoot() bool { return s.quickLP() && s.suitsRanges() }
