package exact

import (
	"slices"
)

// jobSet is a bit set. Those in a node are shared and never changed.
type jobSet []uint64

func newJobSet(jobs int) jobSet { return make(jobSet, (jobs+63)/64) }

func (s jobSet) has(job int32) bool { return s[job>>6]>>(job&63)&1 != 0 }
func (s jobSet) add(job int32)      { s[job>>6] |= 1 << (job & 63) }

func (s jobSet) without(jobs ...int32) jobSet {
	if !slices.ContainsFunc(jobs, s.has) {
		return s
	}
	s = slices.Clone(s)
	for _, job := range jobs {
		s[job>>6] &^= 1 << (job & 63)
	}
	return s
}

// class is a set of machines that a node cannot tell apart.
type class struct {
	kind        int // the machine type
	machines    []int
	allowed     jobSet
	first, last int32 // the range of each machine's pivot
}

// column is a job set for one machine of a type, sorted by the type's order.
type column struct {
	kind  int
	jobs  []int32
	value float64 // in the solution that it comes from
}

// node is one case of the search. A job that only one machine allows is pinned to it.
type node struct {
	classes []class
	// placed gives the machine of each job that a heuristic has taken out of the
	// problem together with that machine, and -1 for the others. It may be nil.
	placed []int32
	// weights and columns come from a similar node and start this one warm.
	weights []float64
	columns []column
	step    float64 // of the last subgradient ascent
	depth   int
	// solved is set once the node has been bounded and not refuted.
	solved *relaxation
	origin *origin
	loose  bool // the root's LP had room to spare; see looseStretch
}

// relaxation is a node's fractional solution for some capacities.
type relaxation struct {
	capacities []int64
	solution   []usage
	stretch    float64
}

// rootNode allows each job wherever it fits alone, and starts warm from another root.
func rootNode(m *model, capacities []int64, warm *node) *node {
	n := &node{classes: make([]class, len(m.types)), weights: warm.weights, columns: warm.columns, step: warm.step}
	for k := range m.types {
		t := &m.types[k]
		allowed := newJobSet(m.jobs)
		for _, job := range t.order {
			if t.nominal[job]+t.deviation[job] <= capacities[k] {
				allowed.add(job)
			}
		}
		n.classes[k] = class{kind: k, machines: t.machines, allowed: allowed, last: noPivot}
	}
	return n
}

func (n *node) child() *node {
	c := *n
	c.classes = append(make([]class, 0, len(n.classes)+1), n.classes...)
	c.depth, c.solved, c.origin = c.depth+1, nil, nil
	return &c
}

// narrowed returns a copy for further bans, which stands for the same case.
func (n *node) narrowed() *node {
	c := n.child()
	c.depth, c.origin = n.depth, n.origin
	return c
}

// with returns the case that the job runs on the first machine of a class.
func (n *node) with(index int, job int32) *node {
	c := n.child()
	chosen := c.classes[index]
	if len(chosen.machines) > 1 {
		rest := chosen
		chosen.machines, rest.machines = chosen.machines[:1], chosen.machines[1:]
		c.classes = append(c.classes, rest)
	}
	for i := range c.classes {
		if i != index {
			c.classes[i].allowed = c.classes[i].allowed.without(job)
		}
	}
	c.classes[index] = chosen
	return c
}

// without returns the case that the job runs on no machine of a class.
func (n *node) without(index int, job int32) *node {
	c := n.child()
	c.classes[index].allowed = c.classes[index].allowed.without(job)
	return c
}

// withPivots returns one case of a split on the pivots of a chain of classes,
// whose machines count as sorted by pivot. The early case has the first count
// pivots at rank or before; the late case has all from the count-th on after it.
func (n *node) withPivots(chain []int, count int, rank int32, early bool) *node {
	c := n.child()
	c.classes = c.classes[:0]
	for i, old := range n.classes {
		if !slices.Contains(chain, i) {
			c.classes = append(c.classes, old)
		}
	}
	position, start := 0, len(c.classes)
	for _, i := range chain {
		for _, machine := range n.classes[i].machines {
			one := n.classes[i]
			if position++; early && position <= count {
				one.last = min(one.last, rank)
			} else if !early && position >= count {
				one.first = max(one.first, rank+1)
			}
			if at := len(c.classes) - 1; at >= start && c.classes[at].first == one.first && c.classes[at].last == one.last {
				c.classes[at].machines = append(c.classes[at].machines, machine)
				continue
			}
			one.machines = []int{machine}
			c.classes = append(c.classes, one)
		}
	}
	return c
}

// place takes the jobs and one machine of a class out of the problem. The node
// must be a fresh child that owns its placed slice; a class left without
// machines stays until dropEmpty.
func (n *node) place(index int, jobs []int32) {
	c := &n.classes[index]
	for _, job := range jobs {
		if n.placed[job] < 0 {
			n.placed[job] = int32(c.machines[0])
		}
	}
	c.machines = c.machines[1:]
	for i := range n.classes {
		n.classes[i].allowed = n.classes[i].allowed.without(jobs...)
	}
}

func (n *node) dropEmpty() {
	n.classes = slices.DeleteFunc(n.classes, func(c class) bool { return len(c.machines) == 0 })
}

// placing returns a child that owns its placed slice.
func (n *node) placing(jobs int) *node {
	c := n.child()
	if c.placed = slices.Clone(n.placed); c.placed == nil {
		c.placed = slices.Repeat([]int32{-1}, jobs)
	}
	return c
}
