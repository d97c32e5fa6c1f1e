package bounding

import (
	"cmp"
	"math/bits"
	"slices"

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

// addPenalties rounds the triples' part of the guide, and takes it from the total.
func (b *Bounder) addPenalties(guide []float64, scale float64) {
	for i, term := range b.terms[len(b.Free):] {
		if penalty := int32(-guide[term] * scale); penalty > 0 {
			b.penalised = append(b.penalised, knapsack.Triple{Jobs: b.triples[i].Jobs, Penalty: penalty})
			b.weights[term], b.total = -penalty, b.total-int64(penalty)
		}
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
	rows   [3]int32
	excess float64
}

// violated returns the triples whose columns with two or more of their jobs add up to more than 1, the worst first.
func (b *Bounder) violated() []violation {
	const least = 0.03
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
	slices.SortStableFunc(found, func(x, y violation) int { return cmp.Compare(y.excess, x.excess) })
	return found
}

// cut returns the current node with its triples that have a penalty and some that are violated, or nil if none is.
func (b *Bounder) cut() *subproblem.Node {
	const (
		slight   = 1e-4 // a penalty, in mean weights
		mostUses = 3    // of a job in the new triples, so that they spread along the line
		mostNew  = 0.4  // for each job
	)
	old, jobs := b.Node, b.Model.Jobs
	n := old.Narrowed()
	n.Triples, n.Weights = nil, slices.Clone(old.Weights[:jobs])
	for _, term := range b.terms[len(b.Free):] {
		if -old.Weights[term] > slight/float64(len(b.Free)) {
			n.Triples, n.Weights = append(n.Triples, old.Triples[int(term)-jobs]), append(n.Weights, old.Weights[term])
		}
	}
	kept, uses := len(n.Triples), make([]int, len(b.Free))
	for _, v := range b.violated() {
		triple := [3]int32{b.Free[v.rows[0]], b.Free[v.rows[1]], b.Free[v.rows[2]]}
		if max(uses[v.rows[0]], uses[v.rows[1]], uses[v.rows[2]]) >= mostUses || slices.Contains(n.Triples, triple) {
			continue
		}
		for _, row := range v.rows {
			uses[row]++
		}
		if n.Triples, n.Weights = append(n.Triples, triple), append(n.Weights, 0); float64(len(n.Triples)-kept) >= mostNew*float64(len(b.Free)) {
			break
		}
	}
	if len(n.Triples) == kept {
		return nil
	}
	return n
}
