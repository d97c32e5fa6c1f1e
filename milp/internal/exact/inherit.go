package exact

import (
	"cmp"
	"slices"
)

// inherit starts the LP from the node's columns, each adapted to every class
// that it suits, and from some more.
func (w *worker) inherit(more []usage) {
	n := w.node
	ofKind := make([][]int, len(w.model.types))
	for i, c := range n.classes {
		if w.classes[i].row >= 0 {
			ofKind[c.kind] = append(ofKind[c.kind], i)
		}
	}
	// No class starts much above the stretch that the weights prove.
	var values []float64
	room := make([]float64, len(n.classes))
	for i, c := range n.classes {
		room[i] = 1.002 * w.ratio * float64(len(c.machines))
	}
	for _, col := range n.columns {
		for _, i := range ofKind[col.kind] {
			jobs := w.adapt(col.jobs, i)
			if jobs == nil {
				continue
			}
			if value := min(col.value, room[i]); value > valueTolerance {
				w.addColumn(i, jobs)
				values, col.value, room[i] = append(values, value), col.value-value, room[i]-value
			} else {
				more = append(more, usage{class: i, jobs: jobs})
			}
		}
	}
	for _, u := range more {
		w.addColumn(u.class, u.jobs)
	}
	w.lp.Crash(values)
}

// adapt returns the jobs that the class allows plus those pinned to it, less
// the lightest one if that makes them fit; or nil if little of the set is left.
func (w *worker) adapt(jobs []int32, index int) []int32 {
	c, pinned := &w.node.classes[index], w.classes[index].pinned
	t, gamma := &w.model.types[c.kind], w.model.gamma
	kept, shared := w.rows[:0], 0
	for _, job := range jobs {
		if !c.allowed.has(job) {
			continue
		}
		if w.row[job] >= 0 {
			kept = append(kept, job)
		} else {
			shared++
		}
	}
	w.work += int64(20 + 8*len(jobs))
	lost := len(jobs) - len(kept) - shared
	if len(kept) == 0 || len(t.machines) > 1 && (len(pinned) > 0 && shared == 0 || 3*lost > len(jobs)) {
		return nil
	}
	changed := lost > 0 || shared < len(pinned)
	if changed {
		kept = append(kept, pinned...)
		t.sort(kept)
	} else {
		kept = append(kept[:0], jobs...)
	}
	w.rows = kept
	if excess := t.load(kept, gamma) - w.capacities[c.kind]; excess > 0 {
		lightest := -1
		for i, job := range kept {
			size := t.nominal[job]
			if i < gamma && len(kept) > gamma {
				size += t.deviation[job] - t.deviation[kept[gamma]]
			} else if i < gamma {
				size += t.deviation[job]
			}
			if w.row[job] >= 0 && size >= excess && (lightest < 0 || w.node.weights[job] < w.node.weights[kept[lightest]]) {
				lightest = i
			}
		}
		if lightest < 0 {
			return nil
		}
		kept, changed = slices.Delete(kept, lightest, lightest+1), true
	}
	if pivot := t.pivot(kept, gamma); pivot < c.first || pivot > c.last {
		return nil
	}
	if changed {
		return w.keep(kept)
	}
	return jobs
}

// collect reads the fractional solution, and hands the node the columns that
// are in it or close to it.
func (w *worker) collect() {
	w.solution = w.solution[:0]
	w.lp.Columns(func(tag int32, value, reduced float64) {
		u := w.pool[tag]
		if u.value = value; value <= valueTolerance {
			u.value = -max(reduced, 0)
		}
		w.solution = append(w.solution, u)
	})
	slices.SortFunc(w.solution, func(a, b usage) int { return cmp.Compare(b.value, a.value) })
	w.work += int64(150 * len(w.solution))
	n := w.node
	n.columns = make([]column, min(len(w.solution), 5*len(w.free)/2+len(w.classes)))
	for i := range n.columns {
		n.columns[i] = column{n.classes[w.solution[i].class].kind, w.solution[i].jobs, w.solution[i].value}
	}
	if used := slices.IndexFunc(w.solution, func(u usage) bool { return u.value <= 0 }); used >= 0 {
		w.solution = w.solution[:used]
	}
}
