package exact

import (
	"cmp"
	"slices"
)

// dive looks for a schedule by giving whole columns of the fractional solution
// to machines, one after another, and solving what is left. It is a beam
// search: at each level it keeps the partial schedules whose rest stretches least.
type dive struct {
	*worker
	found finder
	going func() bool
}

// search reports whether it found a schedule. Each partial schedule is extended in up to fan ways.
func (d *dive) search(root *node, width, fan int) bool {
	for beam := []*node{root}; len(beam) > 0; {
		var survivors []*node
		for _, n := range beam {
			if !d.going() {
				return false
			}
			d.stats.diveNodes++
			if d.relax(n, tune("diveacc", 0.2)) != undecided {
				continue
			}
			if d.round(d.found) {
				return true
			}
			if n.solved != nil {
				survivors = append(survivors, n)
			}
		}
		slices.SortStableFunc(survivors, func(a, b *node) int { return cmp.Compare(a.solved.stretch, b.solved.stretch) })
		if tune("v", 0) > 1 && len(survivors) > 0 {
			trace("beam %d of %d best %.5f classes %d", len(survivors), len(beam), 1-survivors[0].solved.stretch, len(survivors[0].classes))
		}
		beam = beam[:0]
		seen := map[uint64]bool{}
		pivoting := false
		if len(survivors) > 0 {
			d.relax(survivors[0], 1)
			splits := d.pivotSplits()
			pivoting = len(splits) > 0 && splits[0].score > tune("tau", 1)*(1-d.stretch) && len(d.free) > int(tune("minfree", 30))
		}
		for rank, n := range survivors {
			if pivoting {
				if rank >= max(1, width*fan/2) {
					break
				}
				d.relax(n, 1)
				if splits := d.pivotSplits(); len(splits) > 0 {
					nodes := splits[0].nodes(n, d.model)
					beam = append(beam, nodes[:]...)
				}
				continue
			}
			if len(beam) >= width*fan {
				break
			}
			more := fan
			if rank == 0 {
				more = max(fan, width*fan/len(survivors))
			}
			for _, child := range d.extend(n, max(more, width*fan/len(survivors))) {
				if key := child.signature(); !seen[key] {
					seen[key], beam = true, append(beam, child)
				}
			}
		}
	}
	return false
}

// signature is a hash of what is left to schedule.
func (n *node) signature() uint64 {
	var hash uint64
	mix := func(value uint64) { hash = (hash ^ hash>>29 ^ value) * 0x9e3779b97f4a7c15 }
	for job, machine := range n.placed {
		if machine < 0 {
			mix(uint64(job))
		}
	}
	for _, c := range n.classes {
		mix(uint64(c.kind<<20 + len(c.machines)))
	}
	return hash
}

// extend returns up to so many children of a solved node, each with another column placed.
func (d *dive) extend(n *node, count int) []*node {
	options := slices.Clone(n.solved.solution)
	machines := 0
	for _, c := range n.classes {
		machines += len(c.machines)
	}
	if len(n.classes) > 1 && d.look(n) {
		if narrowed, _ := d.narrow(); narrowed != nil {
			n = narrowed
		}
	}
	if mode := tune("mode", 0); mode > 0 && len(options) > 0 {
		// The heaviest job goes first, which makes the partial schedules of a level comparable.
		anchor, best := int32(-1), -1.0
		for _, u := range options {
			t := &d.model.types[n.classes[u.class].kind]
			for _, job := range u.jobs {
				score := n.weights[job]
				if mode == 2 {
					score = float64(t.deviation[job])
				} else if mode == 3 {
					score = 1 / float64(1+t.deviation[job])
				}
				if score > best {
					anchor, best = job, score
				}
			}
		}
		for i, u := range options {
			if slices.Contains(u.jobs, anchor) {
				options[i].value++
			}
		}
	}
	scores := make([]float64, len(options))
	order := make([]int, len(options))
	for i, u := range options {
		scores[i], order[i] = u.value*(1+tune("noise", 0.2)*d.random.Float64()), i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(scores[b], scores[a]) })
	var children []*node
	for _, i := range order[:min(count, len(order))] {
		child := n.placing(d.model.jobs)
		child.place(options[i].class, options[i].jobs)
		d.placeMore(child, options, machines/int(tune("bulk", 40)))
		child.dropEmpty()
		if machines-1 <= int(tune("release", 0)) {
			for i := range child.classes {
				child.classes[i].first, child.classes[i].last = 0, noPivot
			}
		}
		children = append(children, child)
	}
	return children
}

// placeMore places up to so many further columns that the solution nearly takes whole.
func (d *dive) placeMore(n *node, options []usage, most int) {
	for _, u := range options {
		if most == 0 || u.value < 0.6 {
			return
		}
		if len(n.classes[u.class].machines) > 0 && !slices.ContainsFunc(u.jobs, func(job int32) bool { return n.placed[job] >= 0 }) {
			n.place(u.class, u.jobs)
			most--
		}
	}
}
