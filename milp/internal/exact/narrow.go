package exact

import (
	"slices"

	"github.com/robsched/robsched/milp/internal/knapsack"
	"github.com/robsched/robsched/verify"
)

// narrow bans each job from the classes where it would leave the machines
// unable to hold the node's weights. It returns the narrowed node and the
// exclusions, or nil if there are none; the worker's weights justify them.
func (w *worker) narrow() (*node, []verify.Exclusion) {
	n, jobs := w.node, w.model.jobs
	if len(n.classes) == 1 || w.weigh(n.weights, 0, nil) != undecided {
		return nil, nil
	}
	slack := w.holding - w.total
	// A loss is how much less a machine holds with the job, or without it. One
	// that is not known counts as 0, and one past the slack as slack + 1.
	type losses struct {
		job           int32
		with, without int64
	}
	byClass := make([][]losses, len(n.classes))
	absent := make([]int64, jobs) // the loss if no machine had the job
	known := make([]bool, len(n.classes))
	for i := range n.classes {
		view := &w.classes[i]
		if view.row < 0 || w.sortable(i) {
			continue
		}
		loss := func(weight int32) int64 {
			if weight == knapsack.None {
				return slack + 1
			}
			return min(int64(view.holds-weight), slack+1)
		}
		copies := int64(min(len(n.classes[i].machines), 1<<10))
		byClass[i] = make([]losses, 0, len(view.problem.Items))
		known[i] = w.knapsack.Alternatives(&view.problem, w.weights, func(job, with, without int32) {
			byClass[i] = append(byClass[i], losses{job, loss(with), loss(without)})
			absent[job] += loss(without) * copies
		})
		if !w.spend() {
			return nil, nil
		}
	}
	var narrowed *node
	var exclusions []verify.Exclusion
	for i, c := range n.classes {
		if !known[i] {
			continue
		}
		allowed := newJobSet(jobs)
		for _, job := range w.classes[i].pinned {
			allowed.add(job)
		}
		for _, l := range byClass[i] {
			if l.with+absent[l.job]-l.without <= slack {
				allowed.add(l.job)
			}
		}
		if slices.Equal(allowed, c.allowed) {
			continue
		}
		if narrowed == nil {
			narrowed = n.narrowed()
		}
		narrowed.classes[i].allowed = allowed
		banned := slices.DeleteFunc(slices.Clone(w.free), func(job int32) bool { return allowed.has(job) || !c.allowed.has(job) })
		exclusions = append(exclusions, exclusion(c.machines, banned))
	}
	return narrowed, exclusions
}

// sortable reports whether the class shares a chain with another, whose order
// of pivots a ban would break.
func (w *worker) sortable(index int) bool {
	c := &w.node.classes[index]
	for i := range w.node.classes {
		other := &w.node.classes[i]
		if i != index && other.kind == c.kind && other.first <= c.last && c.first <= other.last && slices.Equal(other.allowed, c.allowed) {
			return true
		}
	}
	return false
}
