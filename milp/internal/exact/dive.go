package exact

import (
	"cmp"
	"slices"

	"github.com/robsched/robsched"
)

// dive looks for a schedule by giving whole columns of the fractional solution
// to machines, one after another, and solving what is left. It is a beam
// search: at each level it keeps the partial schedules whose rest stretches least.
//
// Left to itself such a search places what is easy first, and ends with a rest
// that fits only fractionally. So it may first split on pivots, or insist on a
// machine for one particular job.
type dive struct {
	*worker
	found finder
	going func() bool

	// urgency ranks the jobs to insist on; nil insists on none.
	urgency func(n *node, t *table, job int32) float64
	// patience is the score of a pivot split, over the slack, that is left unsplit.
	patience float64
	// trouble is high for the jobs that were left over in recent failures.
	trouble []float64
}

const (
	// A rest of at most endgameJobs is searched by branch-and-price, for up to endgameNodes.
	endgameJobs  = 42
	endgameNodes = 100
	// bulk is how many machines a level needs for each further column that it places.
	bulk = 40
)

// vary draws the settings of the next search, as no one choice suits all instances.
func (d *dive) vary(failures int) {
	troubled := func(n *node, _ *table, job int32) float64 { return n.weights[job] * (1 + d.trouble[job]) }
	urgencies := []func(*node, *table, int32) float64{
		nil, troubled, troubled,
		func(_ *node, t *table, job int32) float64 { return float64(t.deviation[job]) },
		func(_ *node, t *table, job int32) float64 { return 1 / float64(1+t.deviation[job]) },
	}
	d.urgency, d.patience = nil, 10
	if failures > 1 {
		d.urgency, d.patience = urgencies[d.random.IntN(len(urgencies))], []float64{0.3, 1, 10}[d.random.IntN(3)]
	}
}

// search ends at the first schedule that fits. Each level has up to width*fan partial schedules.
func (d *dive) search(root *node, width, fan int) {
	last := root
	defer func() {
		for job, machine := range last.placed {
			if d.trouble[job] *= 0.7; machine < 0 {
				d.trouble[job] += 0.5 + d.random.Float64()
			}
		}
	}()
	for beam := []*node{root}; ; {
		var survivors []*node
		for _, n := range beam {
			if !d.going() {
				return
			}
			if d.relax(n, diveAccuracy) != undecided {
				continue
			}
			if d.round(d.found) {
				return
			}
			if n.solved != nil {
				survivors = append(survivors, n)
			}
		}
		if len(survivors) == 0 {
			return
		}
		slices.SortStableFunc(survivors, func(a, b *node) int { return cmp.Compare(a.solved.stretch, b.solved.stretch) })
		last = survivors[0]
		if d.relax(last, diveAccuracy); len(d.free) <= endgameJobs {
			_ = slices.ContainsFunc(survivors, d.finish)
			return
		}
		if splits := d.pivotSplits(); len(splits) > 0 && splits[0].score > d.patience*(1-d.stretch) {
			beam = d.splitPivots(survivors[:min(len(survivors), max(1, width*fan/2))])
		} else {
			beam = d.placeColumns(survivors, width*fan, max(fan, width*fan/len(survivors)))
		}
	}
}

func (d *dive) splitPivots(survivors []*node) (beam []*node) {
	for _, n := range survivors {
		d.relax(n, diveAccuracy)
		if splits := d.pivotSplits(); len(splits) > 0 {
			cases := splits[0].nodes(n, d.model)
			beam = append(beam, cases[:]...)
		}
	}
	return beam
}

func (d *dive) placeColumns(survivors []*node, size, fan int) (beam []*node) {
	seen := map[uint64]bool{}
	for _, n := range survivors {
		if len(beam) >= size {
			break
		}
		for _, child := range d.extend(n, fan) {
			if key := child.signature(); !seen[key] {
				seen[key], beam = true, append(beam, child)
			}
		}
	}
	return beam
}

// finish searches a small rest by branch-and-price, and reports whether a schedule fits.
func (d *dive) finish(n *node) bool {
	open := []task{{node: n}}
	fits := false
	for nodes := 0; nodes < endgameNodes && len(open) > 0 && !fits && d.going(); nodes++ {
		last := len(open) - 1
		open = append(open[:last], d.solveNode(open[last], func(schedule robsched.Schedule, excess float64) {
			fits = excess == 0
			d.found(schedule, excess)
		})...)
	}
	return fits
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

// options returns the columns that a solved node may place next, the best first.
func (d *dive) options(n *node) []usage {
	options := slices.Clone(n.solved.solution)
	if d.urgency != nil {
		urgent, most := int32(-1), -1.0
		for _, u := range options {
			for _, job := range u.jobs {
				if urgency := d.urgency(n, &d.model.types[n.classes[u.class].kind], job); urgency > most {
					urgent, most = job, urgency
				}
			}
		}
		options = slices.DeleteFunc(options, func(u usage) bool { return !slices.Contains(u.jobs, urgent) })
	}
	for i := range options {
		options[i].value *= 1 + d.random.Float64()/5
	}
	slices.SortFunc(options, func(a, b usage) int { return cmp.Compare(b.value, a.value) })
	return options
}

// extend returns up to so many children of a solved node, each with another column placed.
func (d *dive) extend(n *node, count int) (children []*node) {
	solution, options := n.solved.solution, d.options(n)
	machines := 0
	for _, c := range n.classes {
		machines += len(c.machines)
	}
	if len(n.classes) > 1 && d.look(n) {
		if narrowed, _ := d.narrow(); narrowed != nil {
			n = narrowed
		}
	}
	for _, u := range options[:min(count, len(options))] {
		child := n.placing(d.model.jobs)
		child.place(u.class, u.jobs)
		d.placeMore(child, solution, machines/bulk)
		child.dropEmpty()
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
