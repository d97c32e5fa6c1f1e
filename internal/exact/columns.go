package exact

import (
	"cmp"
	"math"
	"slices"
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
	added := 0
	add := func(class int, jobs []int32) {
		gain := -w.lp.Holding(w.classes[class].row)
		for _, job := range jobs {
			if row := w.row[job]; row >= 0 {
				gain += w.lp.Weight(int(row))
			}
		}
		if gain > 1.01*w.lp.Tolerance() {
			w.addColumn(class, w.sorted(class, jobs))
			added++
		}
	}
	var first []usage
	if v := w.weigh(centre, 1, nil, func(class int, jobs []int32) {
		first = append(first, usage{class: class, jobs: w.sorted(class, jobs)})
	}); v != undecided {
		return v
	}
	w.ratio = w.lastRatio()
	defer w.collect()
	radius := tune("box", 0.006) / float64(len(w.free))
	if n.depth == 0 {
		radius = tune("rootbox", 0.1) / float64(len(w.free))
	}
	confine := func() {
		w.lp.Confine(func(row int) float64 { return centre[w.free[row]] * w.ratio }, radius)
	}
	confine()
	w.inherit(first)
	smoothing := tune("alpha", 0.4)
	if n.depth == 0 {
		smoothing = tune("rootalpha", 0.7)
	}
	for round, idle, previous := 0, 0, math.Inf(1); idle < 50+len(w.free) && round < 1000+50*len(w.free); round++ {
		if !w.solveLP(min(accuracy*tune("lptol", 1), 0.8)) {
			break
		}
		w.stats.rounds++
		if round == 0 {
			w.stats.cold += w.lp.Pivots
		} else {
			w.stats.pivots += w.lp.Pivots
		}
		w.lp.Pivots = 0
		if w.stretch <= 1+fitTolerance && w.stretch-w.ratio <= accuracy*(1-w.stretch)+fitTolerance {
			break
		}
		if idle++; math.Abs(w.stretch-previous) > fitTolerance/100 {
			idle, previous = 0, w.stretch
		}
		if keep := int(tune("keep", 1.5) * float64(len(w.free))); w.lp.Waiting() > keep+keep/2+30 {
			w.lp.Trim(keep, func(tag int32) { w.spare = append(w.spare, tag) })
		}
		var sum float64
		for row := range w.free {
			sum += w.lp.Weight(row)
		}
		added = 0
		before := w.ratio
		for miss := 1.0; added == 0; miss++ {
			mix := max(0, 1-miss*miss*(1-smoothing))
			for row, job := range w.free {
				guide[job] = mix*centre[job] + (1-mix)*w.lp.Weight(row)/max(sum, fitTolerance)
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
				if w.ratio <= before+fitTolerance/100 {
					return undecided
				}
				radius *= 1.5
				break
			}
		}
		if w.ratio > before {
			confine()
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
func (w *worker) solveLP(accuracy float64) bool {
	const batch = 50
	for range 100 + 4*len(w.free) {
		optimal := w.lp.Solve(batch, accuracy)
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

// sorted returns a copy of jobs in the order of the class.
func (w *worker) sorted(class int, jobs []int32) []int32 {
	jobs = w.keep(jobs)
	w.model.types[w.node.classes[class].kind].sort(jobs)
	return jobs
}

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
	// No class starts above the stretch that the weights prove.
	var values []float64
	room := make([]float64, len(n.classes))
	for i, c := range n.classes {
		room[i] = w.ratio * float64(len(c.machines))
	}
	for _, col := range n.columns {
		for _, i := range ofKind[col.kind] {
			jobs := w.adapt(col.jobs, i)
			if jobs == nil {
				continue
			}
			if value := min(col.value, room[i]*tune("room", 1.002)); value > valueTolerance {
				w.addColumn(i, jobs)
				values, col.value, room[i] = append(values, value), col.value-value, room[i]-value/tune("room", 1.002)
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
	n.columns = make([]column, min(len(w.solution), int(tune("pass", 2.5)*float64(len(w.free)))+len(w.classes)))
	for i := range n.columns {
		n.columns[i] = column{n.classes[w.solution[i].class].kind, w.solution[i].jobs, w.solution[i].value}
	}
	if used := slices.IndexFunc(w.solution, func(u usage) bool { return u.value <= 0 }); used >= 0 {
		w.solution = w.solution[:used]
	}
}
