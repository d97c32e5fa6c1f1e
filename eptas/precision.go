package eptas

import (
	"math/big"
	"math/bits"
	"sort"
	"strconv"
)

const defaultEpsilon = 0.5

// precision is a number from 0 to 1 in fixed point, so that a share of a load is exact.
type precision uint64

const (
	precisionBits           = 30
	one           precision = 1 << precisionBits
)

// of returns e * load, rounded down.
func (e precision) of(load int64) int64 {
	high, low := bits.Mul64(uint64(load), uint64(e))
	return int64(high<<(64-precisionBits) | low>>precisionBits)
}

func (e precision) rat() *big.Rat { return big.NewRat(int64(e), int64(one)) }

// analysis gives the proven ratio of a scheme for an inner precision e.
type analysis struct {
	// base is the ratio at e = 0.
	base int64
	// ratio rises with e.
	ratio func(e *big.Rat) *big.Rat
	// most is the largest e for which the analysis holds.
	most precision
}

var (
	// 1 + e
	directAnalysis = analysis{1, func(e *big.Rat) *big.Rat { return linear(1, 1, e) }, one}
	// 2 + e
	reductionAnalysis = analysis{2, func(e *big.Rat) *big.Rat { return linear(2, 1, e) }, one}
	// (1+e)^3 + e
	ptasAnalysis = analysis{1, func(e *big.Rat) *big.Rat { return afterRounding(linear(1, 1, e), e) }, one}
	// (1+e)(1+2e)^2 + e, with e < 1 so that two dummy jobs cannot share a machine.
	outlineAnalysis = analysis{1, func(e *big.Rat) *big.Rat { return afterRounding(linear(1, 2, e), e) }, one / 2}
)

// linear returns a + b*e.
func linear(a, b int64, e *big.Rat) *big.Rat {
	sum := big.NewRat(b, 1)
	return sum.Add(sum.Mul(sum, e), big.NewRat(a, 1))
}

// afterRounding returns (1+e) * factor^2 + e: Observation 2 applied to Lemma 4 or 7.
func afterRounding(factor, e *big.Rat) *big.Rat {
	ratio := linear(1, 1, e)
	return ratio.Add(ratio.Mul(ratio, factor).Mul(ratio, factor), e)
}

// guarantee returns base + epsilon. A caller may read that as the decimal that
// they wrote or as the float that is reported, so it is the lesser of the two.
func (p analysis) guarantee(epsilon float64) *big.Rat {
	if epsilon == 0 {
		epsilon = defaultEpsilon
	}
	written, _ := new(big.Rat).SetString(strconv.FormatFloat(epsilon, 'g', -1, 64))
	written = linear(p.base, 1, written)
	nearest, _ := written.Float64()
	if reported := new(big.Rat).SetFloat64(nearest); reported.Cmp(written) < 0 {
		return reported
	}
	return written
}

// innerPrecision returns the largest precision that keeps the guarantee for epsilon.
func (p analysis) innerPrecision(epsilon float64) precision {
	guarantee := p.guarantee(epsilon)
	return precision(sort.Search(int(p.most), func(e int) bool { return p.ratio(precision(e+1).rat()).Cmp(guarantee) > 0 }))
}
