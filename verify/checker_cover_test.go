package verify

import (
	"cmp"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/testkit/oracle"
)

type weighedSet struct {
	group, jobs int
	loss        int64
}

// suitingSets tries every set on every group. It returns those that suit in the order of the rule, and the slack.
func suitingSets(s state, step *Step) (sets []weighedSet, slack int64) {
	homes := s.census().homes
	slack = -sum(step.Weights).Int64()
	for group, g := range step.Groups {
		m, first, most := s[g.Machines[0]], len(sets), int64(0)
		for jobs := range 1 << len(homes) {
			home, suits, weight := make([]int, len(homes)), true, int64(0)
			for job := range homes {
				has := jobs>>job&1 == 1
				suits = suits && (m.permits(job) || !has) && (has || !m.permits(job) || homes[job] > 1)
				if home[job] = -1; has {
					home[job], weight = 0, weight+step.Weights[job]
				}
			}
			if suits && allHold(state{m}, home) {
				sets, most = append(sets, weighedSet{group, jobs, -weight}), max(most, weight)
			}
		}
		for i := range sets[first:] {
			sets[first+i].loss += most
		}
		slack += most * int64(len(g.Machines))
	}
	slices.SortFunc(sets, func(a, b weighedSet) int {
		return cmp.Or(cmp.Compare(a.loss, b.loss), a.group-b.group, cmp.Compare(bits.Reverse(uint(b.jobs)), bits.Reverse(uint(a.jobs))))
	})
	return sets, slack
}

// writeCover fills in a step "cover" as the documentation says, by brute force and with random choices.
// Where the search meets a schedule, it goes on as if it had not, and reports that.
func writeCover(r *rand.Rand, s state, step *Step) (met bool) {
	var left []int
	for i, m := range s {
		at := slices.IndexFunc(step.Groups, func(g Group) bool { return s[g.Machines[0]] == m })
		if at < 0 || r.IntN(5) == 0 {
			at, step.Groups, left = len(left), append(step.Groups, Group{Capacity: m.capacity}), append(left, 0)
		}
		step.Groups[at].Machines = append(step.Groups[at].Machines, i)
		left[at]++
	}
	n := len(step.Weights)
	sets, slack := suitingSets(s, step)
	closed := map[string]bool{}
	var search func(covered int, slack int64)
	search = func(covered int, slack int64) {
		key, jobs := fmt.Sprint(covered, left), r.Perm(n)
		at := slices.IndexFunc(jobs, func(job int) bool { return covered>>job&1 == 0 })
		switch {
		case at < 0:
			step.Jobs, met = append(step.Jobs, r.IntN(n+1)), true
			return
		case closed[key] && r.IntN(4) > 0:
			step.Jobs = append(step.Jobs, n)
			return
		}
		step.Jobs = append(step.Jobs, jobs[at])
		for _, set := range sets {
			if set.jobs>>jobs[at]&1 == 1 && set.jobs&covered == 0 && set.loss <= slack && left[set.group] > 0 {
				left[set.group]--
				search(covered|set.jobs, slack-set.loss)
				left[set.group]++
				closed[key] = true
			}
		}
	}
	search(0, slack)
	return met
}

func TestCoverHoldsOnlyWhereThereIsNoSchedule(t *testing.T) {
	var held, repeats, refused int
	for seed := range uint64(3000) {
		in, r := oracle.Random(seed, oracle.Kinds[seed%3], 8, 4), rand.New(rand.NewPCG(seed, 9))
		bound := oracle.Optimum(in).Rat()
		if bound.Sign() == 0 {
			continue
		}
		bound.Mul(bound, robsched.NewTime(99+r.Int64N(4), 100).Rat())
		s, err := initialState(t.Context(), in, robsched.TimeFromRat(bound), []string{robsched.TimeFromRat(bound.Quo(bound, robsched.NewTime(90, 1).Rat())).String()})
		require.NoError(t, err)
		for range r.IntN(6) {
			if cases, err := s.apply(t.Context(), randomStep(r, s)); err == nil && len(cases) > 0 {
				s = cases[r.IntN(len(cases))]
			}
		}
		step := Step{Rule: "cover"}
		for job := range in.Jobs() {
			step.Weights = append(step.Weights, min(s[0].nominal[job], 100)/10+r.Int64N(3))
		}
		met := writeCover(r, s, &step)
		if _, err = s.apply(t.Context(), step); inhabited(s) {
			require.Error(t, err, "seed %d", seed)
			require.NotErrorIs(t, err, ErrLimit, "seed %d", seed)
			refused++
			continue
		}
		if met { // it left a machine empty whose range asks for a pivot
			continue
		}
		require.NoError(t, err, "seed %d", seed)
		if len(step.Jobs) > 1 && s.outweighed(t.Context(), step.Weights) != nil {
			held, repeats = held+1, repeats+min(1, 1+slices.Index(step.Jobs, in.Jobs()))
			step.Jobs = step.Jobs[:len(step.Jobs)-1]
			_, err = s.apply(t.Context(), step)
			require.ErrorContains(t, err, "end before the search", "seed %d", seed)
		}
	}
	require.Greater(t, min(held, refused), 200)
	require.Greater(t, repeats, 20)
}

func TestAGroupCannotHaveLessRoomThanItsMachines(t *testing.T) {
	in := oracle.Must(robsched.Spec{Machines: make([]robsched.Machine, 2), Jobs: slices.Repeat([]robsched.Job{{Nominal: []int64{5}, Deviation: []int64{0}}}, 3)})
	s, err := initialState(t.Context(), in, robsched.NewTime(11, 1), []string{"1"})
	require.NoError(t, err)
	for want, groups := range map[string][]Group{
		"must be from 10 to": {{Machines: []int{0, 1}, Capacity: 9}},
		"exactly one group":  {{Machines: []int{0}, Capacity: 10}},
		"from 0 to 2":        {{Machines: []int{0, 1}, Capacity: 10, Jobs: []int{3}}},
	} {
		_, err = s.apply(t.Context(), Step{Rule: "cover", Weights: []int64{1, 1, 1}, Groups: groups, Jobs: []int{0}})
		require.ErrorContains(t, err, want)
	}
}

func TestRunningOutOfMemoryHidesNoSetLater(t *testing.T) {
	in := oracle.Must(robsched.Spec{Machines: make([]robsched.Machine, 2), Jobs: slices.Repeat([]robsched.Job{{Nominal: []int64{5}, Deviation: []int64{0}}}, 3)})
	s, err := initialState(t.Context(), in, robsched.NewTime(11, 1), []string{"1"})
	require.NoError(t, err)
	var memory allowance
	memory.Store(1 << 20)
	l, err := newLister(newKnapsack(s[0], s.census().homes, []int64{1, 1, 1}), &memory)
	require.NoError(t, err)
	memory.Store(0)
	require.Empty(t, l.passagesOf(1, 0))
	memory.Store(1 << 20)
	require.Len(t, l.passagesOf(1, 0), 2) // after job 0, or first
}
