package exact

import (
	"math"
	"slices"
)

const (
	// fitTolerance is how far above 1 a stretch may be and still count as fitting.
	fitTolerance = 1e-7
	// progressTolerance is the change in a stretch or a ratio that is only rounding error.
	progressTolerance = 1e-9
	// valueTolerance is the value below which a column counts as unused.
	valueTolerance = 1e-5
)

// generation is one run of column generation. The duals of this LP swing
// wildly, so they are held near the best weights so far, the centre, in two
// ways: the LP confines them to a box around it, and pricing happens at a mix
// of the two (Wentges smoothing).
type generation struct {
	*worker
	centre, guide []float64
	radius        float64 // of the box
	smoothing     float64 // the centre's part in the mix
	leeway        float64 // how many jobs the box may leave miscovered in the end
	added         int
}

// generateColumns solves the current node's configuration LP until it is
// refuted, or fits and the bounds on its stretch are within accuracy times its
// distance from 1. It leaves the best weights and the useful columns in the node.
func (w *worker) generateColumns(accuracy float64) verdict {
	n, free := w.node, len(w.free)
	// A root starts from a rough guess, and any other node from its parent's nearly right weights.
	g := generation{worker: w, radius: 0.006 / float64(free), smoothing: 0.4, leeway: 2, guide: make([]float64, len(n.weights))}
	if n.depth == 0 {
		g.radius, g.smoothing, g.leeway = 0.1/float64(free), 0.7, 0.3
	}
	g.centre = w.normalised(slices.Clone(n.weights))
	n.weights = g.centre
	var first []usage
	if v := w.weigh(g.centre, 1, func(class int, jobs []int32) {
		first = append(first, usage{class: class, jobs: w.sorted(class, jobs)})
	}); v != undecided {
		return v
	}
	w.ratio = w.lastRatio()
	w.startLP()
	defer w.collect()
	g.confine()
	w.inherit(first)
	// The limits on rounds only guard against cycling: a node that is given up is split instead.
	for round, idle, previous := 0, 0, math.Inf(1); idle < 50+free && round < 1000+50*free && w.solveLP(accuracy); round++ {
		if w.stretch <= 1+fitTolerance && w.stretch-w.ratio <= accuracy*(1-w.stretch)+fitTolerance {
			if w.lp.Miscovered() <= g.leeway || g.radius > 1 {
				break
			}
			g.radius *= 3 // it is the box that makes the bounds meet
			g.confine()
			continue
		}
		if idle++; math.Abs(w.stretch-previous) > progressTolerance {
			idle, previous = 0, w.stretch
		}
		if keep := 3 * free / 2; w.lp.Waiting() > keep+keep/2+30 {
			w.lp.Trim(keep, func(tag int32) { w.spare = append(w.spare, tag) })
		}
		before := w.ratio
		if v := g.price(); v != undecided {
			return v
		}
		if g.added == 0 { // the optimum within the box
			if w.ratio <= before+progressTolerance {
				break
			}
			g.radius *= 1.5
		}
		if w.ratio > before {
			g.confine()
		}
	}
	if !w.meter.Running() {
		return stopped
	}
	return undecided
}

func (g *generation) confine() {
	g.lp.Confine(func(row int) float64 { return g.centre[g.free[row]] * g.ratio }, g.radius)
}

// price adds columns that improve the LP. If the mix yields none, it moves on toward the duals.
func (g *generation) price() verdict {
	const mostSets = 12 // for each class
	want := max(1, min(mostSets, len(g.free)/3/len(g.classes)))
	sum := progressTolerance
	for row := range g.free {
		sum += g.lp.Weight(row)
	}
	g.added = 0
	for miss, mix := 1.0, 1.0; g.added == 0 && mix > 0; miss++ {
		mix = max(0, 1-miss*miss*(1-g.smoothing))
		for row, job := range g.free {
			g.guide[job] = mix*g.centre[job] + (1-mix)*g.lp.Weight(row)/sum
		}
		v := g.weigh(g.guide, want, g.consider)
		if v == outweighed || v == undecided && g.lastRatio() > g.ratio {
			g.ratio = g.lastRatio()
			copy(g.centre, g.guide)
		}
		if v != undecided {
			return v
		}
	}
	return undecided
}

func (g *generation) consider(class int, jobs []int32) {
	gain := -g.lp.Holding(g.classes[class].row)
	for _, job := range jobs {
		if row := g.row[job]; row >= 0 {
			gain += g.lp.Weight(int(row))
		}
	}
	if gain > 1.01*g.lp.Tolerance() {
		g.addColumn(class, g.sorted(class, jobs))
		g.added++
	}
}

// normalised scales the weights of the free jobs to total 1. Useless ones become equal.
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
