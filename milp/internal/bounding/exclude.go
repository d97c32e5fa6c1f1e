package bounding

import (
	"slices"

	"github.com/robsched/robsched/milp/internal/knapsack"
	"github.com/robsched/robsched/milp/internal/subproblem"
	"github.com/robsched/robsched/verify"
)

// Exclude bans each job from the classes where it would leave the machines
// unable to hold the node's weights. It returns the narrowed node and the
// exclusions, or nil if there are none; WholeWeights justify them.
func (b *Bounder) Exclude() (*subproblem.Node, []verify.Exclusion) {
	n, jobs := b.Node, b.Model.Jobs
	if len(n.Classes) == 1 || b.weigh(n.Weights, 0, nil) != Undecided {
		return nil, nil
	}
	slack := b.Holding - b.total
	// A loss is how much less a machine holds with the job, or without it. One
	// that is not known counts as 0, and one past the slack as slack + 1.
	type losses struct {
		job           int32
		with, without int64
	}
	byClass := make([][]losses, len(n.Classes))
	absent := make([]int64, jobs) // the loss if no machine had the job
	known := make([]bool, len(n.Classes))
	for i := range n.Classes {
		view := &b.Classes[i]
		if view.Row < 0 || b.sortable(i) {
			continue
		}
		loss := func(weight int32) int64 {
			if weight == knapsack.None {
				return slack + 1
			}
			return min(int64(view.holds-weight), slack+1)
		}
		copies := int64(min(len(n.Classes[i].Machines), 1<<10))
		byClass[i] = make([]losses, 0, len(b.Problem(i).Items))
		known[i] = b.knapsack.Alternatives(b.Problem(i), b.weights, func(job, with, without int32) {
			byClass[i] = append(byClass[i], losses{job, loss(with), loss(without)})
			absent[job] += loss(without) * copies
		})
		if !b.Spend() {
			return nil, nil
		}
	}
	var narrowed *subproblem.Node
	var exclusions []verify.Exclusion
	for i, c := range n.Classes {
		if !known[i] {
			continue
		}
		allowed := subproblem.NewJobSet(jobs)
		for _, job := range b.Classes[i].Pinned {
			allowed.Add(job)
		}
		for _, l := range byClass[i] {
			if l.with+absent[l.job]-l.without <= slack {
				allowed.Add(l.job)
			}
		}
		if slices.Equal(allowed, c.Allowed) {
			continue
		}
		if narrowed == nil {
			narrowed = n.Narrowed()
		}
		narrowed.Classes[i].Allowed = allowed
		banned := slices.DeleteFunc(slices.Clone(b.Free), func(job int32) bool { return allowed.Has(job) || !c.Allowed.Has(job) })
		exclusions = append(exclusions, exclusion(c.Machines, banned))
	}
	return narrowed, exclusions
}

// sortable reports whether the class shares a chain with another, whose order
// of pivots a ban would break.
func (b *Bounder) sortable(index int) bool {
	c := &b.Node.Classes[index]
	for i := range b.Node.Classes {
		other := &b.Node.Classes[i]
		if i != index && other.Kind == c.Kind && other.First <= c.Last && c.First <= other.Last && slices.Equal(other.Allowed, c.Allowed) {
			return true
		}
	}
	return false
}
