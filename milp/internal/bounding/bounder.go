// Package bounding tries to refute one node with the configuration LP.
//
// Give each job a dual. A machine earns the duals of its jobs, and an integer knapsack finds the most
// that it can earn. If all machines together earn less than the duals total, no schedule fits: that is a
// Farkas proof. Floating point only chooses the duals. Where it finds none that refute the
// node, it leaves a fractional solution to branch on or to round.
//
// Each type builds on the one before it:
//
//   - [View] derives a node's rows and knapsacks, and holds its fractional solution.
//   - [Pricer] tests duals in integers.
//   - [Bounder] chooses them, by the simplex method (master.go), L-BFGS (smoothed.go, listed.go) or subgradients (subgradient.go).
//   - [Enumerator] adds subset-row cuts and column enumeration.
package bounding

import (
	"slices"

	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

// Techniques can each be left out, to measure them.
type Techniques struct{ ListedColumns bool }

// Bounder solves the LP of one node after another, and owns the memory for it.
type Bounder struct {
	*Pricer
	Techniques
	master   master
	smoother smoother
	lister   lister
}

// NewBounder returns a bounder that reports its work to the meter. Set Model
// and Capacities before entering a node.
func NewBounder(meter *workshare.Meter) *Bounder {
	p := &Pricer{View: &View{Meter: meter}}
	b := &Bounder{Pricer: p, master: master{Pricer: p}, smoother: smoother{Pricer: p}, lister: lister{Pricer: p}}
	p.counters = []*int64{&p.Work, &p.knapsack.Work, &b.master.lp.Work}
	return b
}

// Verdict is what is known of a node.
type Verdict int

// The verdicts.
const (
	Undecided   Verdict = iota
	Overloaded          // by the jobs that are pinned or have no machine
	FarkasProof         // the last duals refute it
	Enumerated          // the columns of small reduced cost make no schedule
	Stopped             // the run is over, or the node is outdated
	TooLarge            // the node, or one of its knapsacks, needs too much memory
)

// Refuted reports whether the node holds no schedule.
func (v Verdict) Refuted() bool { return v == Overloaded || v == FarkasProof || v == Enumerated }

// How closely the objective is computed, as a part of its distance from 1. Branches
// and dives are judged by it; the root only needs to know its side.
const (
	NodeAccuracy = 0.1
	DiveAccuracy = 0.2
	RootAccuracy = 0.5
	// ListingAccuracy is finer, as the columns to enumerate multiply with a high power of the slack.
	ListingAccuracy = 0.02
)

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
		b.Solution, b.Objective = append(b.Solution[:0], r.Solution...), r.Objective
		return Undecided
	}
	b.Solution, b.Objective = b.Solution[:0], 0
	if len(b.Free) == 0 {
		return Undecided
	}
	v := b.Bound(accuracy)
	if v == Undecided {
		n.Solved = &subproblem.Relaxation{Capacities: b.Capacities, Solution: slices.Clone(b.Solution), Objective: b.Objective}
	}
	return v
}

// MaxPairs limits the classes times the jobs of a node, unless the classes share smoothed knapsacks. A worker needs 24 bytes for each.
const MaxPairs = 1 << 23

// Bound tries to refute the current node, which has a free job.
func (b *Bounder) Bound(accuracy float64) Verdict {
	if b.smoother.suits() {
		return b.smoother.bound(accuracy)
	}
	if len(b.Classes)*len(b.Free) > MaxPairs {
		return TooLarge
	}
	if b.ListedColumns && b.lister.suits() {
		if v := b.lister.bound(); v != Undecided {
			return v
		}
	}
	if b.master.suits() {
		return b.master.bound(accuracy)
	}
	return b.ascend()
}

// SmoothedCells returns the size of the current node's smoothed knapsacks. ok is false unless those are plain and few.
func (b *Bounder) SmoothedCells() (cells int, ok bool) { return b.smoother.plan() }
