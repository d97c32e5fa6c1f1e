package exact

import (
	"cmp"
	"math"
	"slices"

	"github.com/robsched/robsched/internal/master"
)

const (
	// fitTolerance is how far above 1 a stretch may be and still count as fitting.
	fitTolerance = 1e-7
	// valueTolerance is the value below which a column counts as unused.
	valueTolerance = 1e-5
)

// generateColumns solves the current node's configuration LP until it is
// refuted, or fits and the bounds on its stretch are within accuracy times its
// distance from 1. It leaves the best weights and the useful columns in the node.
//
// Pricing happens at a mix of the LP's duals and the best weights so far
// (Wentges smoothing), which damps the duals' swings.
func (w *worker) generateColumns(accuracy float64) verdict {
	n := w.node
	w.startLP()
	centre := w.normalised(slices.Clone(n.weights))
	n.weights = centre
	guide := make([]float64, len(centre))
	want := max(1, min(int(tune("want", 12)), len(w.free)/int(tune("wantdiv", 3))/len(w.classes)))
	added, inherited := 0, false
	add := func(class int, jobs []int32) {
		gain := -w.lp.Holding(w.classes[class].row)
		for _, job := range jobs {
			if row := w.row[job]; row >= 0 {
				gain += w.lp.Weight(int(row))
			}
		}
		if gain > 2*master.Tolerance {
			jobs = w.keep(jobs)
			w.model.types[n.classes[class].kind].sort(jobs)
			w.addColumn(class, jobs)
			added++
		}
	}
	defer func() { w.collect(inherited) }()
	if v := w.weigh(centre, 1, nil, add); v != undecided {
		return v
	}
	w.ratio, inherited = w.lastRatio(), true
	w.inherit()
	smoothing := tune("alpha", 0.8)
	for round, idle, previous := 0, 0, math.Inf(1); idle < 50+len(w.free); round++ {
		if !w.solveLP() {
			break
		}
		w.stats.rounds++
		if w.stretch <= 1+fitTolerance && w.stretch-w.ratio <= accuracy*(1-w.stretch)+fitTolerance {
			break
		}
		if idle++; w.stretch < previous-master.Tolerance {
			idle, previous = 0, w.stretch
		}
		if keep := int(tune("keep", 1.5) * float64(len(w.free))); w.lp.Size() > 2*keep+len(w.free)+50 {
			w.lp.Trim(keep, func(tag int32) { w.spare = append(w.spare, tag) })
		}
		var sum float64
		for row := range w.free {
			sum += w.lp.Weight(row)
		}
		added = 0
		for miss := 1.0; added == 0; miss++ {
			mix := max(0, 1-miss*miss*(1-smoothing))
			for row, job := range w.free {
				guide[job] = mix*centre[job] + (1-mix)*w.lp.Weight(row)/max(sum, master.Tolerance)
			}
			w.stats.pricings++
			if v := w.weigh(guide, want, nil, add); v != undecided {
				copy(centre, guide)
				return v
			}
			if ratio := w.lastRatio(); ratio > w.ratio {
				w.ratio = ratio
				copy(centre, guide)
			}
			if added == 0 && mix == 0 {
				return undecided
			}
		}
	}
	if !w.meter.Running() {
		return stopped
	}
	return undecided
}

// normalised scales the weights of the free jobs to total 1, with none quite 0.
func (w *worker) normalised(weights []float64) []float64 {
	var sum float64
	for _, job := range w.free {
		sum += weights[job]
	}
	if !(sum > 1e-9) || math.IsInf(sum, 0) {
		for _, job := range w.free {
			weights[job] = 1
		}
		sum = float64(len(w.free))
	}
	for _, job := range w.free {
		weights[job] /= sum
	}
	return weights
}

func (w *worker) startLP() {
	var machines []float64
	for i := range w.classes {
		if view := &w.classes[i]; view.row >= 0 {
			view.row = len(machines)
			machines = append(machines, float64(len(w.node.classes[i].machines)))
		}
	}
	w.lp.Reset(len(w.free), machines)
	w.pool, w.spare, w.stretch = w.pool[:0], w.spare[:0], math.Inf(1)
}

// solveLP reports false if the run is over or the simplex method has lost its way.
func (w *worker) solveLP() bool {
	const batch = 50
	for range 100 + 4*len(w.free) {
		optimal := w.lp.Solve(batch)
		if !w.spend() {
			return false
		}
		if optimal {
			w.stretch = w.lp.Stretch()
			return true
		}
	}
	return false
}

func (w *worker) addColumn(class int, jobs []int32) {
	var buffer [128]int32
	rows := buffer[:0]
	for _, job := range jobs {
		if w.row[job] >= 0 {
			rows = append(rows, w.row[job])
		}
	}
	if len(rows) == 0 {
		return
	}
	tag := int32(len(w.pool))
	if last := len(w.spare) - 1; last >= 0 {
		tag, w.spare = w.spare[last], w.spare[:last]
	} else {
		w.pool = append(w.pool, usage{})
	}
	w.pool[tag] = usage{class: class, jobs: jobs}
	w.lp.Add(tag, w.classes[class].row, rows)
}

// inherit adds the node's columns, each adapted to every class that it suits.
func (w *worker) inherit() {
	n := w.node
	ofKind := make([][]int, len(w.model.types))
	for i, c := range n.classes {
		if w.classes[i].row >= 0 {
			ofKind[c.kind] = append(ofKind[c.kind], i)
		}
	}
	for _, col := range n.columns {
		for _, i := range ofKind[col.kind] {
			if jobs := w.adapt(col.jobs, i); jobs != nil {
				w.addColumn(i, jobs)
			}
		}
	}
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
	if w.rows = append(kept, pinned...); changed {
		t.sort(w.rows)
	} else {
		w.rows = append(w.rows[:0], jobs...)
	}
	kept = w.rows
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

// collect reads the fractional solution, and if the LP got that far, hands the
// node the columns that are in it or close to it.
func (w *worker) collect(solved bool) {
	w.solution = w.solution[:0]
	if !solved {
		return
	}
	w.lp.Columns(func(tag int32, value, reduced float64) {
		u := w.pool[tag]
		if u.value = value; value <= valueTolerance {
			u.value = -max(reduced, 0)
		}
		w.solution = append(w.solution, u)
	})
	slices.SortStableFunc(w.solution, func(a, b usage) int { return cmp.Compare(b.value, a.value) })
	w.work += int64(150 * len(w.solution))
	n := w.node
	n.columns = make([]column, min(len(w.solution), int(tune("pass", 2.5)*float64(len(w.free)))+len(w.classes)))
	for i := range n.columns {
		n.columns[i] = column{n.classes[w.solution[i].class].kind, w.solution[i].jobs}
	}
	if used := slices.IndexFunc(w.solution, func(u usage) bool { return u.value <= 0 }); used >= 0 {
		w.solution = w.solution[:used]
	}
}
