package bounding

import (
	"math/bits"

	"github.com/robsched/robsched/milp/internal/knapsack"
	"github.com/robsched/robsched/milp/internal/reuse"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

// ClassView is what Enter derives for a class.
type ClassView struct {
	Pinned  []int32
	Row     int // its index among the LP's classes; -1 if it has no free job
	holds   int32
	problem knapsack.Problem
	listed  bool // whether problem is that of the current node
}

// Enter makes n the current node. It reports false if a job has no machine or
// the pinned jobs overload one.
func (b *Bounder) Enter(n *subproblem.Node) bool {
	m := b.Model
	b.Node, b.Row, b.Free = n, reuse.Grown(b.Row, m.Jobs), b.Free[:0]
	b.weights, b.pinned = reuse.Grown(b.weights, m.Jobs+len(n.OddSets)), reuse.Grown(b.pinned, (m.Jobs+63)/64)
	clear(b.pinned)
	b.countHomes()
	for job, homes := range b.Homes {
		switch b.Row[job] = -1; {
		case homes > 1:
			b.Row[job] = int32(len(b.Free))
			b.Free = append(b.Free, int32(job))
		case homes == 1:
			b.pinned.Add(int32(job))
		case n.Placed == nil || n.Placed[job] < 0:
			return false
		}
	}
	b.enterOddSets()
	b.Classes = reuse.Grown(b.Classes[:cap(b.Classes)], len(n.Classes))
	b.Work += int64(4*m.Jobs + 4*len(b.pinned)*len(n.Classes))
	for i := range n.Classes {
		if !b.enterClass(&n.Classes[i], &b.Classes[i]) {
			return false
		}
	}
	return true
}

// countHomes sets Homes. Classes mostly allow the same jobs, so it counts only where one differs from the one before.
func (b *Bounder) countHomes() {
	b.Homes = reuse.Grown(b.Homes, b.Model.Jobs)
	clear(b.Homes)
	var left int32 // machines, from the current class on
	for _, c := range b.Node.Classes {
		left += int32(len(c.Machines))
	}
	before := b.pinned // still empty
	for _, c := range b.Node.Classes {
		for word, set := range c.Allowed {
			for added := set &^ before[word]; added != 0; added &= added - 1 {
				b.Homes[word<<6+bits.TrailingZeros64(added)] += left
			}
			for dropped := before[word] &^ set; dropped != 0; dropped &= dropped - 1 {
				b.Homes[word<<6+bits.TrailingZeros64(dropped)] -= left
			}
			b.Work += int64(bits.OnesCount64(set ^ before[word]))
		}
		before, left = c.Allowed, left-int32(len(c.Machines))
	}
}

func (b *Bounder) enterClass(c *subproblem.Class, view *ClassView) bool {
	view.Pinned, view.Row, view.listed = view.Pinned[:0], -1, false
	for word, set := range c.Allowed {
		if set&^b.pinned[word] != 0 {
			view.Row = 0
		}
		for set &= b.pinned[word]; set != 0; set &= set - 1 {
			view.Pinned = append(view.Pinned, int32(word<<6+bits.TrailingZeros64(set)))
		}
	}
	t := &b.Model.Types[c.Kind]
	t.Sort(view.Pinned)
	return t.Load(view.Pinned, b.Model.Gamma) <= b.Capacities[c.Kind]
}

// Problem returns the knapsack of a class of the current node. It is listed when
// it is first needed, since of the classes that share a table only one needs it.
func (b *Bounder) Problem(class int) *knapsack.Problem {
	c, view := &b.Node.Classes[class], &b.Classes[class]
	t, p := &b.Model.Types[c.Kind], &view.problem
	if view.listed {
		return p
	}
	p.Items, p.Capacity, p.Gamma, p.Early, p.Late = p.Items[:0], b.Capacities[c.Kind], b.Model.Gamma, 0, -1
	if c.Last != subproblem.NoPivot {
		p.Late = 0
	}
	for rank, job := range t.Order {
		if !c.Allowed.Has(job) {
			continue
		}
		p.Items = append(p.Items, knapsack.Item{Nominal: t.Nominal[job], Deviation: t.Deviation[job], Job: job, Forced: b.pinned.Has(job)})
		if int32(rank) < c.First {
			p.Early = len(p.Items)
		}
		if c.Last != subproblem.NoPivot && int32(rank) <= c.Last {
			p.Late = len(p.Items)
		}
	}
	p.Prepare()
	view.listed, b.Work = true, b.Work+int64(7*b.Model.Jobs)
	return p
}

// anyProblem reports whether the knapsack of some class passes a test.
func (b *Bounder) anyProblem(test func(*knapsack.Problem) bool) bool {
	for i := range b.Classes {
		if test(b.Problem(i)) {
			return true
		}
	}
	return false
}
