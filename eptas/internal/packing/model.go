package packing

import (
	"context"

	"github.com/robsched/robsched/internal/intlp"
)

// model is the configuration ILP of a layout.
type model struct {
	problem *Problem
	layout  *layout
	system  intlp.System
	// variables has one entry a class.
	variables []classVariables
}

type classVariables struct {
	machines int
	// firstArc is the flow on the first arc. The others follow in order.
	firstArc int
	// jobs is the number of jobs of each kind that go to the class, or -1.
	jobs []int
}

func newModel(ctx context.Context, p *Problem, l *layout) (*model, error) {
	m := &model{problem: p, layout: l}
	demands := make([]intlp.Row, len(l.kinds))
	for kind, jobs := range l.kinds {
		demands[kind] = m.system.Demand(int64(len(jobs)))
	}
	pools, classes := make([]intlp.Row, len(p.Pools)), make([]int, len(p.Pools))
	for pool, machines := range p.Pools {
		pools[pool] = m.system.Limit(int64(len(machines)), 1)
	}
	for _, class := range p.Classes {
		classes[class.Pool]++
	}
	for k, class := range p.Classes {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		l.classes[k].compress()
		// A class that has a pool to itself can round its machines up for free.
		// Using few machines leaves a dive room for its mistakes.
		machines := intlp.Variable{Upper: int64(len(p.Pools[class.Pool])), Whole: classes[class.Pool] > 1, Priority: 2, Cost: 1}
		m.addClass(&l.classes[k], machines, pools[class.Pool], demands)
	}
	return m, nil
}

func (m *model) addClass(c *classLayout, machines intlp.Variable, pool intlp.Row, demands []intlp.Row) {
	s, volume := &m.system, c.capacity+c.margin
	var (
		// The slots and the small jobs fit the volume of the machines.
		rounded = s.Limit(0, volume)
		// So do the jobs at their own sizes. The proof does not need this row,
		// but it gives a coarse model nearly the bound of a fine one. As written, it stays empty.
		exact = s.Limit(0, volume)
		// Even a job of size 0 needs a machine.
		present = s.Limit(0, 1)
		// A slot holds one job.
		slots = limits(s, len(c.slots()))
		// The slots in use lie on the paths.
		paths = limits(s, len(c.slots()))
		// No more machines leave a node than reach it.
		nodes = limits(s, len(c.loads))
	)
	v := classVariables{jobs: make([]int, len(demands))}
	var smallJobs int64
	for kind, size := range c.least {
		if size < 0 {
			v.jobs[kind] = -1
			continue
		}
		jobs := intlp.Variable{Upper: int64(len(m.layout.kinds[kind]))}
		placed, ownSize := intlp.Entry{Row: demands[kind], Value: 1}, intlp.Entry{Row: exact, Value: size}
		if m.problem.AsWritten {
			ownSize.Value = 0
		}
		if slot := c.slotOf(kind); slot >= 0 {
			v.jobs[kind] = s.Add(jobs, placed, ownSize, intlp.Entry{Row: slots[slot], Value: 1})
			continue
		}
		smallJobs += jobs.Upper
		v.jobs[kind] = s.Add(jobs, placed, ownSize, intlp.Entry{Row: rounded, Value: size}, intlp.Entry{Row: present, Value: 1})
	}
	// The number of slots of each size is implied, but good to branch on.
	for slot, it := range c.items {
		s.Add(intlp.Variable{Upper: int64(it.copies), Whole: true, Priority: 1},
			intlp.Entry{Row: slots[slot], Value: -1}, intlp.Entry{Row: paths[slot], Value: 1})
	}
	v.machines = s.Add(machines, intlp.Entry{Row: pool, Value: 1}, intlp.Entry{Row: nodes[0], Value: -1},
		intlp.Entry{Row: rounded, Value: -volume}, intlp.Entry{Row: exact, Value: -volume},
		intlp.Entry{Row: present, Value: -smallJobs})
	v.firstArc = v.machines + 1
	flow := intlp.Variable{Upper: machines.Upper, Whole: true}
	for _, a := range c.arcs {
		s.Add(flow, intlp.Entry{Row: nodes[a.from], Value: 1}, intlp.Entry{Row: nodes[a.to], Value: -1},
			intlp.Entry{Row: paths[a.slot], Value: -1}, intlp.Entry{Row: rounded, Value: c.slots()[a.slot].rounded})
	}
	m.variables = append(m.variables, v)
}

func limits(s *intlp.System, count int) []intlp.Row {
	rows := make([]intlp.Row, count)
	for i := range rows {
		rows[i] = s.Limit(0, 1)
	}
	return rows
}
