package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestIntegerLoops(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		n, shift, gain := Pad(1+r.IntN(40)), r.IntN(12), r.Int32N(50)
		cells := make([]int32, n+shift)
		for i := range cells {
			cells[i] = r.Int32N(100) - r.Int32N(2)<<30
		}
		want, wantBits := slices.Clone(cells), make([]byte, n/Lanes)
		wantBest, wantSum := cells[shift]+gain, cells[0]+cells[shift]
		for i := range n {
			offer := cells[i+shift] + gain
			wantBest, wantSum = max(wantBest, offer), max(wantSum, cells[i]+cells[i+shift])
			if offer > cells[i] {
				want[i] = offer
				wantBits[i/8] |= 1 << (i % 8)
			}
		}
		require.Equal(t, wantSum, MaxSum(cells[:n], cells[shift:]))
		require.Equal(t, wantSum, maxSumPortable(cells[:n], cells[shift:]))
		for _, relax := range []func(dst, src []int32, gain int32, taken []byte) int32{Relax, relaxPortable} {
			got, bits := slices.Clone(cells), make([]byte, n/Lanes)
			require.Equal(t, wantBest, relax(got[:n], got[shift:], gain, bits))
			require.Equal(t, want, got)
			require.Equal(t, wantBits, bits)
		}
	}
}

func TestFloatLoops(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 100 {
		n, scale := Pad(1+r.IntN(40)), float64(r.IntN(9)-4)
		x, y, want, dot := make([]float64, n), make([]float64, n), make([]float64, n), 0.0
		for i := range n { // whole numbers, so that the order of additions makes no difference
			x[i], y[i] = float64(r.IntN(99)), float64(r.IntN(99)-50)
			want[i], dot = y[i]+scale*x[i], dot+x[i]*y[i]
		}
		for _, add := range []func(y, x []float64, scale float64){AddScaled, addScaledPortable} {
			got := slices.Clone(y)
			add(got, x, scale)
			require.Equal(t, want, got)
		}
		for _, add := range []func(y, x []float64, scale float64) float64{DotAddScaled, dotAddScaledPortable} {
			got := slices.Clone(y)
			require.Equal(t, dot, add(got, x, scale))
			require.Equal(t, want, got)
		}
	}
}
