// Package oracle serves the tests of every algorithm: a brute-force optimum
// that shares no code with the solvers, seeded small instances, and a table of
// awkward ones.
package oracle

import (
	"math/big"
	"slices"

	"github.com/robsched/robsched"
)

// Optimum returns the optimal makespan by trying every partition of the jobs,
// in about machines * 3^jobs steps. It reads only the instance's Spec.
func Optimum(in *robsched.Instance) robsched.Time {
	spec := in.Spec()
	sets := 1 << len(spec.Jobs)
	costs := make([][]*big.Rat, len(spec.Machines))
	var values []*big.Rat
	for machine := range costs {
		costs[machine] = make([]*big.Rat, sets)
		for set := range sets {
			if cost := setCost(spec, machine, set); cost != nil {
				costs[machine][set] = cost
				values = append(values, cost)
			}
		}
	}
	// The recursion compares ranks, which is much quicker than comparing fractions.
	slices.SortFunc(values, compare)
	impossible := len(values)
	best := slices.Repeat([]int{impossible}, sets)
	best[0] = 0
	for _, cost := range costs {
		rank := slices.Repeat([]int{impossible}, sets)
		for set, c := range cost {
			if c != nil {
				rank[set], _ = slices.BinarySearchFunc(values, c, compare)
			}
		}
		for set := sets - 1; set > 0; set-- {
			for part := set; part > 0; part = (part - 1) & set {
				best[set] = min(best[set], max(rank[part], best[set^part]))
			}
		}
	}
	return robsched.TimeFromRat(values[best[sets-1]])
}

func compare(a, b *big.Rat) int {
	if a.IsInt() && b.IsInt() {
		return a.Num().Cmp(b.Num())
	}
	return a.Cmp(b)
}

// setCost returns the worst-case time of a bit set of jobs, or nil if one is forbidden.
func setCost(spec robsched.Spec, machine, set int) *big.Rat {
	entry := func(times []int64) int64 {
		if len(times) == 0 {
			return 0
		}
		return times[machine%len(times)]
	}
	var load int64
	var deviations []int64
	for j, job := range spec.Jobs {
		if set>>j&1 == 0 {
			continue
		}
		nominal, deviation := entry(job.Nominal), entry(job.Deviation)
		if nominal == robsched.Forbidden || deviation == robsched.Forbidden || len(job.Machines) > 0 && !slices.Contains(job.Machines, machine) {
			return nil
		}
		load += nominal
		deviations = append(deviations, deviation)
	}
	slices.Sort(deviations)
	for _, deviation := range deviations[max(0, len(deviations)-spec.Gamma):] {
		load += deviation
	}
	cost := new(big.Rat).SetInt64(load)
	if set == 0 {
		return cost
	}
	return cost.Mul(cost, spec.Unit.Rat()).Quo(cost, spec.Machines[machine].Speed.Rat()).Add(cost, spec.Machines[machine].Ready.Rat())
}
