package branching

import "slices"

// canSearch reports whether branch-and-price may take over a leaf of the pivot tree. Every
// schedule that it finds must be better, and its knapsacks small enough to exclude jobs.
func (t *PivotTree) canSearch() bool {
	const mostCells = 1 << 26
	cells := float64(slices.Max(t.limits)) * float64(t.Model.Jobs*(t.Model.Gamma+1))
	return t.Found != nil && t.Model.Exact && cells <= mostCells && slices.Min(t.problem.CapacitiesBelow(t.limit)) >= 0
}

// slight reports whether whole knapsacks are likely to gain more than the split: the leaf
// is deep, and the split moves only a small part of the makespan between thresholds.
func (t *PivotTree) slight(b *branch, s Split) bool {
	const leastMoved = 7e-4
	return b.node.Depth >= t.Model.Machines && float64(t.Model.Gamma)*s.Score < leastMoved*float64(t.Model.Machines)
}

// search solves one node of the tree that settles a leaf for all makespans below the limit.
func (t *PivotTree) search(b *branch) bool {
	const firstStep = 0.002 // the leaf's weights are nearly right
	capacities := t.problem.CapacitiesBelow(t.limit)
	if b.tree == nil {
		start := b.node.Narrowed()
		start.Ranges, start.Step = nil, firstStep
		b.tree, t.Searched = NewTree(t.Model, capacities, start, true), true
	}
	if !b.tree.Lower(capacities) {
		return false
	}
	t.Expand(b.tree, t.Found)
	t.numbers += int(t.bytes / bytesPerNumber)
	refuted, hopeless := b.tree.State()
	if refuted != nil {
		b.own, b.bound, b.closing, b.tree = t.limit, t.limit, b.tree.Root.Flatten(nil), nil
	}
	return !hopeless && t.Spend()
}
