// Package bounding tries to refute one case. Floating point chooses weights
// for the jobs; only an integer test of those weights closes the case. Where
// that fails, it leaves a fractional solution to branch on or to round.
//
// Each way of choosing weights is a [method], in a file of its own.
package bounding

import (
	"math"
	"slices"

	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/configlp"
	"github.com/robsched/robsched/milp/internal/cover"
	"github.com/robsched/robsched/milp/internal/knapsack"
	"github.com/robsched/robsched/milp/internal/lbfgs"
	"github.com/robsched/robsched/milp/internal/subproblem"
	"github.com/robsched/robsched/verify"
)

// Bounder solves nodes, one at a time, and owns the memory for it.
type Bounder struct {
	Meter *workshare.Meter
	// Crew, if set, lets other workers take a part of a long search.
	Crew *cover.Crew
	// Outdated, if set, ends a long search by returning true.
	Outdated func() bool

	Model      *subproblem.Model
	Capacities []int64 // by type, in the model's units

	// The current node, as seen by Enter.
	Node    *subproblem.Node
	Homes   []int32 // for each job, how many machines allow it
	Free    []int32 // the jobs with a choice
	Row     []int32 // each free job's index in free, and -1 for the others
	Classes []ClassView
	pinned  subproblem.JobSet
	terms   []int32   // the indices of the weights that count: the free jobs, then the odd sets of those
	demands []float64 // by term, how often its weight counts in the total
	oddSets []knapsack.OddSet
	paid    knapsack.Penalties // for those odd sets

	// The last weighing.
	weights   []int32
	penalised []knapsack.OddSet  // those that have a penalty
	penalties knapsack.Penalties // for them
	total     int64              // of the weights, less the penalties
	Holding   int64              // of all machines

	// The node's fractional solution: the columns with a value, then the rest.
	Solution []subproblem.Usage
	Stretch  float64
	ratio    float64 // the best total/holding seen at this node

	knapsack     knapsack.Solver
	lp           configlp.LP
	cover        cover.Search
	trust        float64 // in that search: it falls each time that it gives up, until one ends
	tables       []table // of the smoothed knapsacks
	twins        twins   // in those
	draws        uint64  // seeds the sets drawn from those
	pull         float64 // of the spring that holds the weights near those that sets were listed for
	minimiser    lbfgs.Minimiser
	pool         []subproblem.Usage // by tag
	spare        []int32            // unused tags
	arena        []int32
	rows, column []int32
	Work         int64
}

// NewBounder returns a bounder that reports its work to the meter. Set Model
// and Capacities before entering a node.
func NewBounder(meter *workshare.Meter) *Bounder {
	return &Bounder{Meter: meter, cover: cover.Search{Meter: meter}, trust: 1}
}

// Spend reports the work done since the last call, and whether the run goes on.
func (b *Bounder) Spend() bool {
	work := b.Work + b.knapsack.Work + b.lp.Work
	b.Work, b.knapsack.Work, b.lp.Work = 0, 0, 0
	return b.Meter.Spend(work)
}

// keep copies jobs into memory that is handed out in blocks and never reused.
func (b *Bounder) keep(jobs []int32) []int32 {
	if len(jobs) > cap(b.arena)-len(b.arena) {
		b.arena = make([]int32, 0, max(len(jobs), 2048))
	}
	start := len(b.arena)
	b.arena = append(b.arena, jobs...)
	return b.arena[start:len(b.arena):len(b.arena)]
}

// Verdict is what is known of a node.
type Verdict int

// The verdicts.
const (
	Undecided  Verdict = iota
	Overloaded         // by the jobs that are pinned or have no machine
	Outweighed         // by the last weights
	Uncovered          // by the sets that lose little under them
	Stopped            // the run is over, or the node is outdated
	Unbounded          // no weights were tried, or a knapsack needs too much memory
)

// Refuted reports whether the node holds no schedule.
func (v Verdict) Refuted() bool { return v == Overloaded || v == Outweighed || v == Uncovered }

// weigh rounds the guide, which has a value for each job and odd set, to whole weights and
// finds what each machine can hold. That alone refutes a node. It passes up to
// want heavy sets of each class to found, which may be nil if want is 0.
func (b *Bounder) weigh(guide []float64, want int, found func(class int, jobs []int32)) Verdict {
	b.setWeights(guide)
	return b.hold(want, found)
}

// setWeights rounds the guide, and forgets what the machines hold.
func (b *Bounder) setWeights(guide []float64) {
	var sum float64
	for row, term := range b.terms {
		sum += float64(math.Abs(guide[term]) * b.demands[row])
	}
	clear(b.weights)
	b.total, b.Holding = 0, 0
	if b.penalised = b.penalised[:0]; sum > 0 {
		scale := (knapsack.MaxTotal - float64(len(b.Free)) - 1) / sum
		for _, job := range b.Free {
			b.weights[job] = int32(float64(guide[job]*scale) + 0.5)
			b.total += int64(b.weights[job])
		}
		b.addPenalties(guide, scale)
	}
	if len(b.oddSets) > 0 {
		b.penalties.Reset(b.Model.Jobs, b.penalised)
	}
	b.Work += int64(4 * len(b.Free))
	for i := range b.Classes {
		b.Classes[i].holds = knapsack.None
	}
}

// hold is the second half of weigh. Each class is known to hold as much as its view says.
func (b *Bounder) hold(want int, found func(class int, jobs []int32)) Verdict {
	for i := range b.Classes {
		view := &b.Classes[i]
		var ok bool
		if len(b.oddSets) > 0 {
			view.holds, ok = b.solvePenalised(i, want)
		} else {
			view.holds, ok = b.knapsack.Solve(b.Problem(i), b.weights, view.holds, want)
		}
		if !b.Spend() {
			return Stopped
		}
		if !ok {
			return Unbounded
		}
		if view.holds == knapsack.None {
			b.Holding = 0
			return Outweighed
		}
		b.Holding += int64(view.holds) * int64(len(b.Node.Classes[i].Machines))
		for set := 0; set < b.knapsack.Sets() && view.Row >= 0; set++ {
			b.rows = b.knapsack.Set(set, b.rows[:0])
			found(i, b.rows)
		}
	}
	if b.total > b.Holding {
		return Outweighed
	}
	return Undecided
}

// LastRatio is the weight of the jobs over what the machines can hold. Above 1 it refutes the node.
func (b *Bounder) LastRatio() float64 { return float64(b.total) / float64(max(b.Holding, 1)) }

// Relax makes n the current node and bounds it, unless that has been done.
func (b *Bounder) Relax(n *subproblem.Node, accuracy float64) Verdict {
	if !b.Enter(n) {
		return Overloaded
	}
	return b.RelaxCurrent(accuracy)
}

// RelaxCurrent is like Relax for the node already entered.
func (b *Bounder) RelaxCurrent(accuracy float64) Verdict {
	n := b.Node
	if r := n.Solved; r != nil && slices.Equal(r.Capacities, b.Capacities) {
		b.Solution, b.Stretch = append(b.Solution[:0], r.Solution...), r.Stretch
		return Undecided
	}
	if b.Solution, b.Stretch = b.Solution[:0], 0; len(b.Free) == 0 {
		return Undecided
	}
	v := b.Bound(accuracy)
	if v == Undecided {
		n.Solved = &subproblem.Relaxation{Capacities: b.Capacities, Solution: slices.Clone(b.Solution), Stretch: b.Stretch}
	}
	return v
}

// How closely a stretch is computed, as a part of its distance from 1. Splits
// and dives are judged by it; the root only needs to know its side.
const (
	NodeAccuracy = 0.1
	DiveAccuracy = 0.2
	RootAccuracy = 0.5
	// ListingAccuracy is finer, as the sets to list multiply with a high power of the slack.
	ListingAccuracy = 0.02
)

// ClosingStep returns the step that states the last verdict.
func (b *Bounder) ClosingStep(v Verdict) verify.Step {
	switch {
	case v == Overloaded:
		return verify.Step{Rule: "overload"}
	case v == Uncovered || len(b.penalised) > 0:
		return b.coverStep(v == Uncovered)
	default:
		return verify.Step{Rule: "weights", Weights: b.WholeWeights()}
	}
}

// WholeWeights returns a copy of the last weights, for a certificate.
func (b *Bounder) WholeWeights() []int64 {
	weights := make([]int64, b.Model.Jobs)
	for job := range weights {
		weights[job] = int64(b.weights[job])
	}
	return weights
}
