package verify

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/testkit/oracle"
)

// inhabited reports, by trying every assignment, whether a case holds a schedule.
func inhabited(s state) bool {
	home := make([]int, len(s[0].order))
	var place func(job int) bool
	place = func(job int) bool {
		if job == len(home) {
			return allHold(s, home)
		}
		for home[job] = range s {
			if s[home[job]].permits(job) && place(job+1) {
				return true
			}
		}
		return false
	}
	return place(0)
}

func allHold(s state, home []int) bool {
	for i, m := range s {
		load, count, pivot := int64(0), 0, len(home)
		for place, job := range m.order {
			if home[job] != i {
				continue
			}
			if count, load = count+1, load+m.nominal[job]; count <= m.gamma {
				load += m.deviation[job]
			}
			if count == m.gamma {
				pivot = place
			}
		}
		if load > m.capacity || pivot < m.first || pivot > m.last {
			return false
		}
	}
	return true
}

func randomStep(r *rand.Rand, s state) Step {
	jobs := len(s[0].order)
	step := Step{
		Rule: []string{"job", "pivot", "pivot", "exclude", "exclude", "weights", "shares", "overload"}[r.IntN(8)],
		Job:  r.IntN(jobs), Machines: r.Perm(len(s))[r.IntN(len(s)):],
		Exclude: []Exclusion{{Machines: []int{r.IntN(len(s))}, Jobs: []int{r.IntN(jobs)}}},
	}
	step.Count = 1 + r.IntN(len(step.Machines))
	for range jobs {
		step.Weights = append(step.Weights, r.Int64N(5))
	}
	for range s {
		step.Prices = append(step.Prices, 1000+r.Int64N(300))
	}
	return step
}

// Random walks through the cases: whatever step is accepted, a case that holds
// a schedule must leave one that does.
func TestNoRuleLosesTheLastSchedule(t *testing.T) {
	useful := map[string]int{}
	for seed := range uint64(2500) {
		in, r := oracle.Random(seed, oracle.Kinds[seed%3], 6, 3), rand.New(rand.NewPCG(seed, 3))
		bound := oracle.Optimum(in).Rat()
		if bound.Sign() == 0 {
			continue
		}
		bound.Mul(bound, robsched.NewTime(95+r.Int64N(30), 100).Rat())
		s, err := initialState(t.Context(), in, robsched.TimeFromRat(bound), []string{"1/30"})
		require.NoError(t, err)
		for range 30 {
			step, before := randomStep(r, s), inhabited(s)
			cases, err := s.apply(t.Context(), step)
			if err != nil {
				continue
			}
			require.Equal(t, before, slices.ContainsFunc(cases, inhabited), "seed %d, %+v", seed, step)
			if len(cases) == 0 || before && !slices.Equal(s, cases[0]) {
				useful[step.Rule]++
			}
			if len(cases) == 0 {
				break
			}
			s = cases[r.IntN(len(cases))]
		}
	}
	for rule := range opens {
		require.Greater(t, useful[rule], 50, rule)
	}
}
