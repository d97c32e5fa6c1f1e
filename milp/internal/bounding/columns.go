package bounding

import (
	"math"
	"slices"

	"github.com/robsched/robsched/milp/internal/configlp"
	"github.com/robsched/robsched/milp/internal/knapsack"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

const (
	// fitTolerance is how far above 1 a stretch may be and still count as fitting.
	fitTolerance = 1e-7
	// progressTolerance is the change in a stretch or a ratio that is only rounding error.
	progressTolerance = 1e-9
	// ValueTolerance is the value below which a column counts as unused.
	ValueTolerance = 1e-5
)

// columnGeneration solves the configuration LP by the simplex method.
type columnGeneration struct{}

// suits reports whether the simplex method is likely to beat subgradient steps.
// Its time grows with the square of the rows, and long columns converge slowly.
func (columnGeneration) suits(b *Bounder) bool {
	return len(b.terms)+len(b.Classes) <= configlp.MaxRows && ShortColumns(len(b.Free), b.machines())
}

// ShortColumns reports whether column generation converges quickly at this size.
func ShortColumns(jobs, machines int) bool {
	const limit = 5000 // of the jobs times the jobs on a machine
	return float64(jobs)*float64(jobs) <= limit*float64(machines)
}

func (columnGeneration) bound(b *Bounder, accuracy float64) Verdict {
	return b.generateColumns(accuracy)
}

// generation is one run of column generation. The duals of this LP swing
// wildly, so they are held near the best weights so far, the centre, in two
// ways: the LP confines them to a box around it, and pricing happens at a mix
// of the two (Wentges smoothing).
type generation struct {
	*Bounder
	centre, guide []float64
	radius        float64 // of the box
	smoothing     float64 // the centre's part in the mix
	leeway        float64 // how many jobs the box may leave miscovered in the end
	added         int
}

// generateColumns solves the current node's configuration LP until it is
// refuted, or fits and the bounds on its stretch are within accuracy times its
// distance from 1. It leaves the best weights and the useful columns in the node.
func (b *Bounder) generateColumns(accuracy float64) Verdict {
	n, free := b.Node, len(b.Free)
	// A root starts from a rough guess, and any other node from its parent's nearly right weights.
	// The longer the columns, the less a split moves each weight.
	const shortColumn = 5
	shortness := min(1, shortColumn*float64(b.machines())/float64(free))
	g := generation{Bounder: b, radius: 0.01 * shortness * shortness / float64(free), smoothing: 0.25, leeway: 2, guide: make([]float64, len(n.Weights))}
	if n.Depth == 0 && len(b.oddSets) == 0 {
		g.radius, g.smoothing, g.leeway = 0.02/float64(free), 0.8, 0.3
	}
	g.centre = b.normalised(slices.Clone(n.Weights))
	n.Weights = g.centre
	var first []subproblem.Usage
	if v := b.weigh(g.centre, 1, func(class int, jobs []int32) {
		first = append(first, subproblem.Usage{Class: class, Jobs: b.sorted(class, jobs)})
	}); v != Undecided {
		return v
	}
	b.ratio = b.LastRatio()
	b.startLP()
	defer b.collect()
	g.confine()
	b.inherit(first)
	// The limits on rounds only guard against cycling: a node that is given up is split instead.
	for round, idle, previous := 0, 0, math.Inf(1); idle < 50+free && round < 1000+50*free && b.solveLP(accuracy); round++ {
		if b.Stretch <= 1+fitTolerance && b.Stretch-b.ratio <= float64(accuracy*(1-b.Stretch))+fitTolerance {
			if b.lp.Miscovered() <= g.leeway || g.radius > 1 {
				break
			}
			g.radius *= 3 // it is the box that makes the bounds meet
			g.confine()
			continue
		}
		if idle++; math.Abs(b.Stretch-previous) > progressTolerance {
			idle, previous = 0, b.Stretch
		}
		if keep := 3 * len(b.terms) / 2; b.lp.Waiting() > keep+keep/2+30 {
			b.lp.Trim(keep, func(tag int32) { b.spare = append(b.spare, tag) })
		}
		before := b.ratio
		if v := g.price(); v != Undecided {
			return v
		}
		if g.added == 0 { // the optimum within the box
			if b.ratio <= before+progressTolerance {
				break
			}
			g.radius *= 1.5
		}
		if b.ratio > before {
			// As in a trust region, the box grows where it held back a step that kept much of its promise.
			if b.lp.Miscovered() > g.leeway && b.ratio-before > 0.3*(b.Stretch-before) {
				g.radius *= 1.5
			}
			g.confine()
		}
	}
	if !b.Meter.Running() {
		return Stopped
	}
	return Undecided
}

func (g *generation) confine() {
	g.lp.Confine(func(row int) float64 { return g.centre[g.terms[row]] * g.ratio }, g.radius)
}

// price adds columns that improve the LP. If the mix yields none, it moves on toward the duals.
func (g *generation) price() Verdict {
	const mostSets = 12 // for each class
	want := max(1, min(mostSets, len(g.Free)/3/len(g.Classes)))
	const mostOfSlow = 40 // such a knapsack takes longer than the pivots for its sets
	if len(g.oddSets) > 0 {
		want = max(1, mostOfSlow/len(g.Classes))
	} else if g.anyProblem((*knapsack.Problem).ByPivots) {
		want = mostOfSlow
	}
	sum := progressTolerance
	for row := range g.terms {
		sum += float64(g.lp.Weight(row) * g.demands[row])
	}
	g.added = 0
	for miss, mix := 1.0, 1.0; g.added == 0 && mix > 0; miss++ {
		mix = max(0, 1-float64(miss*miss*(1-g.smoothing)))
		for row, term := range g.terms {
			g.guide[term] = float64(mix*g.centre[term]) + (1-mix)*g.lp.Weight(row)/sum
		}
		g.setWeights(g.guide)
		g.lp.Columns(func(tag int32, _, _ float64) { g.recall(g.pool[tag]) })
		v := g.hold(want, g.consider)
		if v == Outweighed || v == Undecided && g.LastRatio() > g.ratio {
			g.ratio = g.LastRatio()
			copy(g.centre, g.guide)
		}
		if v != Undecided {
			return v
		}
	}
	return Undecided
}

// recall notes that a class holds a column, which spares its knapsack the lighter sets.
func (b *Bounder) recall(u subproblem.Usage) {
	if view := &b.Classes[u.Class]; b.Problem(u.Class).ByPivots() || len(b.oddSets) > 0 {
		var weight int32
		for _, row := range b.rowsOf(u.Jobs) {
			weight += b.weights[b.terms[row]]
		}
		view.holds = max(view.holds, weight-1) // so that a heaviest set is found even if the LP has it
	}
}

func (g *generation) consider(class int, jobs []int32) {
	gain := -g.lp.Holding(g.Classes[class].Row)
	for _, row := range g.rowsOf(jobs) {
		gain += g.lp.Weight(int(row))
	}
	if gain > 1.01*g.lp.Tolerance() {
		g.addColumn(class, g.sorted(class, jobs))
		g.added++
	}
}

// normalised scales the weights that count to total 1. Useless ones become equal.
func (b *Bounder) normalised(weights []float64) []float64 {
	var sum float64
	for row, term := range b.terms {
		sum += float64(weights[term] * b.demands[row])
	}
	if !(sum > 1e-9) || math.IsInf(sum, 0) {
		clear(weights)
		for _, job := range b.Free {
			weights[job] = 1
		}
		sum = float64(len(b.Free))
	}
	for _, term := range b.terms {
		weights[term] /= sum
	}
	return weights
}

func (b *Bounder) startLP() {
	var machines []float64
	for i := range b.Classes {
		if view := &b.Classes[i]; view.Row >= 0 {
			view.Row = len(machines)
			machines = append(machines, float64(len(b.Node.Classes[i].Machines)))
		}
	}
	b.lp.Reset(len(b.Free), b.demands[len(b.Free):], machines)
	b.pool, b.spare, b.Stretch = b.pool[:0], b.spare[:0], math.Inf(1)
}

// solveLP reports false if the run is over or the simplex method has lost its way.
func (b *Bounder) solveLP(accuracy float64) bool {
	const batch = 50
	for range 100 + 4*len(b.Free) {
		optimal := b.lp.Solve(batch, accuracy)
		if !b.Spend() {
			return false
		}
		if optimal {
			b.Stretch = b.lp.Stretch()
			return true
		}
	}
	return false
}

// rowsOf returns the LP's rows of a set, which last until the next call.
func (b *Bounder) rowsOf(jobs []int32) []int32 {
	rows := b.column[:0]
	for _, job := range jobs {
		if b.Row[job] >= 0 {
			rows = append(rows, b.Row[job])
		}
	}
	if len(b.oddSets) > 0 {
		rows = b.paid.Paid(rows, jobs, int32(len(b.Free)))
		b.Work += int64(20 * len(jobs))
	}
	b.column = rows
	return rows
}

func (b *Bounder) addColumn(class int, jobs []int32) {
	rows := b.rowsOf(jobs)
	if len(rows) == 0 {
		return
	}
	tag := int32(len(b.pool))
	if last := len(b.spare) - 1; last >= 0 {
		tag, b.spare = b.spare[last], b.spare[:last]
	} else {
		b.pool = append(b.pool, subproblem.Usage{})
	}
	b.pool[tag] = subproblem.Usage{Class: class, Jobs: jobs}
	b.lp.Add(tag, b.Classes[class].Row, rows)
}

// sorted returns a copy of jobs in the order of the class.
func (b *Bounder) sorted(class int, jobs []int32) []int32 {
	jobs = b.keep(jobs)
	b.Model.Types[b.Node.Classes[class].Kind].Sort(jobs)
	return jobs
}
