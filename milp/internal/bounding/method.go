package bounding

import (
	"slices"
)

// method is one way of bounding a case. Each has a file of its own.
type method interface {
	// suits reports whether the method should take the current node.
	suits(b *Bounder) bool
	// Bound tries to refute the current node, which has a free job. If it
	// cannot, it leaves a fractional solution to branch on.
	bound(b *Bounder, accuracy float64) Verdict
}

// methods lists the ways of bounding. The first that suits a node takes it, and the last suits all.
var methods = []method{smoothed{}, listed{}, columnGeneration{}, subgradient{}}

// MaxPairs limits the classes times the jobs of a node, unless the classes share smoothed knapsacks. A worker needs 24 bytes for each.
const MaxPairs = 1 << 23

// Bound tries to refute the current node, which has a free job.
func (b *Bounder) Bound(accuracy float64) Verdict {
	if len(b.Classes)*len(b.Free) > MaxPairs && !(smoothed{}).suits(b) {
		return Unbounded
	}
	return b.boundBy(methods, accuracy)
}

func (b *Bounder) boundBy(methods []method, accuracy float64) Verdict {
	return methods[slices.IndexFunc(methods, func(m method) bool { return m.suits(b) })].bound(b, accuracy)
}

// machines counts those that a free job may go to.
func (b *Bounder) machines() (count int) {
	for i, c := range b.Node.Classes {
		if b.Classes[i].Row >= 0 {
			count += len(c.Machines)
		}
	}
	return count
}
