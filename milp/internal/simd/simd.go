// Package simd holds the vector loops in which the exact solver spends
// most of its time. Each has a portable form and an AVX2 form for amd64. The two
// add in the same order and fuse the same products, so they agree to the last bit.
package simd

import "math"

// Lanes is the multiple to which callers pad every slice.
const Lanes = 8

// Pad rounds n up to a multiple of Lanes.
func Pad(n int) int { return (n + Lanes - 1) &^ (Lanes - 1) }

// Relax sets dst[i] to max(dst[i], src[i]+gain), sets bit i of taken where that
// changed it, and returns the largest src[i]+gain. The slices may overlap if
// src does not start before dst. dst must not be empty.
func Relax(dst, src []int32, gain int32, taken []byte) int32 {
	src, taken = src[:len(dst)], taken[:len(dst)/Lanes]
	if vectorised {
		return relaxVector(&dst[0], &src[0], len(dst), gain, &taken[0])
	}
	return relaxPortable(dst, src, gain, taken)
}

func relaxPortable(dst, src []int32, gain int32, taken []byte) int32 {
	best := src[0] + gain
	for block := range taken {
		d, s := (*[Lanes]int32)(dst[block*Lanes:]), (*[Lanes]int32)(src[block*Lanes:])
		var bits byte
		for i := range Lanes {
			offer := s[i] + gain
			bits |= byte(uint64(int64(d[i])-int64(offer))>>63) << i
			d[i], best = max(d[i], offer), max(best, offer)
		}
		taken[block] = bits
	}
	return best
}

// MaxSum returns the largest a[i]+b[i]. a must not be empty.
func MaxSum(a, b []int32) int32 {
	b = b[:len(a)]
	if vectorised {
		return maxSumVector(&a[0], &b[0], len(a))
	}
	return maxSumPortable(a, b)
}

func maxSumPortable(a, b []int32) int32 {
	best := a[0] + b[0]
	for i, x := range a {
		best = max(best, x+b[i])
	}
	return best
}

// AddScaled adds scale*x to y, which must not be empty.
func AddScaled(y, x []float64, scale float64) {
	x = x[:len(y)]
	if vectorised {
		addScaledVector(&y[0], &x[0], len(y), scale)
		return
	}
	addScaledPortable(y, x, scale)
}

func addScaledPortable(y, x []float64, scale float64) {
	for i, v := range x {
		y[i] = math.FMA(scale, v, y[i])
	}
}

// Dot returns the dot product of a, which must not be empty, and b.
func Dot(a, b []float64) float64 {
	b = b[:len(a)]
	if vectorised {
		return dotVector(&a[0], &b[0], len(a))
	}
	return dotPortable(a, b)
}

func dotPortable(a, b []float64) float64 {
	var s [Lanes]float64
	for ; len(a) >= Lanes; a, b = a[Lanes:], b[Lanes:] {
		for i, x := range (*[Lanes]float64)(a) {
			s[i] = math.FMA(x, b[i], s[i])
		}
	}
	return ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]))
}

// Pair is two numbers that are added up side by side.
type Pair struct{ Factor, Dot float64 }

// Eliminate visits the vectors, one for each pair, that lie end to end in
// matrix. For each it sets the pair's Dot to its dot product with x, and then
// subtracts the pair's Factor times x from it. Neither x nor pairs is empty.
func Eliminate(matrix, x []float64, pairs []Pair) {
	matrix = matrix[:len(x)*len(pairs)]
	if vectorised {
		eliminateVector(&matrix[0], &x[0], len(x), &pairs[0], len(pairs))
		return
	}
	eliminatePortable(matrix, x, pairs)
}

func eliminatePortable(matrix, x []float64, pairs []Pair) {
	for i := range pairs {
		vector := matrix[i*len(x):][:len(x)]
		pairs[i].Dot = dotPortable(vector, x)
		addScaledPortable(vector, x, -pairs[i].Factor)
	}
}

// TableSize is the length of the table in Gather. Indices are taken modulo it.
const TableSize = 1 << 11

// Gather sets sums[i] to the sum of the table's entries at the i-th run of
// width indices. The width is even and positive.
func Gather(sums []Pair, indices []uint16, width int, table *[TableSize]Pair) {
	if indices = indices[:len(sums)*width]; vectorised && len(sums) > 0 {
		gatherVector(&sums[0], len(sums), &indices[0], width, &table[0])
		return
	}
	gatherPortable(sums, indices, width, table)
}

func gatherPortable(sums []Pair, indices []uint16, width int, table *[TableSize]Pair) {
	for i := range sums {
		var halves [2]Pair
		for k, index := range indices[i*width:][:width] {
			halves[k&1].Factor += table[index%TableSize].Factor
			halves[k&1].Dot += table[index%TableSize].Dot
		}
		sums[i] = Pair{halves[0].Factor + halves[1].Factor, halves[0].Dot + halves[1].Dot}
	}
}

// Find returns the first index from start on at which cells holds value, or
// len(cells). There must be Lanes readable cells past the end.
func Find(cells []int32, start int, value int32) int {
	if padded := cells[start : len(cells)+Lanes]; vectorised {
		return min(start+findVector(&padded[0], len(cells)-start, value), len(cells))
	}
	return findPortable(cells, start, value)
}

func findPortable(cells []int32, start int, value int32) int {
	for start < len(cells) && cells[start] != value {
		start++
	}
	return start
}

// AndNot clears the bits of dst that are set in src.
func AndNot(dst, src []uint64) {
	src, done := src[:len(dst)], 0
	if vectorised && len(dst) >= Lanes {
		done = len(dst) &^ (Lanes - 1)
		andNotVector(&dst[0], &src[0], done)
	}
	for i := done; i < len(dst); i++ {
		dst[i] &^= src[i]
	}
}
