package smoothdual

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched/internal/workshare"
)

// The supply is all but straight, so a secant step from a far start would cross to a negative total.
func TestAFarStartStillReachesTheMinimum(t *testing.T) {
	const jobs, machines, each = 1000, 10, 400.0
	pricing := func(duals, cover []float64) float64 {
		cover[0] = machines * each
		return machines * each * duals[0]
	}
	for _, start := range []float64{0.01, 1, 100} {
		var s Search
		s.Start(Problem{Counts: []float64{jobs}, Machines: machines, Mobility: []float64{1e-5}, Pricing: pricing}, []float64{start})
		s.Refresh()
		for range 20 {
			s.Descend(workshare.Alone(t.Context()), 12)
		}
		require.InDelta(t, jobs/(machines*each), s.Factor(), 1e-6, "from %g", start)
	}
}
