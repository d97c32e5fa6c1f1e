package exact

import (
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/configlp"
	"github.com/robsched/robsched/milp/internal/knapsack"
)

// worker solves nodes, one at a time, and owns the memory for it.
type worker struct {
	meter  *workshare.Meter
	random *rand.Rand

	model      *model
	capacities []int64 // by type, in the model's units

	// The current node, as seen by look.
	node    *node
	homes   []int32 // for each job, how many machines allow it
	free    []int32 // the jobs with a choice
	row     []int32 // each free job's index in free, and -1 for the others
	classes []classView

	// The last weighing.
	weights []int32
	total   int64 // of the weights
	holding int64 // of all machines

	// The node's fractional solution: the columns with a value, then the rest.
	solution []usage
	stretch  float64
	ratio    float64 // the best total/holding seen at this node

	experience experience

	knapsack knapsack.Solver
	lp       configlp.LP
	pool     []usage // by tag
	spare    []int32 // unused tags
	arena    []int32
	rows     []int32
	work     int64
	bytes    int64 // of the proof steps recorded
}

// classView is what look derives for a class.
type classView struct {
	problem knapsack.Problem
	pinned  []int32
	row     int // its index among the LP's classes; -1 if it has no free job
	holds   int32
}

// usage is a column of a class and its value in the fractional solution.
type usage struct {
	class int
	jobs  []int32
	value float64
}

func newWorker(meter *workshare.Meter, seed, stream uint64) *worker {
	return &worker{meter: meter, random: rand.New(rand.NewPCG(seed, stream))}
}

func grown[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// spend reports the work done since the last call, and whether the run goes on.
func (w *worker) spend() bool {
	work := w.work + w.knapsack.Work + w.lp.Work
	w.work, w.knapsack.Work, w.lp.Work = 0, 0, 0
	return w.meter.Spend(work)
}

// keep copies jobs into memory that is handed out in blocks and never reused.
func (w *worker) keep(jobs []int32) []int32 {
	if len(jobs) > cap(w.arena)-len(w.arena) {
		w.arena = make([]int32, 0, max(len(jobs), 2048))
	}
	start := len(w.arena)
	w.arena = append(w.arena, jobs...)
	return w.arena[start:len(w.arena):len(w.arena)]
}

// look makes n the current node. It reports false if a job has no machine or
// the pinned jobs overload one.
func (w *worker) look(n *node) bool {
	m := w.model
	w.node, w.homes, w.row, w.free = n, grown(w.homes, m.jobs), grown(w.row, m.jobs), w.free[:0]
	w.weights = grown(w.weights, m.jobs)
	clear(w.homes)
	for _, c := range n.classes {
		for word, set := range c.allowed {
			for ; set != 0; set &= set - 1 {
				w.homes[word<<6+bits.TrailingZeros64(set)] += int32(len(c.machines))
			}
		}
	}
	for job, homes := range w.homes {
		w.row[job] = -1
		if homes > 1 {
			w.row[job] = int32(len(w.free))
			w.free = append(w.free, int32(job))
		} else if homes == 0 && (n.placed == nil || n.placed[job] < 0) {
			return false
		}
	}
	w.classes = grown(w.classes[:cap(w.classes)], len(n.classes))
	w.work += int64(m.jobs * (4 + 8*len(n.classes)))
	for i := range n.classes {
		if !w.lookAtClass(&n.classes[i], &w.classes[i]) {
			return false
		}
	}
	return true
}

func (w *worker) lookAtClass(c *class, view *classView) bool {
	t, p := &w.model.types[c.kind], &view.problem
	p.Items, view.pinned, view.row = p.Items[:0], view.pinned[:0], -1
	p.Capacity, p.Gamma, p.Early, p.Late = w.capacities[c.kind], w.model.gamma, 0, -1
	if c.last != noPivot {
		p.Late = 0
	}
	for rank, job := range t.order {
		if !c.allowed.has(job) {
			continue
		}
		pinned := w.homes[job] == 1
		if pinned {
			view.pinned = append(view.pinned, job)
		} else {
			view.row = 0
		}
		p.Items = append(p.Items, knapsack.Item{Nominal: t.nominal[job], Deviation: t.deviation[job], Job: job, Forced: pinned})
		if int32(rank) < c.first {
			p.Early = len(p.Items)
		}
		if c.last != noPivot && int32(rank) <= c.last {
			p.Late = len(p.Items)
		}
	}
	p.Prepare()
	return t.load(view.pinned, w.model.gamma) <= w.capacities[c.kind]
}

// verdict is what is known of a node.
type verdict int

const (
	undecided  verdict = iota
	overloaded         // by the jobs that are pinned or have no machine
	outweighed         // by the worker's weights
	stopped            // the run is over
	unbounded          // no weights were tried, or a knapsack needs too much memory
)

func (v verdict) refuted() bool { return v == overloaded || v == outweighed }

// weigh rounds the guide, which has a value for each job, to whole weights and
// finds what each machine can hold. That alone refutes a node. It passes up to
// want heavy sets of each class to found, which may be nil if want is 0.
func (w *worker) weigh(guide []float64, want int, found func(class int, jobs []int32)) verdict {
	var sum float64
	for _, job := range w.free {
		sum += guide[job]
	}
	clear(w.weights)
	w.total, w.holding = 0, 0
	if sum > 0 {
		scale := (knapsack.MaxTotal - float64(len(w.free)) - 1) / sum
		for _, job := range w.free {
			w.weights[job] = int32(guide[job]*scale + 0.5)
			w.total += int64(w.weights[job])
		}
	}
	w.work += int64(4 * len(w.free))
	for i := range w.classes {
		view := &w.classes[i]
		var ok bool
		if view.holds, ok = w.knapsack.Solve(&view.problem, w.weights, want); !ok {
			return unbounded
		}
		if view.holds == knapsack.None {
			w.holding = 0
			return outweighed
		}
		w.holding += int64(view.holds) * int64(len(w.node.classes[i].machines))
		for set := 0; set < w.knapsack.Sets() && view.row >= 0; set++ {
			w.rows = w.knapsack.Set(set, w.rows[:0])
			found(i, w.rows)
		}
		if !w.spend() {
			return stopped
		}
	}
	if w.total > w.holding {
		return outweighed
	}
	return undecided
}

// lastRatio is the weight of the jobs over what the machines can hold. Above 1 it refutes the node.
func (w *worker) lastRatio() float64 { return float64(w.total) / float64(max(w.holding, 1)) }
