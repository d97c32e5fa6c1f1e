// Package compact is the MILP that dualises the adversary's choice.
//
// With x[j,i] = 1 for job j on machine i, a threshold t[i] for each machine and
// an excess e[j,i] for each pair, it minimises span subject to
//
//	job:   sum over i of x[j,i] = 1
//	load:  sum over j of (nominal*x[j,i] + e[j,i]) + gamma*t[i] <= span
//	risk:  deviation*x[j,i] <= t[i] + e[j,i]
//
// A machine's ready time is added to its load. If that time may be past the
// optimum, it is multiplied by u[i], which is 1 where the machine is used:
//
//	use:   x[j,i] <= u[i]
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
	ready float64
	// late is set if the ready time is past the lower bound, and so counts only if the machine is used.
	late bool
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
		if from := ready(p, k); len(m.types[k].jobs) > 0 {
			m.types[k].ready, m.types[k].late = m.ticks(from)(1), from.Cmp(lower) > 0
		}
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
