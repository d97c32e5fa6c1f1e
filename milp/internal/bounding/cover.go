package bounding

import (
	"math"
	"math/bits"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/milp/internal/cover"
	"github.com/robsched/robsched/milp/internal/subproblem"
	"github.com/robsched/robsched/verify"
)

// searchWork returns what a search of the current node may take, as against splitting it. More
// jobs make a split both slower and weaker, and more types of machine make it stronger.
func (b *Bounder) searchWork() float64 {
	pairs := float64(len(b.Free) * len(b.Free))
	return min(5*pairs*pairs/math.Sqrt(float64(len(b.Model.Types))), 8e9)
}

// Listable reports whether the current node, which is bounded, has weights and tables to list sets from.
// A table must fit the memory, and take much less time than the search may.
func (b *Bounder) Listable() bool {
	mostCells := min(b.searchWork()/5, 1<<23)
	return b.Node.Precise() && !slices.ContainsFunc(b.Classes, func(view ClassView) bool { return view.Problem.Reached() > mostCells })
}

// checkerCells returns about the cells that the checker of certificates keeps for the current node.
// It has a stage for every job that is allowed, and always counts up to gamma.
func (b *Bounder) checkerCells() (cells float64) {
	for i, c := range b.Node.Classes {
		p, allowed := &b.Classes[i].Problem, 0
		for _, word := range c.Allowed {
			allowed += bits.OnesCount64(word)
		}
		cells += float64(p.Reached()*float64(allowed*(b.Model.Gamma+1))) / float64(max(1, len(p.Items))*(p.Gamma+1))
	}
	return cells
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
	return b.cover.List(c, 20+sets/b.machines())
}

// WorthExhausting reports whether Exhaust may settle the current node, which is bounded.
func (b *Bounder) WorthExhausting() bool {
	const (
		fewJobs   = 16      // a few splits settle so few
		mostCells = 1 << 24 // they take 128 of the checker's 320 MiB
	)
	if len(b.Free) <= fewJobs {
		return false
	}
	if n := b.Node; n.Reach > 0 && 1-b.Stretch > n.Reach {
		n.Reach *= 1.03 // so that it is tried again some splits later
		return false
	}
	return b.Listable() && b.checkerCells() <= mostCells
}

// Exhaust searches the current node set by set, unless splitting it seems quicker. It returns
// Uncovered or Outweighed if there is no schedule, and reports whether it passed one to found.
func (b *Bounder) Exhaust(found func(robsched.Schedule)) (v Verdict, fits bool) {
	if v = b.Bound(ListingAccuracy); v != Undecided {
		return v, false
	}
	work := b.searchWork()
	outcome, affordable := cover.GaveUp, 0.5
	if b.list(int(1.5 * math.Sqrt(work))) { // a longer search pays for a longer list
		outcome, affordable = b.cover.Exhaust(int64(work))
	}
	switch outcome {
	case cover.None:
		b.trust = 1
		return Uncovered, false
	case cover.Found:
		b.roundCover(found)
		return Undecided, true
	default:
		b.Node.Reach = max(b.trust*affordable*(1-b.Stretch), fitTolerance)
		b.trust = max(b.trust*0.9, 0.3)
		return Undecided, false
	}
}

// Beam looks for a schedule of the current node among its sets of least loss.
func (b *Bounder) Beam(sets, width int, found func(robsched.Schedule)) bool {
	ok := b.list(sets) && b.cover.Beam(width)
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
