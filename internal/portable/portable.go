// Package portable has the elementary functions that guide the solvers, with
// the same result on every processor. Those of package math differ in the last
// bit, which would make a run with a work limit differ too.
//
// For the same reason the solvers write float64(x*y) + z: the conversion keeps a
// compiler from fusing the two operations. scripts/check-rounding enforces that.
package portable

import "math"

// Exp returns e to the x, to about twelve digits.
func Exp(x float64) float64 {
	if x < -700 {
		return 0
	}
	twos := math.Floor(float64(min(x, 700)*math.Log2E) + 0.5)
	rest := min(x, 700) - float64(twos*math.Ln2)
	sum := 1.0 / 3628800
	for _, term := range [...]float64{1.0 / 362880, 1.0 / 40320, 1.0 / 5040, 1.0 / 720, 1.0 / 120, 1.0 / 24, 1.0 / 6, 0.5, 1, 1} {
		sum = float64(sum*rest) + term
	}
	return sum * math.Float64frombits(uint64(int64(twos)+1023)<<52)
}

// Log returns the natural logarithm of a positive x, to about twelve digits.
func Log(x float64) float64 {
	fraction, twos := math.Frexp(x)
	if fraction < math.Sqrt2/2 {
		fraction, twos = fraction+fraction, twos-1
	}
	z := (fraction - 1) / (fraction + 1)
	square, sum := z*z, 0.0
	for odd := 17.0; odd > 0; odd -= 2 {
		sum = float64(sum*square) + 2/odd
	}
	return float64(z*sum) + float64(float64(twos)*math.Ln2)
}

// Pow returns a positive x to the y.
func Pow(x, y float64) float64 { return Exp(y * Log(x)) }
