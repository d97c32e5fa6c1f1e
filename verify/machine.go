package verify

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"github.com/robsched/robsched"
)

// maxLoad limits a machine's total of all jobs, so that a few loads add up without overflow.
const maxLoad = 1e18

// table holds a machine's numbers in whole units. Those of a forbidden job are 0.
type table struct {
	capacity           int64
	gamma              int
	nominal, deviation []int64
	order              []int // jobs by falling deviation, then falling nominal load, then index
}

// machine is what a case knows of one machine. Equal values are interchangeable.
type machine struct {
	*table
	banned      string // one bit for each job
	first, last int    // the range of its pivot's place in order; len(order) stands for no pivot
}

func (m machine) permits(job int) bool { return m.banned[job/8]>>(job%8)&1 == 0 }

func (m *machine) ban(jobs ...int) {
	banned := []byte(m.banned)
	for _, job := range jobs {
		banned[job/8] |= 1 << (job % 8)
	}
	m.banned = string(banned)
}

// state is one case: the schedules that respect every machine's entry.
type state []machine

// initialState returns the case of all schedules with a makespan below a positive bound.
func initialState(in *robsched.Instance, bound robsched.Time, units []string) (state, error) {
	if len(units) != 1 && len(units) != in.Machines() {
		return nil, fmt.Errorf("it has %d units for %d machines", len(units), in.Machines())
	}
	type key struct {
		machineType int
		unit        string
	}
	built := map[key]machine{}
	all := make(state, in.Machines())
	for i := range all {
		k := key{in.Type(i), units[i%len(units)]}
		if _, known := built[k]; !known {
			unit, err := robsched.ParseTime(k.unit)
			if err != nil || unit.Sign() <= 0 {
				return nil, fmt.Errorf("its unit %.40q is not a positive number", k.unit)
			}
			if built[k], err = newMachine(in, i, bound.Rat(), unit.Rat()); err != nil {
				return nil, err
			}
		}
		all[i] = built[k]
	}
	return all, nil
}

func newMachine(in *robsched.Instance, index int, bound, unit *big.Rat) (machine, error) {
	limit := bound.Quo(bound, unit) // loads stay below it, so the capacity is ceil(limit) - 1
	capacity := new(big.Int).Sub(limit.Num(), big.NewInt(1))
	if capacity.Quo(capacity, limit.Denom()); capacity.Cmp(big.NewInt(maxLoad)) > 0 {
		capacity.SetInt64(maxLoad) // enough for all jobs together
	}
	n, scale := in.Jobs(), in.Time(index, 1).Rat()
	scale.Quo(scale, unit)
	inUnits := func(z *big.Int, load int64) *big.Int {
		return z.Quo(z.Mul(z.SetInt64(load), scale.Num()), scale.Denom())
	}
	t := &table{capacity.Int64(), min(in.Gamma(), n), make([]int64, n), make([]int64, n), make([]int, n)}
	m := machine{table: t, banned: string(make([]byte, n/8+1)), last: n}
	var unfit []int
	var nominal, peak, total big.Int
	for job := range n {
		t.order[job] = job
		if in.Allowed(index, job) {
			inUnits(&nominal, in.Nominal(index, job))
			inUnits(&peak, in.Nominal(index, job)+in.Deviation(index, job)*int64(min(t.gamma, 1)))
			if total.Add(&total, &peak); !total.IsInt64() || total.Int64() > maxLoad {
				return m, fmt.Errorf("overflow: the jobs total more than 10^18 units on machine %d", index)
			}
			t.nominal[job], t.deviation[job] = nominal.Int64(), peak.Int64()-nominal.Int64()
		}
		if !in.Allowed(index, job) || peak.Cmp(capacity) > 0 {
			unfit = append(unfit, job)
		}
	}
	slices.SortFunc(t.order, func(a, b int) int {
		return cmp.Or(cmp.Compare(t.deviation[b], t.deviation[a]), cmp.Compare(t.nominal[b], t.nominal[a]), a-b)
	})
	m.ban(unfit...)
	return m, nil
}

// census is a case seen from the jobs: its distinct machines with their
// numbers, and how many machines permit each job. A job with one is pinned to it.
type census struct {
	machines []machine
	copies   map[machine]int
	homes    []int
}

func (s state) census() census {
	c := census{copies: map[machine]int{}, homes: make([]int, len(s[0].order))}
	for _, m := range s {
		if c.copies[m]++; c.copies[m] == 1 {
			c.machines = append(c.machines, m)
		}
	}
	for m, copies := range c.copies {
		for job := range c.homes {
			if m.permits(job) {
				c.homes[job] += copies
			}
		}
	}
	return c
}

// homeless reports whether some job has no machine, which leaves the case empty.
func (c census) homeless() bool { return slices.Contains(c.homes, 0) }
