package portfolio

import (
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/bounding"
	"github.com/robsched/robsched/milp/internal/branching"
	"github.com/robsched/robsched/milp/internal/subproblem"
	"github.com/robsched/robsched/verify"
)

// suitsSettling reports whether odd sets may beat splits. On unrelated machines splits exclude much, and do as well.
func (s *solver) suitsSettling() bool {
	const fewJobs = 50
	return s.quickLP() && s.suitsExhausting() && s.problem.Jobs >= fewJobs && s.problem.Instance.Kind() != robsched.Unrelated
}

// settle is the member that tries to close the root of the prover's tree without a split. Neither way
// is the quicker on all instances, and the odd sets that it finds serve for each later root.
func (s *solver) settle(meter *workshare.Meter, _ uint64) {
	const (
		patience = 10 // turns; most instances are done by then
		first    = 30 // a share that keeps a core, and gives the helpers most of theirs
		// A root that it gave up on gets one more try with more effort, once the others have failed for some seconds too.
		longPatience, moreEffort = 1000, 8
	)
	b := bounding.NewBounder(meter)
	b.Crew, b.Outdated = &s.rootCrew, s.outdates(b)
	var failed []int64 // no larger capacities are worth a try
	retry := 0         // the turn at which they are after all, or 0
	for waited := 0; meter.Running(); {
		meter.SetShare(leastShare)
		l, t := s.current()
		if t != nil {
			waited++
		}
		if t == nil || !l.bounded || waited < patience {
			meter.Idle()
			continue
		}
		_, capacities := t.Progress()
		if b.Model != t.Model {
			b.Model, b.Node, failed = t.Model, l.root, nil
		}
		b.Capacities = b.Model.Scaled(capacities)
		again := failed != nil && slices.Compare(capacities, failed) >= 0
		if again && (retry == 0 || waited < retry) || b.Outdated() {
			meter.Idle()
			continue
		}
		r := refutation{bound: s.problem.Beyond(capacities), model: b.Model}
		effort := 1.0
		if retry = waited + longPatience; again {
			effort, retry = moreEffort, 0
		}
		meter.SetShare(first)
		switch v := b.Settle(subproblem.RootNode(b.Model, capacities, b.Node), effort, s.suggest); {
		case v.Refuted():
			if s.certify {
				r.proof = &branching.Proof{Steps: []verify.Step{b.ClosingStep(v)}}
			}
			s.raise(r)
		case v != bounding.Stopped:
			failed = capacities
		}
	}
}

// helpSettle is a member that waits for tasks of that search. The tree's workers may be in a node for seconds.
func (s *solver) helpSettle(meter *workshare.Meter, _ uint64) {
	for meter.SetShare(leastShare); meter.Idle(); {
		s.rootCrew.Help(meter)
	}
}
