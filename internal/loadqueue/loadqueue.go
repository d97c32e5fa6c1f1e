// Package loadqueue keeps machines in order of load, for greedy placement.
package loadqueue

import "container/heap"

// Queue has the machine of least load on top, and the lowest index among
// equals. The zero value is empty.
type Queue struct{ machines byLoad }

// Add puts a machine in the queue.
func (q *Queue) Add(machine int, load int64) { heap.Push(&q.machines, entry{machine, load}) }

// Len returns the number of machines.
func (q *Queue) Len() int { return len(q.machines) }

// Top returns the lightest machine and its load.
func (q *Queue) Top() (machine int, load int64) { return q.machines[0].machine, q.machines[0].load }

// Load adds to the load of the lightest machine.
func (q *Queue) Load(added int64) {
	q.machines[0].load += added
	heap.Fix(&q.machines, 0)
}

// Drop removes the lightest machine.
func (q *Queue) Drop() { heap.Pop(&q.machines) }

type entry struct {
	machine int
	load    int64
}

type byLoad []entry

func (h *byLoad) Len() int      { return len(*h) }
func (h *byLoad) Swap(i, j int) { (*h)[i], (*h)[j] = (*h)[j], (*h)[i] }

func (h *byLoad) Less(i, j int) bool {
	a, b := (*h)[i], (*h)[j]
	return a.load < b.load || a.load == b.load && a.machine < b.machine
}

func (h *byLoad) Push(x any) {
	if e, ok := x.(entry); ok {
		*h = append(*h, e)
	}
}

func (h *byLoad) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
