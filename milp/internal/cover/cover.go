// Package cover searches a case set by set, under weights that nearly refute it.
//
// A set's loss is how much less it weighs than the heaviest that its machine can hold. The
// losses of a schedule add up to the slack: what all machines can hold beyond the jobs' weight.
// Where the slack is small, few sets lose so little, and few of those go together.
package cover

import (
	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/knapsack"
)

// Class is some machines that are alike.
type Class struct {
	Problem  *knapsack.Problem
	Holds    int32 // the weight of a heaviest set
	Machines int
}

// Case is what a search is about. A row is a job that has a choice of machines.
type Case struct {
	Classes []Class
	Rows    []int32 // by job
	Weights []int32 // by row
	Slack   int32
}

// set is a way to fill a machine. Its items are the rows of its jobs and, before those, its class,
// which is numbered after all rows.
type set struct {
	loss       int32
	start, end int32 // in Search.items
}

// Search owns the memory for one case after another.
type Search struct {
	Meter *workshare.Meter

	Case
	knapsack knapsack.Solver
	windows  []window
	part     knapsack.Problem
	items    []uint16
	sets     []set // those being listed, until the index takes them; then those that are fetched
	index
	scarcity
	before []int // by class, the machines of those before it
	chosen []set
	memo   memo
	trail  []uint16

	work, spent, limit int64
}

// going reports the work done, and whether the search may go on.
func (s *Search) going() bool {
	const batch = 100_000
	if work := s.work + s.knapsack.Work; work >= batch {
		s.spent, s.work, s.knapsack.Work = s.spent+work, 0, 0
		s.Meter.Spend(work)
	}
	return s.Meter.Running() && s.spent < s.limit
}

func (s *Search) machines() int { return s.before[len(s.Classes)] }

func (s *Search) itemsOf(c set) []uint16 { return s.items[c.start:c.end] }

// Schedule calls visit for each set of the schedule that was found.
func (s *Search) Schedule(visit func(class int, rows []uint16)) {
	for _, c := range s.chosen {
		items := s.itemsOf(c)
		visit(int(items[0])-len(s.Weights), items[1:])
	}
}
