package verify

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/testkit/oracle"
)

// heaviestByTrial tries every set of jobs on the machine.
func heaviestByTrial(m machine, homes []int, weights []int64) int64 {
	most, home := int64(impossible), make([]int, len(weights))
	for set := range 1 << len(weights) {
		weight, suits := int64(0), true
		for job := range home {
			if home[job] = set >> job & 1; home[job] == 0 {
				weight, suits = weight+weights[job], suits && m.permits(job)
			} else {
				suits = suits && (!m.permits(job) || homes[job] > 1)
			}
		}
		if suits && allHold(state{m}, home) {
			most = max(most, weight)
		}
	}
	return most
}

func TestMachinesThatAreSolvedTogetherHoldWhatEachDoesAlone(t *testing.T) {
	var together, apart int
	for seed := range uint64(500) {
		r, speeds, jobs, weights := rand.New(rand.NewPCG(seed, 9)), make([]int64, 14), make([][2]int64, 7), make([]int64, 7)
		for i := range speeds {
			speeds[i] = 1 + r.Int64N(40+int64(seed%100))
		}
		for job := range jobs {
			jobs[job], weights[job] = [2]int64{r.Int64N(25), r.Int64N(25)}, r.Int64N(100)
		}
		if seed%4 == 3 { // this pins it to the quickest machine
			jobs[0] = [2]int64{slices.Max(speeds) - 1, 0}
		}
		in := oracle.Uniform(r.IntN(4), speeds, jobs...)
		units := make([]string, len(speeds))
		for i := range units {
			units[i] = in.Time(i, 1).String()
		}
		s, err := initialState(t.Context(), in, robsched.TimeFromRat(big.NewRat(1, 1)), units)
		require.NoError(t, err)
		switch job, others := r.IntN(len(jobs)), r.Perm(len(s)); seed % 4 {
		case 0:
			s.ban(others[:2], job)
		case 1:
			s.ban(others[1:], job)
		case 2:
			s[others[0]].first, s[others[1]].last = job, job
		}
		c := s.census()
		known := c.solveTogether(t.Context(), weights)
		for m, most := range known {
			require.Equal(t, heaviestByTrial(m, c.homes, weights), most, "seed %d", seed)
		}
		if together += len(known); len(known) > 0 {
			apart += len(c.machines) - len(known)
		}
	}
	require.Greater(t, min(together, apart), 50, "%d together, %d apart", together, apart)
}
