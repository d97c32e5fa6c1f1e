package exact

import (
	"sync"
)

const (
	// maxPairs limits the classes times the jobs of a node. A worker needs 24 bytes for each.
	maxPairs = 1 << 23
	// maxDepth and maxOpenPairs are within the checker's limits, and keep the open nodes' memory low.
	maxDepth     = 19_000
	maxOpenPairs = 1 << 31
)

// task is an open node and the place for its proof.
type task struct {
	node  *node
	proof *proof
}

// tree is a branch-and-price search for a schedule within some capacities.
// Several workers may share it. The capacities may fall while it runs, since
// whatever refutes larger capacities refutes smaller ones too.
type tree struct {
	model *model
	root  *proof // nil if no certificate is wanted

	mu         sync.Mutex
	capacities []int64 // in the instance's loads
	open       []task
	busy       int
	bytes      int64
	solved     int  // nodes
	bloated    bool // it has outgrown its memory, or the limits of a certificate
	satisfied  bool // a schedule fits the model, so nothing can refute it
}

func newTree(m *model, capacities []int64, start *node, certify bool) *tree {
	t := &tree{model: m, capacities: capacities}
	if certify {
		t.root = &proof{}
	}
	t.open = []task{{start, t.root}}
	return t
}

// take returns the deepest open node and the capacities to solve it for.
func (t *tree) take() (task, []int64, bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if len(t.open) == 0 || t.satisfied || t.bloated {
		return task{}, nil, false
	}
	t.busy++
	next := t.open[len(t.open)-1]
	t.open[len(t.open)-1] = task{}
	t.open = t.open[:len(t.open)-1]
	return next, t.capacities, true
}

// finish replaces a taken node by its open cases.
func (t *tree) finish(cases []task, bytes int64) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.open, t.busy, t.bytes, t.solved = append(t.open, cases...), t.busy-1, t.bytes+bytes, t.solved+1
	for _, c := range cases {
		pairs := int64(len(c.node.classes)) * int64(t.model.jobs)
		t.bloated = t.bloated || pairs > maxPairs || c.node.depth > maxDepth ||
			int64(c.node.depth)*int64(t.model.machines)*int64(t.model.jobs) > maxOpenPairs
	}
}

// state reports whether every case is refuted, and for which capacities, or
// whether there is no point in going on.
func (t *tree) state() (refuted []int64, hopeless bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	hopeless = t.satisfied || t.bloated || t.bytes > maxProofBytes
	if len(t.open) == 0 && t.busy == 0 && !hopeless {
		return t.capacities, false
	}
	return nil, hopeless
}

func (t *tree) lower(capacities []int64) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.capacities = capacities
}

func (t *tree) nodes() int {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.solved
}

// satisfy records that a schedule fits the capacities in a coarse model's units.
func (t *tree) satisfy() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.satisfied = true
}

// expand solves one node of the tree, if one is open.
func (w *worker) expand(t *tree, found finder) bool {
	current, capacities, ok := t.take()
	if !ok {
		return false
	}
	w.model, w.capacities = t.model, t.model.scaled(capacities)
	w.bytes = 0
	cases := w.solveNode(current, found)
	t.finish(cases, w.bytes)
	w.spend()
	return true
}
