package bounding

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/milp/internal/knapsack"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

// enterTriples finds the node's triples whose jobs are all free.
func (b *Bounder) enterTriples() {
	b.terms, b.triples = append(b.terms[:0], b.Free...), b.triples[:0]
	for i, jobs := range b.Node.Triples {
		if b.Row[jobs[0]] >= 0 && b.Row[jobs[1]] >= 0 && b.Row[jobs[2]] >= 0 {
			b.terms, b.triples = append(b.terms, int32(b.Model.Jobs+i)), append(b.triples, knapsack.Triple{Jobs: jobs})
		}
	}
	if len(b.triples) > 0 {
		b.paid.Reset(b.Model.Jobs, b.triples)
	}
}

// setPenalties takes the penalties from the last weights.
func (b *Bounder) setPenalties() {
	b.penalised = b.penalised[:0]
	for i, t := range b.triples {
		if t.Penalty = -b.weights[b.terms[len(b.Free)+i]]; t.Penalty > 0 {
			b.penalised = append(b.penalised, t)
		}
	}
	if len(b.triples) > 0 {
		b.penalties.Reset(b.Model.Jobs, b.penalised)
	}
}

// solvePenalised solves the knapsack of a class. That search has no bound on its time, so it may be given up.
func (b *Bounder) solvePenalised(view *ClassView, want int) (holds int32, ok bool) {
	const longest = 200e6
	start := b.Meter.Total()
	b.knapsack.Going = func() bool { return b.Spend() && b.Meter.Total()-start < longest }
	return b.knapsack.SolvePenalised(&view.Problem, b.weights, &b.penalties, view.holds, want)
}

type violation struct {
	rows  [3]int32
	score float64
}

// violated returns the triples of which the fractional solution has two jobs together more than once, the worst first.
func (b *Bounder) violated() []violation {
	least := 0.03
	free, words := len(b.Free), (len(b.Solution)+63)/64
	together, having := make([]float64, free*free), make([]uint64, free*words)
	for i, u := range b.Solution {
		for _, job := range u.Jobs {
			if row := int(b.Row[job]); row >= 0 {
				having[row*words+i>>6] |= 1 << (i & 63)
				for _, other := range u.Jobs {
					if b.Row[other] >= 0 {
						together[row*free+int(b.Row[other])] += u.Value
					}
				}
			}
		}
	}
	var found []violation
	var near []int
	for x := range free {
		near = near[:0]
		for y := x + 1; y < free; y++ {
			if together[x*free+y] > least {
				near = append(near, y)
			}
		}
		for k, y := range near {
			for _, z := range near[:k] {
				excess := together[x*free+y] + together[x*free+z] + together[y*free+z] - 1
				for w := 0; w < words && excess > least; w++ {
					for all := having[x*words+w] & having[y*words+w] & having[z*words+w]; all != 0; all &= all - 1 {
						excess -= 2 * b.Solution[w<<6+bits.TrailingZeros64(all)].Value
					}
				}
				if excess > least {
					found = append(found, violation{[3]int32{int32(x), int32(z), int32(y)}, excess})
				}
			}
		}
		b.Work += int64(2*free + 5*len(near)*len(near))
	}
	slices.SortStableFunc(found, func(x, y violation) int { return cmp.Compare(y.score, x.score) })
	return found
}

// cut returns the current node with its triples that have a penalty and some that are violated, or nil if none is.
func (b *Bounder) cut() *subproblem.Node {
	old, jobs := b.Node, b.Model.Jobs
	n := old.Narrowed()
	n.Triples, n.Weights = nil, slices.Clone(old.Weights[:jobs])
	for _, term := range b.terms[len(b.Free):] {
		if -old.Weights[term] > 1e-4/float64(len(b.Free)) {
			n.Triples, n.Weights = append(n.Triples, old.Triples[int(term)-jobs]), append(n.Weights, old.Weights[term])
		}
	}
	kept, uses := len(n.Triples), make([]int, len(b.Free))
	for _, v := range b.violated() {
		triple := [3]int32{b.Free[v.rows[0]], b.Free[v.rows[1]], b.Free[v.rows[2]]}
		if max(uses[v.rows[0]], uses[v.rows[1]], uses[v.rows[2]]) >= 3 || slices.Contains(n.Triples, triple) {
			continue
		}
		for _, row := range v.rows {
			uses[row]++
		}
		if n.Triples, n.Weights = append(n.Triples, triple), append(n.Weights, 0); float64(len(n.Triples)-kept) >= 0.4*float64(len(b.Free)) {
			break
		}
	}
	if len(n.Triples) == kept {
		return nil
	}
	return n
}

// Settle tries to refute a root without any split, or to pass one of its schedules to found. Rounds of
// triples lower the slack, and alternate with searches set by set that get ever more work. Afterwards
// the current node has the triples, for a later root to start from.
func (b *Bounder) Settle(root *subproblem.Node, found func(robsched.Schedule)) Verdict {
	if !b.Enter(root) {
		return Overloaded
	}
	if !b.checkable() {
		return Unbounded
	}
	v, fits := b.Bound(triplesAccuracy), false
	free, most := float64(len(b.Free)), min(4*b.searchWork(), mostSearchWork)
	for work := 40 * free * free * free; v == Undecided && !fits && work < most; {
		var stalled bool
		v, stalled = b.tighten(work)
		if work = min(4*work, most); stalled {
			work = most
		}
		if v == Undecided {
			v, fits, _ = b.exhaust(work, found)
		}
	}
	return v
}

const triplesAccuracy = 0.03

// tighten bounds the current node with ever more triples, for about so much work or until they gain little.
func (b *Bounder) tighten(work float64) (v Verdict, stalled bool) {
	const leastGain = 0.02 // of the slack
	for start := b.Meter.Total(); float64(b.Meter.Total()-start) < work; {
		before, n := 1-b.Stretch, b.cut()
		if n == nil {
			return Undecided, true
		}
		b.Enter(n)
		v = b.Bound(triplesAccuracy)
		switch {
		case v != Undecided:
			return v, false
		case b.outdated():
			return Stopped, false
		case b.Stretch-(1-before) < float64(leastGain*before):
			return Undecided, true
		}
	}
	return Undecided, false
}
