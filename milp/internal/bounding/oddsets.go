package bounding

import (
	"slices"

	"github.com/robsched/robsched/milp/internal/knapsack"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

// enterOddSets finds the node's odd sets whose jobs are all free.
func (b *Bounder) enterOddSets() {
	b.terms, b.demands, b.oddSets = append(b.terms[:0], b.Free...), b.demands[:0], b.oddSets[:0]
	for range b.Free {
		b.demands = append(b.demands, 1)
	}
	for i, jobs := range b.Node.OddSets {
		if o := (knapsack.OddSet{Jobs: jobs}); !slices.ContainsFunc(jobs, func(job int32) bool { return b.Row[job] < 0 }) {
			b.terms, b.demands, b.oddSets = append(b.terms, int32(b.Model.Jobs+i)), append(b.demands, float64(o.Pairs())), append(b.oddSets, o)
		}
	}
	if len(b.oddSets) > 0 {
		b.paid.Reset(b.Model.Jobs, b.oddSets)
	}
}

// addPenalties rounds the odd sets' part of the guide, and takes it from the total.
func (b *Bounder) addPenalties(guide []float64, scale float64) {
	for i, term := range b.terms[len(b.Free):] {
		if o := (knapsack.OddSet{Jobs: b.oddSets[i].Jobs, Penalty: int32(-guide[term] * scale)}); o.Penalty > 0 {
			b.penalised = append(b.penalised, o)
			b.weights[term], b.total = -o.Penalty, b.total-int64(o.Penalty)*int64(o.Pairs())
		}
	}
}

func mapped(indices, to []int32) []int32 {
	values := make([]int32, len(indices))
	for i, index := range indices {
		values[i] = to[index]
	}
	return values
}

// solvePenalised solves the knapsack of a class. That search has no bound on its time, so it may be given up.
func (b *Bounder) solvePenalised(class, want int) (holds int32, ok bool) {
	const longest = 200e6
	start := b.Meter.Total()
	b.knapsack.Going = func() bool { return b.Spend() && b.Meter.Total()-start < longest }
	return b.knapsack.SolvePenalised(b.Problem(class), b.weights, &b.penalties, b.Classes[class].holds, want)
}

// cut returns the current node with its odd sets that have a penalty and some that are violated, or nil if none is.
func (b *Bounder) cut() *subproblem.Node {
	const (
		slight   = 1e-4 // a penalty, in mean weights
		mostUses = 3    // of a job in the new odd sets, so that they spread along the line
		mostNew  = 0.4  // for each job
	)
	old, jobs := b.Node, b.Model.Jobs
	n := old.Narrowed()
	n.OddSets, n.Weights = nil, slices.Clone(old.Weights[:jobs])
	for _, term := range b.terms[len(b.Free):] {
		if -old.Weights[term] > slight/float64(len(b.Free)) {
			n.OddSets, n.Weights = append(n.OddSets, old.OddSets[int(term)-jobs]), append(n.Weights, old.Weights[term])
		}
	}
	kept, uses := len(n.OddSets), make([]int, len(b.Free))
	for _, v := range b.violated() {
		jobs := mapped(v.rows, b.Free)
		if slices.ContainsFunc(v.rows, func(row int32) bool { return uses[row] >= mostUses }) || slices.ContainsFunc(n.OddSets, func(other []int32) bool { return slices.Equal(other, jobs) }) {
			continue
		}
		for _, row := range v.rows {
			uses[row]++
		}
		if n.OddSets, n.Weights = append(n.OddSets, jobs), append(n.Weights, 0); float64(len(n.OddSets)-kept) >= mostNew*float64(len(b.Free)) {
			break
		}
	}
	if len(n.OddSets) == kept {
		return nil
	}
	return n
}
