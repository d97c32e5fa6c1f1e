package localsearch

import (
	"math/bits"

	"github.com/robsched/robsched/internal/portable"
)

// next is the SplitMix64 generator, which is several times cheaper per draw than math/rand.
func (a *Annealer) next() uint64 {
	a.random += 0x9e3779b97f4a7c15
	z := (a.random ^ a.random>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

func (a *Annealer) below(n int) int {
	high, _ := bits.Mul64(a.next(), uint64(n))
	return int(high)
}

func (a *Annealer) uniform() float64 { return float64(float64(a.next()>>11+1) / (1 << 53)) }

// exponentials holds evenly spaced quantiles of the exponential distribution.
var exponentials = func() (table [1024]float32) {
	for i := range table {
		table[i] = float32(-portable.Log((float64(i) + 0.5) / float64(len(table))))
	}
	return table
}()
