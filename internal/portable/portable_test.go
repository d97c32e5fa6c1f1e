package portable

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestFunctionsMatchPackageMath(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 10_000 {
		x := 1200 * (r.Float64() - 0.5) * r.Float64()
		require.InEpsilon(t, math.Exp(x), Exp(x), 1e-11)
		require.InDelta(t, x, Log(math.Exp(x)), 1e-11)
	}
	require.InDelta(t, 8, Pow(4, 1.5), 1e-10)
	require.Zero(t, Exp(math.Inf(-1)))
}
