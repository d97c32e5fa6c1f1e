package robsched

import (
	"math/big"
	"slices"
)

// column holds one machine's loads, indexed by job.
type column struct {
	nominal, deviation []int64
}

// machineType is a class of interchangeable machines.
type machineType struct {
	column
	rate  *big.Rat // time for one unit of load
	ready Time
}

// classify groups the machines of a valid spec into types and finds their kind.
func classify(spec Spec) (Kind, []machineType, []int) {
	columns, columnOf := columnsOf(spec)
	width := len(columns)
	factors := make([]int64, width)
	for i, c := range columns {
		for j := 0; j < len(c.nominal) && factors[i] != 1; j++ {
			if c.nominal[j] != Forbidden {
				factors[i] = gcd(gcd(factors[i], c.nominal[j]), c.deviation[j])
			}
		}
	}
	var common int64
	uniform := true
	for i, c := range columns {
		common = gcd(common, factors[i])
		uniform = uniform && (width == 1 || c.proportional(factors[i], columns[0], factors[0]))
	}
	for i, c := range columns {
		if !uniform {
			factors[i] = common // unrelated machines keep one unit, so that loads stay comparable
		}
		factors[i] = max(factors[i], 1)
		c.divide(factors[i])
	}

	type key struct {
		column      int
		rate, ready string
	}
	var types []machineType
	first := firstEqual(columns)
	index := map[key]int{}
	typeOf := make([]int, len(spec.Machines))
	for i, m := range spec.Machines {
		c := columnOf[i]
		rate := new(big.Rat).SetInt64(factors[c])
		if common != 0 { // with all times zero, speed makes no difference
			rate.Mul(rate, spec.Unit.value()).Quo(rate, m.Speed.value())
		}
		k := key{first[c], rate.RatString(), m.Ready.String()}
		if _, known := index[k]; !known {
			index[k] = len(types)
			types = append(types, machineType{columns[first[c]], rate, m.Ready})
		}
		typeOf[i] = index[k]
	}
	switch {
	case !uniform:
		return Unrelated, types, typeOf
	case slices.ContainsFunc(types, func(t machineType) bool { return t.rate.Cmp(types[0].rate) != 0 }):
		return Uniform, types, typeOf
	}
	return Identical, types, typeOf
}

// columnsOf returns the times of the spec, and each machine's column among them.
// Machines share a column if no job tells them apart.
func columnsOf(spec Spec) (columns []column, columnOf []int) {
	columnOf, count := groupMachines(spec)
	columns, sample := make([]column, count), make([]int, count)
	for machine, c := range columnOf {
		sample[c] = machine
	}
	for i := range columns {
		columns[i] = column{make([]int64, len(spec.Jobs)), make([]int64, len(spec.Jobs))}
	}
	listedBy := slices.Repeat([]int{-1}, count)
	for j, job := range spec.Jobs {
		for _, machine := range job.Machines {
			listedBy[columnOf[machine]] = j
		}
		for i, c := range columns {
			if c.nominal[j], c.deviation[j] = job.on(sample[i]); len(job.Machines) > 0 && listedBy[i] != j {
				c.nominal[j], c.deviation[j] = Forbidden, Forbidden
			}
		}
	}
	return columns, columnOf
}

// groupMachines numbers the groups of machines that are in the same jobs' Machines.
// If a job has times for each machine, each is a group.
func groupMachines(spec Spec) (groupOf []int, count int) {
	groupOf = make([]int, len(spec.Machines))
	for _, job := range spec.Jobs {
		if job.width() > 1 {
			for machine := range groupOf {
				groupOf[machine] = machine
			}
			break
		}
		if len(job.Machines) == 0 {
			continue
		}
		successors := map[int]int{}
		for _, machine := range slices.Compact(slices.Sorted(slices.Values(job.Machines))) {
			if successors[groupOf[machine]] == 0 {
				count++
				successors[groupOf[machine]] = count
			}
			groupOf[machine] = successors[groupOf[machine]]
		}
	}
	numbers := map[int]int{}
	for machine, group := range groupOf {
		if _, known := numbers[group]; !known {
			numbers[group] = len(numbers)
		}
		groupOf[machine] = numbers[group]
	}
	return groupOf, len(numbers)
}

// proportional reports whether c/factor equals other/otherFactor with nothing forbidden.
func (c column) proportional(factor int64, other column, otherFactor int64) bool {
	factor, otherFactor = max(factor, 1), max(otherFactor, 1)
	for j, nominal := range c.nominal {
		if nominal == Forbidden || nominal/factor != other.nominal[j]/otherFactor ||
			c.deviation[j]/factor != other.deviation[j]/otherFactor {
			return false
		}
	}
	return true
}

func (c column) divide(factor int64) {
	if factor == 1 {
		return
	}
	for j, nominal := range c.nominal {
		if nominal != Forbidden {
			c.nominal[j] /= factor
			c.deviation[j] /= factor
		}
	}
}

// firstEqual maps each column to the first one with the same loads.
func firstEqual(columns []column) []int {
	const fnvPrime = 1099511628211
	first := make([]int, len(columns))
	buckets := map[int64][]int{}
	for i, c := range columns {
		var hash int64
		for j, nominal := range c.nominal {
			hash = ((hash^nominal)*fnvPrime ^ c.deviation[j] ^ int64(uint64(hash)>>32)) * fnvPrime
		}
		at := slices.IndexFunc(buckets[hash], func(k int) bool {
			return slices.Equal(c.nominal, columns[k].nominal) && slices.Equal(c.deviation, columns[k].deviation)
		})
		if at >= 0 {
			first[i] = buckets[hash][at]
		} else {
			first[i] = i
			buckets[hash] = append(buckets[hash], i)
		}
	}
	return first
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
