package bounding

import (
	"github.com/robsched/robsched"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

const cutAccuracy = 0.03

// Settle tries to refute a root without any split, or to pass one of its schedules to found. Rounds of
// odd sets lower the slack, and alternate with searches set by set that get ever more work, up to a limit
// that the effort multiplies. Afterwards the current node has the odd sets, for a later root to start from.
func (b *Bounder) Settle(root *subproblem.Node, effort float64, found func(robsched.Schedule)) Verdict {
	if !b.Enter(root) {
		return Overloaded
	}
	if len(b.Free) == 0 || !b.checkable() {
		return Unbounded
	}
	v, fits := b.Bound(cutAccuracy), false
	// The first rounds take about the cube of the jobs. A root gets more work than a node, as splits would end the swaps.
	free, most := float64(len(b.Free)), effort*min(4*b.searchWork(), mostSearchWork)
	for work := 40 * free * free * free; v == Undecided && !fits && work < most; {
		var stalled bool
		v, stalled = b.tighten(work)
		if work = min(4*work, most); stalled {
			work = most
		}
		if v == Undecided {
			v, fits, _ = b.exhaust(work, found)
		}
	}
	return v
}

// tighten bounds the current node with ever more odd sets, for about so much work or until they gain little.
func (b *Bounder) tighten(work float64) (v Verdict, stalled bool) {
	const leastGain = 0.02 // of the slack
	for start := b.Meter.Total(); float64(b.Meter.Total()-start) < work; {
		before, n := 1-b.Stretch, b.cut()
		if n == nil {
			return Undecided, true
		}
		b.Enter(n)
		v = b.Bound(cutAccuracy)
		switch {
		case v != Undecided:
			return v, false
		case b.outdated():
			return Stopped, false
		case 1-b.Stretch > (1-leastGain)*before:
			return Undecided, true
		}
	}
	return Undecided, false
}
