package exact

import (
	"slices"

	"github.com/robsched/robsched/verify"
)

// How closely a stretch is computed, as a part of its distance from 1. Splits
// and dives are judged by it; the root only needs to know its side.
const (
	nodeAccuracy = 0.1
	diveAccuracy = 0.2
	rootAccuracy = 0.5
)

func (w *worker) record(p *proof, step func() verify.Step) {
	if p != nil {
		s := step()
		p.steps, w.bytes = append(p.steps, s), w.bytes+size(s)
	}
}

// relax makes n the current node and bounds it, unless that has been done.
func (w *worker) relax(n *node, accuracy float64) verdict {
	if !w.look(n) {
		return overloaded
	}
	return w.relaxCurrent(accuracy)
}

func (w *worker) relaxCurrent(accuracy float64) verdict {
	n := w.node
	if r := n.solved; r != nil && slices.Equal(r.capacities, w.capacities) {
		w.solution, w.stretch = append(w.solution[:0], r.solution...), r.stretch
		return undecided
	}
	if w.solution, w.stretch = w.solution[:0], 0; len(w.free) == 0 {
		return undecided
	}
	v := w.bound(accuracy)
	if v == undecided {
		n.solved = &relaxation{w.capacities, slices.Clone(w.solution), w.stretch}
	}
	return v
}

// solveNode returns the tasks that replace the current one: none if it is
// refuted, its open cases, or itself if it holds a schedule or the run is over.
func (w *worker) solveNode(current task, found finder) []task {
	v, open := overloaded, false
	if current.node, open = w.propagate(current.node, current.proof); open {
		if n := current.node; n.loose && n.depth%looseInterval != 0 {
			v, w.solution, w.stretch = unbounded, w.solution[:0], 0
		} else {
			v = w.relaxCurrent(nodeAccuracy)
		}
	}
	if o := current.node.origin; v.refuted() && o != nil {
		w.experience.learn(o, 2-o.stretch) // a guess: as far above 1 as the parent was below
	} else {
		w.experience.learn(o, w.stretch)
	}
	if current.node.origin = nil; v.refuted() {
		w.record(current.proof, func() verify.Step { return w.closing(v) })
		return nil
	}
	if v == stopped {
		return []task{current}
	}
	if w.round(found) {
		return []task{current}
	}
	if v == undecided {
		if narrowed, exclusions := w.narrow(); narrowed != nil {
			w.record(current.proof, func() verify.Step {
				return verify.Step{Rule: "exclude", Weights: w.wholeWeights(), Exclude: exclusions}
			})
			current.node = narrowed
			if !w.look(narrowed) || len(w.free) == 0 || w.disturbed() {
				return []task{current}
			}
		}
	}
	best, likelier := w.choose()
	w.record(current.proof, func() verify.Step { return best.step(current.node) })
	if current.proof != nil {
		current.proof.cases = new([2]proof)
	}
	cases := make([]task, 2)
	for side, child := range best.nodes(current.node, w.model) {
		child.origin = &origin{best.key, side, best.moved[side], w.stretch}
		if cases[side].node = child; current.proof != nil {
			cases[side].proof = &current.proof.cases[side]
		}
	}
	if likelier == 0 { // the last is solved first
		slices.Reverse(cases)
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
	return banned > 0.5
}
