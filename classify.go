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
	rate *big.Rat // time for one unit of load
}

// classify groups the machines of a valid spec into types and finds their kind.
func classify(spec Spec) (Kind, []machineType, []int) {
	width := 1
	for _, j := range spec.Jobs {
		width = max(width, j.width())
	}
	columns := make([]column, width)
	factors := make([]int64, width)
	for i := range columns {
		columns[i] = column{make([]int64, len(spec.Jobs)), make([]int64, len(spec.Jobs))}
	}
	var common int64
	for j, job := range spec.Jobs {
		for i, c := range columns {
			c.nominal[j], c.deviation[j] = job.on(i)
			if c.nominal[j] != Forbidden && factors[i] != 1 {
				factors[i] = gcd(gcd(factors[i], c.nominal[j]), c.deviation[j])
			}
		}
	}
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
		column int
		rate   string
	}
	var types []machineType
	first := firstEqual(columns)
	index := map[key]int{}
	typeOf := make([]int, len(spec.Machines))
	for i, m := range spec.Machines {
		c := min(i, width-1)
		rate := new(big.Rat).SetInt64(factors[c])
		if common != 0 { // with all times zero, speed makes no difference
			rate.Mul(rate, spec.Unit.value()).Quo(rate, m.Speed.value())
		}
		k := key{first[c], rate.RatString()}
		if _, known := index[k]; !known {
			index[k] = len(types)
			types = append(types, machineType{columns[first[c]], rate})
		}
		typeOf[i] = index[k]
	}
	switch {
	case !uniform:
		return Unrelated, types, typeOf
	case len(types) > 1:
		return Uniform, types, typeOf
	}
	return Identical, types, typeOf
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
