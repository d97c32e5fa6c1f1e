package bounding

import (
	"slices"

	"github.com/robsched/robsched/milp/internal/knapsack"
	"github.com/robsched/robsched/milp/internal/reuse"
)

// twins gives equal free jobs one weight and one item of a smoothed knapsack, which a set may repeat.
// A coarse model has few distinct jobs, however many there are.
type twins struct {
	// rows and counts are the bounder's own where jobs are not grouped.
	rows   []int32   // by job
	counts []float64 // by row

	all      []knapsack.Item // nil where they are not
	starts   []int           // by row, of its run in all
	turns    []int           // by row, the jobs dealt so far
	ownRows  []int32
	distinct knapsack.Problem
}

// leastTwinJobs is the number of free jobs from which equal ones are grouped. With fewer, a
// pass is quick anyway, and a set that repeats a rare job would mislead the weights.
const leastTwinJobs = 2000

// group makes a row of each run of equal items, and reports whether that pays. The problem has all the free jobs.
func (t *twins) group(p *knapsack.Problem, jobs int) bool {
	if len(p.Items) < leastTwinJobs {
		return false
	}
	items, starts := t.distinct.Items[:0], t.starts[:0]
	for i, item := range p.Items {
		if i == 0 || item.Nominal != p.Items[i-1].Nominal || item.Deviation != p.Items[i-1].Deviation {
			items, starts = append(items, item), append(starts, i)
		}
	}
	starts = append(starts, len(p.Items))
	t.distinct, t.starts = knapsack.Problem{Items: items, Capacity: p.Capacity, Gamma: p.Gamma, Late: -1}, starts
	if 2*len(items) > len(p.Items) {
		return false
	}
	t.ownRows, t.turns = reuse.Grown(t.ownRows, jobs), make([]int, len(items))
	t.all, t.rows, t.counts = p.Items, t.ownRows, make([]float64, len(items))
	for row := range int32(len(items)) {
		t.counts[row] = float64(len(t.run(row)))
		for _, item := range t.run(row) {
			t.rows[item.Job] = row
		}
	}
	return true
}

func (t *twins) run(row int32) []knapsack.Item { return t.all[t.starts[row]:t.starts[row+1]] }

// mobility is how far a row's weight should move for the same slope, against that of a single job.
// A machine can hold many of a short job, so its weight is stiffer still.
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
