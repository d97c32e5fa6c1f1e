package knapsack

import (
	"math"
	"slices"

	"github.com/robsched/robsched/milp/internal/reuse"
)

// lister walks back through the history of a table, and follows every step
// that a set of enough weight can have taken.
type lister struct {
	*table
	*Problem
	arcs       []arc   // by the layer stepped from, then by item
	lastForced []int32 // before each item, or 0
	jobs       []int32
	floor      int32
	visit      func(jobs []int32, weight int32) bool
	probes     int64
}

// arc is the step of one item from one layer. It reaches cell r from history[offset+r+shift],
// if r+shift is from 0 to below width.
type arc struct{ shift, width, offset, gain int32 }

// Remember solves the problem for List. Its table must fit the memory at every stage.
func (s *Solver) Remember(p *Problem, weights []int32) {
	s.solveWithHistory(p, weights)
	l, layers := &s.lister, p.Gamma+1
	l.table, l.Problem, l.arcs, l.lastForced = &s.table, p, reuse.Grown(l.arcs, layers*len(p.Items)), append(l.lastForced[:0], 0)
	for i, item := range p.Items {
		if l.lastForced = append(l.lastForced, l.lastForced[i]); item.Forced {
			l.lastForced[i+1] = int32(i)
		}
		for from, stage := range l.stages[i*layers:][:layers] {
			a := arc{offset: int32(stage.offset)}
			if size := p.size(i, from); size >= 0 && size <= int64(stage.high) && (from < p.Gamma || !item.Forced) {
				a.shift, a.width = int32(size)-stage.low, stage.high-stage.low+1
				a.gain, _ = p.gain(i, weights)
			}
			l.arcs[from*len(p.Items)+i] = a
		}
	}
}

// List passes visit every set of the remembered problem that weighs at least floor, without
// its forced jobs, until that returns false. It reports whether it got to the end.
func (s *Solver) List(floor int32, visit func(jobs []int32, weight int32) bool) bool {
	l := &s.lister
	l.floor, l.visit, l.jobs, l.probes = floor, visit, l.jobs[:0], 0
	defer func() { s.Work += 3 * l.probes }()
	for layer, reach := range l.spans {
		if reach.high < 0 {
			continue
		}
		l.probes += int64(reach.high-reach.low) / 4
		for r, weight := range l.layer(layer)[reach.low : reach.high+1] {
			if weight >= max(floor, 0) && !l.walk(len(l.Items), layer, reach.low+int32(r), floor) {
				return false
			}
		}
	}
	return true
}

// reaches reports whether a set of the first items ends in this cell with the weight that is needed.
func (l *lister) reaches(items, layer int, r, needed int32) bool {
	stage := &l.stages[items*(l.Gamma+1)+layer]
	return stage.low <= r && r <= stage.high && l.history[stage.offset+int(r-stage.low)] >= max(needed, 0)
}

// walk adds to l.jobs, in turn, each set of the first items that reaches the cell.
func (l *lister) walk(items, layer int, r, needed int32) bool {
	if layer == 0 && int64(r) == l.Capacity && needed <= 0 && !l.visit(l.jobs, l.floor-needed) {
		return false
	}
	if layer > 0 && !l.follow(items, layer-1, layer, r, needed) {
		return false
	}
	return layer < l.Gamma || l.follow(items, layer, layer, r, needed)
}

// follow walks on from each item that can be the last, by a step between these layers.
func (l *lister) follow(items, from, to int, r, needed int32) bool {
	arcs, first := l.arcs[from*len(l.Items):][:items], 0
	if to < l.Gamma {
		first = int(l.lastForced[items])
	}
	i := items - 1
	for ; i >= first; i-- {
		a := &arcs[i]
		if at := r + a.shift; uint32(at) < uint32(a.width) && l.history[a.offset+at] >= max(needed-a.gain, 0) {
			count := len(l.jobs)
			if !l.Items[i].Forced {
				l.jobs = append(l.jobs, l.Items[i].Job)
			}
			if !l.walk(i, from, r+int32(l.size(i, from)), needed-a.gain) {
				return false
			}
			l.jobs = l.jobs[:count]
		}
		if i&3 == 0 && !l.reaches(i, to, r, needed) {
			break
		}
	}
	l.probes += int64(10 + items - i)
	return true
}

// Cut returns up to so many problems that share this one's sets among them, by ranges
// of the pivot. rows gives the jobs new numbers.
func (p *Problem) Cut(count int, rows []int32) []Problem {
	first, end := max(p.Early, p.Gamma-1), p.Late
	if end < 0 {
		end = len(p.Items)
	}
	if count = max(1, min(count, end-first)); p.Gamma == 0 {
		count = 1
	}
	items := slices.Clone(p.Items)
	for i := range items {
		items[i].Job = rows[items[i].Job]
	}
	parts := slices.Repeat([]Problem{{Items: items, Capacity: p.Capacity, Gamma: p.Gamma, Early: p.Early, Late: p.Late, opening: p.opening}}, count)
	for i := 1; i < count; i++ {
		parts[i].Early = first + i*(end-first)/count
		parts[i-1].Late = parts[i].Early
	}
	return parts
}

// Restrict makes p the problem of those sets of another that have the job, and otherwise only jobs to keep.
func (p *Problem) Restrict(whole *Problem, job int32, keep func(job int32) bool) {
	p.Items, p.Capacity, p.Gamma, p.Early, p.Late = p.Items[:0], whole.Capacity, whole.Gamma, 0, min(whole.Late, 0)
	for i, item := range whole.Items {
		if item.Forced = item.Forced || item.Job == job; item.Forced || keep(item.Job) {
			p.Items = append(p.Items, item)
		}
		if i < whole.Early {
			p.Early = len(p.Items)
		}
		if i < whole.Late {
			p.Late = len(p.Items)
		}
	}
	p.shrink()
}

// Reached returns the cells that Remember would keep.
func (p *Problem) Reached() float64 {
	if !p.tabular() {
		return math.Inf(1)
	}
	_, reached := p.tableWork()
	return float64(reached)
}
