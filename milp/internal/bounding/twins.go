package bounding

import (
	"slices"

	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/milp/internal/knapsack"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

// twins gives equal free jobs one dual and one item of a smoothed knapsack, with their count.
// A coarse model has few distinct jobs, however many there are.
type twins struct {
	// rows and counts are the view's own where jobs are not grouped.
	rows   []int32   // by job
	counts []float64 // by row

	all      []knapsack.Item // nil where they are not
	starts   []int           // by row, of its run in all
	turns    []int           // by row, the jobs dealt so far
	distinct knapsack.Problem
	copies   []int32
}

// leastTwinJobs is the number of free jobs from which equal ones are grouped. With fewer, a pass is quick anyway.
const leastTwinJobs = 2000

// group makes a row of each kind of job, and reports whether that pays. The problem has the jobs with a row, in the order of the loads.
func (t *twins) group(p *knapsack.Problem, loads *subproblem.Loads, rows []int32) bool {
	if len(p.Items) < leastTwinJobs {
		return false
	}
	kinds := problem.OneKind(len(rows), func(job int32) bool { return rows[job] >= 0 })
	kinds.Divide(loads.Order, loads.Nominal, loads.Deviation)
	if 2*len(kinds.Counts) > len(p.Items) {
		return false
	}
	t.all, t.rows, t.counts, t.starts = p.Items, kinds.Of, nil, []int{0}
	t.distinct = knapsack.Problem{Items: t.distinct.Items[:0], Capacity: p.Capacity, Gamma: p.Gamma, Late: -1}
	for row, count := range kinds.Counts {
		t.distinct.Items = append(t.distinct.Items, p.Items[t.starts[row]])
		t.counts, t.starts = append(t.counts, float64(count)), append(t.starts, t.starts[row]+int(count))
	}
	t.copies = kinds.Counts
	t.turns = make([]int, len(t.counts))
	return true
}

func (t *twins) run(row int32) []knapsack.Item { return t.all[t.starts[row]:t.starts[row+1]] }

// mobility is how far a row's dual should move for the same slope, against that of a single job.
// A machine can hold many of a short job, so its dual is stiffer still.
func (t *twins) mobility(row int32, machines float64) float64 {
	if t.all == nil {
		return 1
	}
	length := float64(t.distinct.Items[row].Nominal+1) * float64(len(t.all)) / (float64(t.distinct.Capacity+1) * machines)
	length = min(max(length, 0.02), 2) // 1 is a machine's capacity for each of its jobs
	return length * length / t.counts[row]
}

// deal replaces each job of a set by the next of its equals in turn, so that the sets drawn
// seldom share a job. It leaves out those of which the set has more than there are.
func (t *twins) deal(set []int32) []int32 {
	if t.all == nil {
		return set
	}
	dealt := set[:0]
	for _, job := range set {
		row := t.rows[job]
		run := t.run(row)
		if twin := run[t.turns[row]%len(run)].Job; !slices.Contains(dealt, twin) {
			dealt = append(dealt, twin)
			t.turns[row]++
		}
	}
	return dealt
}
