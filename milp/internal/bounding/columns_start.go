package bounding

import (
	"cmp"
	"slices"

	"github.com/robsched/robsched/milp/internal/subproblem"
)

// inherit starts the LP from the node's columns, each adapted to every class
// that it suits, and from some more.
func (b *Bounder) inherit(more []subproblem.Usage) {
	n := b.Node
	ofKind := make([][]int, len(b.Model.Types))
	for i, c := range n.Classes {
		if b.Classes[i].Row >= 0 {
			ofKind[c.Kind] = append(ofKind[c.Kind], i)
		}
	}
	// No class starts much above the stretch that the weights prove.
	var values []float64
	room := make([]float64, len(n.Classes))
	for i, c := range n.Classes {
		room[i] = 1.002 * b.ratio * float64(len(c.Machines))
	}
	for _, col := range n.Columns {
		for _, i := range ofKind[col.Kind] {
			jobs := b.adapt(col.Jobs, i)
			if jobs == nil {
				continue
			}
			if value := min(col.Value, room[i]); value > ValueTolerance {
				b.addColumn(i, jobs)
				values, col.Value, room[i] = append(values, value), col.Value-value, room[i]-value
			} else {
				more = append(more, subproblem.Usage{Class: i, Jobs: jobs})
			}
		}
	}
	for _, u := range more {
		b.addColumn(u.Class, u.Jobs)
	}
	b.lp.Crash(values)
}

// adapt returns the jobs that the class allows plus those pinned to it, less
// the lightest one if that makes them fit; or nil if little of the set is left.
func (b *Bounder) adapt(jobs []int32, index int) []int32 {
	c, pinned := &b.Node.Classes[index], b.Classes[index].Pinned
	t, gamma := &b.Model.Types[c.Kind], b.Model.Gamma
	kept, shared := b.rows[:0], 0
	for _, job := range jobs {
		if !c.Allowed.Has(job) {
			continue
		}
		if b.Row[job] >= 0 {
			kept = append(kept, job)
		} else {
			shared++
		}
	}
	b.Work += int64(20 + 8*len(jobs))
	lost := len(jobs) - len(kept) - shared
	if len(kept) == 0 || len(t.Machines) > 1 && (len(pinned) > 0 && shared == 0 || 3*lost > len(jobs)) {
		return nil
	}
	changed := lost > 0 || shared < len(pinned)
	if changed {
		kept = append(kept, pinned...)
		t.Sort(kept)
	} else {
		kept = append(kept[:0], jobs...)
	}
	b.rows = kept
	if excess := t.Load(kept, gamma) - b.Capacities[c.Kind]; excess > 0 {
		lightest := -1
		for i, job := range kept {
			size := t.Nominal[job]
			if i < gamma && len(kept) > gamma {
				size += t.Deviation[job] - t.Deviation[kept[gamma]]
			} else if i < gamma {
				size += t.Deviation[job]
			}
			if b.Row[job] >= 0 && size >= excess && (lightest < 0 || b.Node.Weights[job] < b.Node.Weights[kept[lightest]]) {
				lightest = i
			}
		}
		if lightest < 0 {
			return nil
		}
		kept, changed = slices.Delete(kept, lightest, lightest+1), true
	}
	if pivot := t.Pivot(kept, gamma); pivot < c.First || pivot > c.Last {
		return nil
	}
	if changed {
		return b.keep(kept)
	}
	return jobs
}

// collect reads the fractional solution, and hands the node the columns that
// are in it or close to it.
func (b *Bounder) collect() {
	b.Solution = b.Solution[:0]
	b.lp.Columns(func(tag int32, value, reduced float64) {
		u := b.pool[tag]
		if u.Value = value; value <= ValueTolerance {
			u.Value = -max(reduced, 0)
		}
		b.Solution = append(b.Solution, u)
	})
	slices.SortFunc(b.Solution, func(a, b subproblem.Usage) int { return cmp.Compare(b.Value, a.Value) })
	b.Work += int64(150 * len(b.Solution))
	n := b.Node
	n.Columns = make([]subproblem.Column, min(len(b.Solution), 5*len(b.terms)/2+len(b.Classes)))
	for i := range n.Columns {
		n.Columns[i] = subproblem.Column{Kind: n.Classes[b.Solution[i].Class].Kind, Jobs: b.Solution[i].Jobs, Value: b.Solution[i].Value}
	}
	if used := slices.IndexFunc(b.Solution, func(u subproblem.Usage) bool { return u.Value <= 0 }); used >= 0 {
		b.Solution = b.Solution[:used]
	}
}
