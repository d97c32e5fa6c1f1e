package exact

import (
	"sync"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/verify"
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

// take returns the deepest open node, or the shallowest, and the capacities to solve it for.
func (t *tree) take(deepest bool) (task, []int64, bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if len(t.open) == 0 || t.satisfied {
		return task{}, nil, false
	}
	t.busy++
	at := 0
	if deepest {
		at = len(t.open) - 1
	}
	next := t.open[at]
	copy(t.open[at:], t.open[at+1:])
	t.open[len(t.open)-1] = task{}
	t.open = t.open[:len(t.open)-1]
	return next, t.capacities, true
}

// finish replaces a taken node by its open cases.
func (t *tree) finish(cases []task, bytes int64) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.open, t.busy, t.bytes, t.solved = append(t.open, cases...), t.busy-1, t.bytes+bytes, t.solved+1
}

// state reports whether every case is refuted, and for which capacities, or
// whether there is no point in going on.
func (t *tree) state() (refuted []int64, hopeless bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	hopeless = t.satisfied || t.bytes > maxProofBytes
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

// satisfy records that a schedule fits the capacities in the model's units. If
// they have fallen meanwhile, or are about to, the node must be solved again.
func (t *tree) satisfy() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.satisfied = true
}

// expand solves one node of the tree, if one is open. found receives each
// rounded fractional solution, and whether it fits in the model's units.
func (w *worker) expand(t *tree, found func(schedule robsched.Schedule, fits bool)) bool {
	current, capacities, ok := t.take(true)
	if !ok {
		return false
	}
	w.model, w.capacities = t.model, t.model.scaled(capacities)
	var bytes int64
	record := func(step func() verify.Step) {
		if current.proof != nil {
			s := step()
			current.proof.steps, bytes = append(current.proof.steps, s), bytes+size(s)
		}
	}
	cases := w.solveNode(&current, record, found)
	t.finish(cases, bytes)
	w.spend()
	return true
}

// solveNode returns the tasks that replace the current one: none if it is
// refuted, its two cases, or itself if it holds a schedule or the run is over.
func (w *worker) solveNode(current *task, record func(func() verify.Step), found func(robsched.Schedule, bool)) []task {
	v := overloaded
	if w.look(current.node) {
		if v, w.solution = undecided, w.solution[:0]; len(w.free) > 0 {
			v = w.bound(tune("acc", 0.3))
		}
	}
	if v.refuted() {
		record(func() verify.Step { return w.closing(v) })
		return nil
	}
	if v == stopped {
		return []task{*current}
	}
	schedule := w.rounded()
	fits := w.fits(schedule)
	if found(schedule, fits); fits {
		return []task{*current}
	}
	if v == undecided {
		if narrowed, exclusions := w.narrow(); narrowed != nil {
			record(func() verify.Step {
				return verify.Step{Rule: "exclude", Weights: w.wholeWeights(), Exclude: exclusions}
			})
			current.node = narrowed
			if !w.look(narrowed) || len(w.free) == 0 || w.disturbed() {
				return []task{*current}
			}
		}
	}
	s := w.choose()
	record(func() verify.Step { return s.step(current.node) })
	nodes := s.cases(current.node, w.model)
	cases := []task{{node: nodes[0]}, {node: nodes[1]}}
	if current.proof != nil {
		current.proof.cases = new([2]proof)
		cases[0].proof, cases[1].proof = &current.proof.cases[0], &current.proof.cases[1]
	}
	if s.lean >= 0.5 { // the last is solved first
		cases[0], cases[1] = cases[1], cases[0]
	}
	return cases
}

// disturbed reports whether the current node bans enough of the fractional
// solution that it is better solved again than split.
func (w *worker) disturbed() bool {
	var banned float64
	for _, u := range w.solution {
		for _, job := range u.jobs {
			if !w.node.classes[u.class].allowed.has(job) {
				banned += u.value
			}
		}
	}
	return banned > tune("disturb", 0.5)
}
