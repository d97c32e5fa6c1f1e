// Package compact is the MILP that dualises the adversary's choice.
//
// With x[j,i] = 1 for job j on machine i, a threshold t[i] for each machine and
// an excess e[j,i] for each pair, it minimises span subject to
//
//	job:   sum over i of x[j,i] = 1
//	load:  sum over j of (nominal*x[j,i] + e[j,i]) + gamma*t[i] <= span
//	risk:  deviation*x[j,i] <= t[i] + e[j,i]
//
// All times are in ticks, one unit for all machines. A machine on which every
// job overruns, or none does, needs no t and e. Equal machines are ordered by
// their longest job, so the k-th longest job may only use the first k of them.
package compact

import (
	"cmp"
	"iter"
	"math/big"
	"slices"

	"github.com/robsched/robsched/internal/problem"
)

type model struct {
	p *problem.Problem
	// tick is the time that a coefficient of 1 stands for.
	tick *big.Rat
	// whole means that all coefficients are whole numbers, and so is span.
	whole bool
	// lower and upper bound span.
	lower, upper float64
	types        []machineType
	// position counts, for each machine, the earlier machines of its type.
	position []int
}

type machineType struct {
	// jobs lists the jobs that fit, longest first.
	jobs []int32
	// rank is each job's place in jobs, or -1.
	rank               []int32
	nominal, deviation []float64
	// risky counts the jobs with a deviation. It is 0 or above gamma.
	risky int
}

// newModel states p for makespans from lower to limit. Each time, counted in
// ticks, is rounded down if whole is set, else to the nearest float64.
func newModel(p *problem.Problem, tick *big.Rat, whole bool, lower, limit *big.Rat) *model {
	m := &model{p: p, tick: tick, whole: whole, position: make([]int, p.Machines)}
	m.upper = m.ticks(limit)(1)
	if whole {
		m.lower = m.ticks(lower)(1)
	} else {
		m.upper *= 2 // clear of any rounding
	}
	for k, t := range p.Types {
		for position, machine := range t.Machines {
			m.position[machine] = position
		}
		m.types = append(m.types, m.newType(t, capacity(p, k, limit), m.ticks(rate(p, k))))
	}
	return m
}

// ticks returns the conversion of loads whose unit is the given time.
func (m *model) ticks(unit *big.Rat) func(load int64) float64 {
	factor, scratch := new(big.Rat).Quo(unit, m.tick), new(big.Int)
	if m.whole {
		return func(load int64) float64 {
			return float64(scratch.Quo(scratch.Mul(scratch.SetInt64(load), factor.Num()), factor.Denom()).Int64())
		}
	}
	return func(load int64) float64 {
		f, _ := new(big.Rat).SetFrac(scratch.Mul(scratch.SetInt64(load), factor.Num()), factor.Denom()).Float64()
		return f
	}
}

func (m *model) newType(source problem.Type, capacity int64, ticks func(int64) float64) machineType {
	n := m.p.Jobs
	t := machineType{rank: slices.Repeat([]int32{-1}, n), nominal: make([]float64, n), deviation: make([]float64, n)}
	alone := func(job int32) int64 { return source.Nominal[job] + source.Deviation[job] }
	for _, job := range source.Order {
		if alone(job) > capacity {
			continue
		}
		t.jobs = append(t.jobs, job)
		t.nominal[job], t.deviation[job] = ticks(source.Nominal[job]), ticks(source.Deviation[job])
		if t.deviation[job] > 0 {
			t.risky++
		}
	}
	if t.risky <= m.p.Gamma {
		// The parts stay rounded apart: a deviation below one tick is not
		// counted as risky, and may not overrun.
		t.risky = 0
		for _, job := range t.jobs {
			t.nominal[job], t.deviation[job] = t.nominal[job]+t.deviation[job], 0
		}
	}
	slices.SortStableFunc(t.jobs, func(a, b int32) int { return cmp.Compare(alone(b), alone(a)) })
	for rank, job := range t.jobs {
		t.rank[job] = int32(rank)
	}
	return t
}

// machine is the part of the model that belongs to one machine.
type machine struct {
	*machineType
	index int
	// open lists the jobs that have a variable here.
	open []int32
}

// machines yields the machines that any job may use.
func (m *model) machines() iter.Seq[machine] {
	return func(yield func(machine) bool) {
		for i, position := range m.position {
			t := &m.types[m.p.TypeOf[i]]
			if position < len(t.jobs) && !yield(machine{t, i, t.jobs[position:]}) {
				return
			}
		}
	}
}

// id names a row or a column. The job and the machine count only where the kind has them.
type id struct {
	kind         kind
	job, machine int
}

type kind int

const (
	spanColumn kind = iota
	assignColumn
	thresholdColumn
	excessColumn
	jobRow
	loadRow
	riskRow
)

// cell is a coefficient, with the row or column that it crosses.
type cell struct {
	id
	value float64
}

// rows yields the constraints. A job row equals 1, and the others are at most 0.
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
				if on.deviation[job] > 0 && !yield(id{riskRow, int(job), on.index}) {
					return
				}
			}
		}
	}
}

// columns yields the variables: span, the assignments, then the continuous ones.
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
		add(spanColumn, 0, 0, -1)
	case riskRow:
		add(assignColumn, of.job, of.machine, t.deviation[of.job])
		add(thresholdColumn, 0, of.machine, -1)
		add(excessColumn, of.job, of.machine, -1)
	}
	return list
}
