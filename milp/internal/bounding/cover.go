package bounding

import (
	"math"
	"math/bits"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/milp/internal/cover"
	"github.com/robsched/robsched/milp/internal/knapsack"
	"github.com/robsched/robsched/milp/internal/subproblem"
	"github.com/robsched/robsched/verify"
)

const mostSearchWork = 8e9

// searchWork returns what a search of the current node may take, as against splitting it. More
// jobs make a split both slower and weaker, and more types of machine make it stronger.
func (b *Bounder) searchWork() float64 {
	pairs := float64(len(b.Free) * len(b.Free))
	return min(5*pairs*pairs/math.Sqrt(float64(len(b.Model.Types))), mostSearchWork)
}

// Listable reports whether the current node, which is bounded, has weights and tables to list sets from.
// A table must fit the memory, and take much less time than the search may.
func (b *Bounder) Listable() bool {
	mostCells := min(b.searchWork()/5, 1<<23)
	return b.Node.Precise() && !b.anyProblem(func(p *knapsack.Problem) bool { return p.Reached() > mostCells })
}

// checkerCells returns about the cells that the checker of certificates keeps for the current node.
// It has a stage for every job that is allowed, and always counts up to gamma.
func (b *Bounder) checkerCells() (cells float64) {
	for i, c := range b.Node.Classes {
		p, allowed := b.Problem(i), 0
		for _, word := range c.Allowed {
			allowed += bits.OnesCount64(word)
		}
		cells += float64(p.Reached()*float64(allowed*(b.Model.Gamma+1))) / float64(max(1, len(p.Items))*(p.Gamma+1))
	}
	return cells
}

// swappable reports whether the machines of the current node may swap any jobs that they allow.
func (b *Bounder) swappable() bool {
	return !slices.ContainsFunc(b.Classes, func(view ClassView) bool { return len(view.Pinned) > 0 }) &&
		!slices.ContainsFunc(b.Node.Classes, func(c subproblem.Class) bool { return c.First > 0 || c.Last != subproblem.NoPivot })
}

// loadsOf returns what each row adds to a machine of the class.
func (b *Bounder) loadsOf(class subproblem.Class) []cover.Load {
	t, loads := &b.Model.Types[class.Kind], slices.Repeat([]cover.Load{{Nominal: -1}}, len(b.Free))
	for row, job := range b.Free {
		if class.Allowed.Has(job) {
			loads[row] = cover.Load{Nominal: t.Nominal[job], Deviation: t.Deviation[job]}
		}
	}
	return loads
}

// list starts the search of the current node with about so many sets.
func (b *Bounder) list(line []uint16, sight, sets int) bool {
	b.setWeights(b.Node.Weights)
	if len(b.oddSets) > 0 {
		for _, u := range b.Solution {
			b.recall(u)
		}
	}
	if b.hold(0, nil) != Undecided || b.Holding-b.total > b.total {
		return false
	}
	c := cover.Case{Rows: b.Row, Line: line, Sight: sight, Slack: int32(b.Holding - b.total), Swappable: b.swappable(), Gamma: b.Model.Gamma}
	const checkerBytes = 250 << 20 // of its 320 MiB
	c.Widest = int(checkerBytes-float64(8*b.checkerCells())) / (20 * (2 + (b.Model.Jobs+b.Model.Machines+63)/64))
	for i, class := range b.Node.Classes {
		each := cover.Class{Problem: b.Problem(i), Holds: b.Classes[i].holds, Machines: len(class.Machines)}
		if c.Swappable {
			each.Loads, each.Capacity = b.loadsOf(class), b.Capacities[class.Kind]
		}
		c.Classes = append(c.Classes, each)
	}
	for _, job := range b.Free {
		c.Weights = append(c.Weights, b.weights[job])
	}
	for _, t := range b.penalised {
		c.OddSets = append(c.OddSets, knapsack.OddSet{Jobs: mapped(t.Jobs, b.Row), Penalty: t.Penalty})
	}
	b.cover.Crew, b.cover.Outdated = b.Crew, b.Outdated
	return b.cover.List(c, 20+sets/b.machines())
}

// WorthExhausting reports whether Exhaust may settle the current node, which is bounded.
func (b *Bounder) WorthExhausting() bool {
	const fewJobs = 16 // a few splits settle so few
	if len(b.Free) <= fewJobs {
		return false
	}
	if n := b.Node; n.Reach > 0 && 1-b.Stretch > n.Reach {
		n.Reach *= 1.03 // so that it is tried again some splits later
		return false
	}
	return b.checkable()
}

// checkable reports whether both this solver and the checker of certificates can list the current node's sets.
func (b *Bounder) checkable() bool {
	const mostCells = 1 << 24 // they take 128 of the checker's 320 MiB
	return b.Listable() && b.checkerCells() <= mostCells
}

// Exhaust searches the current node set by set, unless splitting it seems quicker. It returns
// Uncovered or Outweighed if there is no schedule, and reports whether it passed one to found.
func (b *Bounder) Exhaust(found func(robsched.Schedule)) (v Verdict, fits bool) {
	v, fits, affordable := b.exhaust(b.searchWork(), found)
	if v == Uncovered {
		b.trust = 1
	} else if v == Undecided && !fits {
		b.Node.Reach = max(b.trust*affordable*(1-b.Stretch), fitTolerance)
		b.trust = max(b.trust*0.9, 0.3)
	}
	return v, fits
}

// exhaust also returns the part of the slack that so much work might afford.
func (b *Bounder) exhaust(work float64, found func(robsched.Schedule)) (v Verdict, fits bool, affordable float64) {
	if v = b.Bound(ListingAccuracy); v != Undecided {
		return v, false, 0
	}
	const sight = 12 // more rows hardly shorten a search
	outcome, affordable := cover.GaveUp, 0.5
	if b.list(b.line(), sight, int(2*math.Sqrt(work))) { // a longer search pays for a longer list
		outcome, affordable = b.cover.Exhaust(int64(work))
	}
	switch {
	case outcome == cover.None:
		v = Uncovered
	case outcome == cover.Found:
		b.roundCover(found)
	case b.outdated():
		v = Stopped
	}
	return v, outcome == cover.Found, affordable
}

func (b *Bounder) outdated() bool { return !b.Meter.Running() || b.Outdated != nil && b.Outdated() }

// Beam looks for a schedule of the current node among its sets of least loss.
func (b *Bounder) Beam(start Start, sets, width int, found func(robsched.Schedule)) bool {
	line, sight := b.lineFrom(start)
	ok := b.list(line, sight, sets) && b.cover.Beam(width)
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

// coverStep returns the step that states the last weighing, and the search after it if there was one.
func (b *Bounder) coverStep(searched bool) verify.Step {
	step := verify.Step{Rule: "cover", Weights: b.WholeWeights()}
	for _, t := range b.penalised {
		o := verify.OddSet{Penalty: int64(t.Penalty)}
		for _, job := range t.Jobs {
			o.Jobs = append(o.Jobs, int(job))
		}
		step.OddSets = append(step.OddSets, o)
	}
	for _, c := range b.Node.Classes {
		g := verify.Group{Machines: c.Machines, Capacity: b.Capacities[c.Kind]}
		for job := range b.Model.Jobs {
			if c.Allowed.Has(int32(job)) {
				g.Jobs = append(g.Jobs, job)
			}
		}
		step.Groups = append(step.Groups, g)
	}
	if !searched {
		return step
	}
	trail := b.cover.Trail()
	step.Swaps, step.Jobs = b.cover.Swappable, make([]int, len(trail))
	for i, row := range trail {
		if step.Jobs[i] = b.Model.Jobs; row != cover.Repeated {
			step.Jobs[i] = int(b.Free[row])
		}
	}
	return step
}
