// Package kernel holds the four vector loops in which the exact solver spends
// most of its time. Each has a portable form here and an AVX2 form for amd64.
package kernel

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
		y[i] += scale * v
	}
}

// DotAddScaled returns the dot product of y and x, and then adds scale*x to y,
// which must not be empty.
func DotAddScaled(y, x []float64, scale float64) float64 {
	x = x[:len(y)]
	if vectorised {
		return dotAddScaledVector(&y[0], &x[0], len(y), scale)
	}
	return dotAddScaledPortable(y, x, scale)
}

func dotAddScaledPortable(y, x []float64, scale float64) float64 {
	var even, odd float64
	for i := 0; i+1 < len(x); i += 2 {
		even += y[i] * x[i]
		odd += y[i+1] * x[i+1]
		y[i] += scale * x[i]
		y[i+1] += scale * x[i+1]
	}
	return even + odd
}
