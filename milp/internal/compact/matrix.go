package compact

import "iter"

// id names a row or a column. The job and the machine count only where the kind has them.
type id struct {
	kind         kind
	job, machine int
}

type kind int

const (
	spanColumn kind = iota
	assignColumn
	usedColumn
	thresholdColumn
	excessColumn
	jobRow
	loadRow
	riskRow
	useRow
)

// cell is a coefficient, with the row or column that it crosses.
type cell struct {
	id
	value float64
}

// rightSide is what a job row equals, and what any other row is at most.
func (m *model) rightSide(row id) float64 {
	switch t := &m.types[m.p.TypeOf[row.machine]]; {
	case row.kind == jobRow:
		return 1
	case row.kind == loadRow && !t.late && t.ready > 0:
		return -t.ready
	}
	return 0
}

// rows yields the constraints.
func (m *model) rows() iter.Seq[id] {
	return func(yield func(id) bool) {
		for job := range m.p.Jobs {
			if !yield(id{kind: jobRow, job: job}) {
				return
			}
		}
		for on := range m.machines() {
			if !yield(id{kind: loadRow, machine: on.index}) {
				return
			}
			for _, job := range on.open {
				if on.deviation[job] > 0 && !yield(id{riskRow, int(job), on.index}) || on.late && !yield(id{useRow, int(job), on.index}) {
					return
				}
			}
		}
	}
}

// columns yields the variables: span, the binary ones, then the continuous ones.
func (m *model) columns() iter.Seq[id] {
	return func(yield func(id) bool) {
		if !yield(id{kind: spanColumn}) {
			return
		}
		for on := range m.machines() {
			for _, job := range on.open {
				if !yield(id{assignColumn, int(job), on.index}) {
					return
				}
			}
			if on.late && !yield(id{kind: usedColumn, machine: on.index}) {
				return
			}
		}
		for on := range m.machines() {
			if on.risky > 0 && !yield(id{kind: thresholdColumn, machine: on.index}) {
				return
			}
			for _, job := range on.open {
				if on.deviation[job] > 0 && !yield(id{excessColumn, int(job), on.index}) {
					return
				}
			}
		}
	}
}

// cells appends the nonzero coefficients of a row or a column to list.
func (m *model) cells(list []cell, of id) []cell {
	t := &m.types[m.p.TypeOf[of.machine]]
	open := t.jobs[min(m.position[of.machine], len(t.jobs)):]
	add := func(k kind, job, machine int, value float64) {
		if value != 0 {
			list = append(list, cell{id{k, job, machine}, value})
		}
	}
	switch of.kind {
	case spanColumn:
		for on := range m.machines() {
			add(loadRow, 0, on.index, -1)
		}
	case assignColumn:
		add(jobRow, of.job, 0, 1)
		add(loadRow, 0, of.machine, t.nominal[of.job])
		add(riskRow, of.job, of.machine, t.deviation[of.job])
		if t.late {
			add(useRow, of.job, of.machine, 1)
		}
	case usedColumn:
		add(loadRow, 0, of.machine, t.ready)
		for _, job := range open {
			add(useRow, int(job), of.machine, -1)
		}
	case useRow:
		add(assignColumn, of.job, of.machine, 1)
		add(usedColumn, 0, of.machine, -1)
	case thresholdColumn:
		add(loadRow, 0, of.machine, float64(m.p.Gamma))
		for _, job := range open {
			if t.deviation[job] > 0 {
				add(riskRow, int(job), of.machine, -1)
			}
		}
	case excessColumn:
		add(loadRow, 0, of.machine, 1)
		add(riskRow, of.job, of.machine, -1)
	case jobRow:
		for on := range m.machines() {
			if int(on.rank[of.job]) >= m.position[on.index] {
				add(assignColumn, of.job, on.index, 1)
			}
		}
	case loadRow:
		for _, job := range open {
			add(assignColumn, int(job), of.machine, t.nominal[job])
			if t.deviation[job] > 0 {
				add(excessColumn, int(job), of.machine, 1)
			}
		}
		if t.risky > 0 {
			add(thresholdColumn, 0, of.machine, float64(m.p.Gamma))
		}
		if t.late {
			add(usedColumn, 0, of.machine, t.ready)
		}
		add(spanColumn, 0, 0, -1)
	case riskRow:
		add(assignColumn, of.job, of.machine, t.deviation[of.job])
		add(thresholdColumn, 0, of.machine, -1)
		add(excessColumn, of.job, of.machine, -1)
	}
	return list
}
