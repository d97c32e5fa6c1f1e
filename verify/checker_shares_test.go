package verify

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/testkit/oracle"
)

func TestTheBestOffersGiveEachJobItsLeastCost(t *testing.T) {
	var kept, dropped int
	for seed := range uint64(500) {
		r, speeds, jobs := rand.New(rand.NewPCG(seed, 10)), make([]int64, 10), make([][2]int64, 7)
		for i := range speeds {
			speeds[i] = 1 + r.Int64N(120)
		}
		for job := range jobs {
			jobs[job] = [2]int64{r.Int64N(25), r.Int64N(25)}
			if seed%2 == 0 { // many are equal, or equal in some units only
				jobs[job] = [2]int64{8 + r.Int64N(2), 8 + r.Int64N(2)}
			}
		}
		in, units, prices := oracle.Uniform(r.IntN(4), speeds, jobs...), make([]string, len(speeds)), make([]int64, len(speeds))
		for i := range units {
			units[i] = in.Time(i, 1+int64(seed%4/2)+r.Int64N(5)/4).String()
		}
		s, err := initialState(t.Context(), in, robsched.TimeFromRat(big.NewRat(1, 1)), units)
		require.NoError(t, err)
		s.ban(r.Perm(len(s))[:r.IntN(4)], r.IntN(len(jobs)))
		var all []offer
		for i, m := range s {
			prices[i] = m.capacity*(1000+r.Int64N(3)) + r.Int64N(3)/2
			all = append(all, offer{m, prices[i]})
		}
		cost := func(offers []offer, job int) int64 {
			least := int64(math.MaxInt64)
			for _, o := range offers {
				if o.permits(job) {
					least = min(least, o.share(job, o.price))
				}
			}
			return least
		}
		best := s.bestOffers(prices)
		for job, least := range leastCosts(best) {
			require.Equal(t, cost(all, job), least, "seed %d, job %d", seed, job)
		}
		kept, dropped = kept+len(best), dropped+len(s.census().machines)-len(best)
	}
	require.Greater(t, min(kept, dropped), 500, "%d kept, %d dropped", kept, dropped)
}
