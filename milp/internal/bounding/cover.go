package bounding

import (
	"math"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/milp/internal/cover"
	"github.com/robsched/robsched/milp/internal/subproblem"
	"github.com/robsched/robsched/verify"
)

// tableCells returns at least the cells that the current node's knapsacks reach: the most of one, and of all.
func (b *Bounder) tableCells() (most, total float64) {
	for _, c := range b.Node.Classes {
		var rows int
		for rank, job := range b.Model.Types[c.Kind].Order {
			if !c.Allowed.Has(job) {
				continue
			}
			if rows++; int32(rank) <= c.Last {
				rows += b.Model.Gamma
			}
		}
		cells := float64(float64(b.Capacities[c.Kind]+1) * float64(rows+1))
		most, total = max(most, cells), total+cells
	}
	return most, total
}

// Listable reports whether the current node, which is bounded, has weights and tables to list sets from.
func (b *Bounder) Listable() bool {
	const mostCells = 1 << 24
	most, _ := b.tableCells()
	return b.Node.Precise() && most <= mostCells
}

// list starts the search of the current node with about so many sets.
func (b *Bounder) list(sets int) bool {
	if b.weigh(b.Node.Weights, 0, nil) != Undecided || b.Holding-b.total > b.total {
		return false
	}
	c := cover.Case{Rows: b.Row, Slack: int32(b.Holding - b.total)}
	for i, class := range b.Node.Classes {
		c.Classes = append(c.Classes, cover.Class{Problem: &b.Classes[i].Problem, Holds: b.Classes[i].holds, Machines: len(class.Machines)})
	}
	for _, job := range b.Free {
		c.Weights = append(c.Weights, b.weights[job])
	}
	b.cover.Meter = b.Meter
	return b.cover.List(c, 20+sets/b.machines())
}

// WorthExhausting reports whether Exhaust may settle the current node, which is bounded.
func (b *Bounder) WorthExhausting() bool {
	const (
		fewJobs   = 16      // a few splits settle so few
		mostCells = 1 << 25 // the checker of certificates keeps all tables at once
	)
	if len(b.Free) <= fewJobs {
		return false
	}
	if n := b.Node; n.Reach > 0 && 1-b.Stretch > n.Reach {
		n.Reach *= 1.03 // so that it is tried again some splits later
		return false
	}
	_, cells := b.tableCells()
	return cells <= mostCells && b.Listable()
}

// Exhaust searches the current node set by set, unless splitting it seems quicker. It returns
// Uncovered or Outweighed if there is no schedule, and reports whether it passed one to found.
func (b *Bounder) Exhaust(found func(robsched.Schedule)) (v Verdict, fits bool) {
	// The search grows with about the tenth power of the slack.
	if v = b.Bound(exhaustAccuracy); v != Undecided {
		return v, false
	}
	// The more machines there are, and the more alike, the less one split gains.
	machines := float64(b.machines())
	nodeWork := 500 * float64(len(b.Free)*len(b.Free))
	work := nodeWork * min(max(0.7*machines*machines/math.Sqrt(float64(len(b.Model.Types))), 20), 600)
	outcome, afforded := cover.GaveUp, 0.5
	listed := b.list(int(1.5 * math.Sqrt(work)))
	if listed {
		outcome, afforded = b.cover.Exhaust(int64(work))
	}
	switch outcome {
	case cover.None:
		return Uncovered, false
	case cover.Found:
		b.roundCover(found)
		return Undecided, true
	default:
		b.Node.Reach = max(afforded*(1-b.Stretch), fitTolerance)
		return Undecided, false
	}
}

// Beam looks for a schedule of the current node among its sets of least loss.
func (b *Bounder) Beam(sets, width int, found func(robsched.Schedule)) bool {
	ok := b.Listable() && b.list(sets) && b.cover.Beam(width)
	if ok {
		b.roundCover(found)
	}
	return ok
}

func (b *Bounder) roundCover(found func(robsched.Schedule)) {
	b.Solution = b.Solution[:0]
	b.cover.Schedule(func(class int, rows []uint16) {
		jobs := make([]int32, len(rows))
		for i, row := range rows {
			jobs[i] = b.Free[row]
		}
		b.Solution = append(b.Solution, subproblem.Usage{Class: class, Jobs: jobs, Value: 1})
	})
	found(b.Rounded())
}

// coverStep returns the step that states the last Exhaust, which found no schedule.
func (b *Bounder) coverStep() verify.Step {
	step := verify.Step{Rule: "cover", Weights: b.WholeWeights(), Jobs: make([]int, len(b.cover.Trail()))}
	for _, c := range b.Node.Classes {
		g := verify.Group{Machines: c.Machines, Capacity: b.Capacities[c.Kind]}
		for job := range b.Model.Jobs {
			if c.Allowed.Has(int32(job)) {
				g.Jobs = append(g.Jobs, job)
			}
		}
		step.Groups = append(step.Groups, g)
	}
	for i, row := range b.cover.Trail() {
		if step.Jobs[i] = b.Model.Jobs; row != cover.Repeated {
			step.Jobs[i] = int(b.Free[row])
		}
	}
	return step
}
