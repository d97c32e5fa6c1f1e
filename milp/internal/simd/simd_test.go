package simd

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
		require.Equal(t, dot, Dot(x, y))
		require.Equal(t, dot, dotPortable(x, y))
		for _, eliminate := range []func(matrix, x []float64, pairs []Pair){Eliminate, eliminatePortable} {
			matrix, pairs := slices.Concat(y, y), []Pair{{}, {Factor: -scale}}
			eliminate(matrix, x, pairs)
			require.Equal(t, slices.Concat(y, want), matrix)
			require.Equal(t, []Pair{{0, dot}, {-scale, dot}}, pairs)
		}
	}
}

func TestGather(t *testing.T) {
	var table [TableSize]Pair
	for i := range table {
		table[i] = Pair{float64(i), 1}
	}
	for _, gather := range []func([]Pair, []uint16, int, *[TableSize]Pair){Gather, gatherPortable} {
		sums := make([]Pair, 2)
		gather(sums, []uint16{1, 20, 300, 2047, TableSize + 5, 65535, 0, 0}, 4, &table)
		require.Equal(t, []Pair{{2368, 4}, {2052, 4}}, sums)
	}
}

func TestFind(t *testing.T) {
	for n := range 30 {
		for at := range n + Lanes {
			for start := range n + 1 {
				cells, want := make([]int32, n+Lanes), n
				if cells[at] = 7; start <= at && at < n {
					want = at
				}
				require.Equal(t, want, Find(cells[:n], start, 7))
				require.Equal(t, want, findPortable(cells[:n], start, 7))
			}
		}
	}
}

// A run with a work limit is repeatable only if both forms round alike.
func TestBothFormsAgreeToTheLastBit(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	doubles := func(n int) (s []float64) {
		for range n {
			s = append(s, r.NormFloat64())
		}
		return s
	}
	singles := func(n int, low, high float32) (s []float32) {
		for range n {
			s = append(s, low+(high-low)*r.Float32())
		}
		return s
	}
	for range 200 {
		n := Pad(1 + r.IntN(60))
		x, matrix := doubles(n), doubles(2*n)
		require.Equal(t, dotPortable(x, matrix), Dot(x, matrix))
		other, pairs, otherPairs := slices.Clone(matrix), []Pair{{Factor: x[0]}, {}}, []Pair{{Factor: x[0]}, {}}
		Eliminate(matrix, x, pairs)
		eliminatePortable(other, x, otherPairs)
		AddScaled(matrix[:n], x, x[1])
		addScaledPortable(other[:n], x, x[1])
		require.Equal(t, []any{other, otherPairs}, []any{matrix, pairs})
		var table [TableSize]Pair
		for i := range 8 {
			table[i] = Pair{x[i], matrix[i]}
		}
		Gather(pairs[:1], []uint16{1, 2, 3, 4, 5, 6}, 6, &table)
		gatherPortable(otherPairs[:1], []uint16{1, 2, 3, 4, 5, 6}, 6, &table)
		require.Equal(t, otherPairs, pairs)

		jobs := Jobs{singles(n, 0, 2), singles(n, 0, 1), singles(n, 0, 1), singles(n, 0.3, 0.5), singles(n, 2, 3), singles(n, 1, 5)}
		offer := Offer{Price: 1 + r.Float32(), Low: 0.3, High: 0.4, Width: 0.5 + r.Float32()}
		var lanes [3][Lanes]float32
		jobs.takePortable(offer, &lanes)
		require.Equal(t, addLanes(&lanes, offer), jobs.Take(offer))
		cover := singles(n, 0, 1)
		otherCover := slices.Clone(cover)
		jobs.Cover(cover, offer, 0.7)
		jobs.coverPortable(otherCover, offer, 0.7)
		require.Equal(t, otherCover, cover)

		shift := r.IntN(12)
		cells, parts, otherParts := singles(n+shift, 0, 1), make([]float32, n), make([]float32, n)
		otherCells := slices.Clone(cells)
		SoftRelax(cells[:n], cells[shift:], parts, 0.1, 0.3)
		softRelaxPortable(otherCells[:n], otherCells[shift:], otherParts, 0.1, 0.3)
		require.Equal(t, []any{otherCells, otherParts}, []any{cells, parts})
		var flows [Lanes]float32
		flowBackPortable(otherCells[:n], otherCells[shift:], parts, &flows)
		require.Equal(t, total(&flows), FlowBack(cells[:n], cells[shift:], parts))
		require.Equal(t, otherCells, cells)
	}
}

func TestAndNot(t *testing.T) {
	r := rand.New(rand.NewPCG(6, 6))
	for n := range 40 {
		var dst, src, want []uint64
		for i := range n + 1 {
			dst, src = append(dst, r.Uint64()), append(src, r.Uint64())
			want = append(want, dst[i]&^src[i])
		}
		want[n] = dst[n]
		AndNot(dst[:n], src)
		require.Equal(t, want, dst)
	}
}
