package verify

import (
	"cmp"
	"math/big"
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
		Rule: []string{"job", "pivot", "pivot", "exclude", "exclude", "weights", "shares", "overload", "ranges", "ranges", "partition"}[r.IntN(11)],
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
	if step.Rule == "ranges" {
		weighByRanges(r, s, &step)
	}
	return step
}

// weighByRanges makes a step that often nearly holds: the weights follow the
// loads, and the prices their ratio.
func weighByRanges(r *rand.Rand, s state, step *Step) {
	for job := range step.Weights {
		step.Weights[job] = min(s[0].nominal[job]+s[0].deviation[job]*r.Int64N(2), 1e15) * (9 + r.Int64N(3))
	}
	for i, m := range s {
		if at := slices.IndexFunc(step.Ranges, func(g Ranges) bool { return s[g.Machines[0]] == m }); at >= 0 && r.IntN(4) > 0 {
			step.Ranges[at].Machines = append(step.Ranges[at].Machines, i)
			continue
		}
		g := Ranges{Machines: []int{i}}
		for place := min(m.first, m.last); place <= m.last; place++ {
			if place == m.last || r.IntN(3) > 0 {
				g.Ends, g.Prices = append(g.Ends, place), append(g.Prices, 8+r.Int64N(5))
			}
		}
		step.Ranges = append(step.Ranges, g)
	}
}

// Random walks through the cases: whatever step is accepted, a case that holds
// a schedule must leave one that does.
func TestNoRuleLosesTheLastSchedule(t *testing.T) {
	useful := map[string]int{}
	for seed := range uint64(7000) {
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
	for rule := range rules {
		if rule != "cover" { // no random step would hold; it has a test of its own
			require.Greater(t, useful[rule], 50, rule)
		}
	}
}

// The bound of a range must hold for every set that suits the machine, whatever the price.
func TestRangesNeverUnderstateAMachine(t *testing.T) {
	tight := 0
	for seed := range uint64(3000) {
		in, r := oracle.Random(seed, oracle.Kinds[seed%3], 8, 3), rand.New(rand.NewPCG(seed, 5))
		bound := oracle.Optimum(in)
		s, err := initialState(t.Context(), in, robsched.TimeFromRat(bound.Rat().Add(bound.Rat(), big.NewRat(1, 1))), []string{"1"})
		if err != nil || in.Jobs() == 0 {
			continue
		}
		for range 4 {
			if step := randomStep(r, s); step.Rule == "job" || step.Rule == "pivot" {
				if cases, err := s.apply(t.Context(), step); err == nil {
					s = cases[r.IntN(2)]
				}
			}
		}
		step, homes := Step{Weights: make([]int64, in.Jobs())}, s.census().homes
		weighByRanges(r, s, &step)
		for _, g := range step.Ranges {
			m := s[g.Machines[0]]
			got, err := m.mostOverRanges(homes, step.Weights, g)
			if err != nil {
				continue
			}
			want, err := newKnapsack(m, homes, step.Weights).solve(t.Context(), nil)
			require.NoError(t, err)
			if require.GreaterOrEqual(t, got, want.most, "seed %d", seed); got > 0 && got < want.most+want.most/10 {
				tight++
			}
		}
	}
	require.Greater(t, tight, 300)
}

func TestTheSieveChangesNoWeight(t *testing.T) {
	var sieved, empty int
	for seed := range uint64(3000) {
		in, r := oracle.Random(seed, oracle.Kinds[seed%3], 24, 3), rand.New(rand.NewPCG(seed, 7))
		bound := big.NewRat(1, 1)
		for job := range in.Jobs() {
			if in.Allowed(0, job) && r.IntN(2) == 0 {
				bound.Add(bound, in.Time(0, in.Nominal(0, job)+in.Deviation(0, job)).Rat())
			}
		}
		s, err := initialState(t.Context(), in, robsched.TimeFromRat(bound), []string{"1"})
		if err != nil || in.Jobs() == 0 {
			continue
		}
		for range r.IntN(40) {
			if step := randomStep(r, s); step.Rule == "job" || step.Rule == "pivot" {
				if cases, err := s.apply(t.Context(), step); err == nil {
					s = cases[r.IntN(2)]
				}
			}
		}
		step, homes := Step{Weights: make([]int64, in.Jobs())}, s.census().homes
		weighByRanges(r, s, &step)
		named := make([]bool, in.Jobs())
		for job := range named {
			named[job] = r.IntN(3) > 0
		}
		for _, m := range s {
			k := newKnapsack(m, homes, step.Weights)
			k.sieveFrom = 0
			want, err := k.solve(t.Context(), named)
			require.NoError(t, err)
			got, err := k.heaviest(t.Context())
			require.NoError(t, err)
			require.Equal(t, want.most, got.most, "seed %d", seed)
			whole := k
			if !whole.setSieve() || want.most <= 0 {
				empty++
				continue
			}
			slack := r.Int64N(2) * r.Int64N(1+want.most/4)
			got, err = k.alternatives(t.Context(), named, want.most-slack)
			require.NoError(t, err)
			require.Equal(t, want.most, got.most, "seed %d", seed)
			for job := range named {
				require.Equal(t, want.loss(want.with[job], slack), got.loss(got.with[job], slack), "seed %d", seed)
				require.Equal(t, want.loss(want.without[job], slack), got.loss(got.without[job], slack), "seed %d", seed)
			}
			require.GreaterOrEqual(t, whole.ceiling, want.most, "seed %d", seed)
			if whole.price > 0 && whole.threshold > 0 {
				sieved++
			}
		}
	}
	require.Greater(t, min(sieved, empty), 100, "%d sieved with a threshold, %d not", sieved, empty)
}

// Even loads cannot fill an odd capacity, so every part promises more than it has.
func TestASieveThatDropsLittleIsGivenUp(t *testing.T) {
	jobs, weights := make([][2]int64, 100), make([]int64, 100)
	for i := range jobs {
		jobs[i] = [2]int64{int64(2 + 2*(i%17)), 2}
		weights[i] = 1000 * jobs[i][0]
	}
	s, err := initialState(t.Context(), oracle.Identical(2, 2, jobs...), robsched.NewTime(102, 1), []string{"1"})
	require.NoError(t, err)
	k := newKnapsack(s[0], s.census().homes, weights)
	k.sieveFrom = 0
	got, err := k.heaviest(t.Context())
	require.NoError(t, err)
	require.Equal(t, int64(96_000), got.most)
	require.Positive(t, got.merged, "it is the result of one whole knapsack")
}

func TestSubsetsMatchEnumeration(t *testing.T) {
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 1))
		loads, largest := make([]int64, r.IntN(15)), []int64{5, 1000, 1 << 55}[seed%3]
		for i := range loads {
			loads[i] = 1 + r.Int64N(largest)
		}
		high := r.Int64N(sum(loads).Int64() + 2)
		low := high - r.Int64N(high/(1+r.Int64N(50))+1)
		var want []subset
		for jobs := range uint64(1) << len(loads) {
			s := subset{jobs: jobs}
			for job, load := range loads {
				s.load += load * int64(jobs>>job&1)
			}
			if low <= s.load && s.load <= high {
				want = append(want, s)
			}
		}
		got, err := subsetsBetween(t.Context(), loads, low, high)
		require.NoError(t, err)
		slices.SortFunc(got, func(a, b subset) int { return cmp.Compare(a.jobs, b.jobs) })
		require.Equal(t, want, got, "seed %d", seed)
	}
}

// With equal loads, one of the two workers meets more subsets than fit its part of the memory.
func TestSubsetsMayFillTheWholeLimit(t *testing.T) {
	got, err := subsetsBetween(t.Context(), slices.Repeat([]int64{1}, 22), 0, 15)
	require.NoError(t, err)
	require.Len(t, got, 4_084_248)
	_, err = subsetsBetween(t.Context(), slices.Repeat([]int64{1}, 23), 0, 15)
	require.ErrorIs(t, err, ErrLimit)
}

func TestPartitionHoldsExactlyUpToTheOptimum(t *testing.T) {
	for seed := range uint64(600) {
		r := rand.New(rand.NewPCG(seed, 2))
		jobs := make([][2]int64, 1+r.IntN(11))
		for i := range jobs {
			jobs[i][0] = r.Int64N([]int64{6, 100, 1 << 50}[seed%3]) + int64(seed%2)
		}
		in := oracle.Identical(0, 1+r.IntN(5), jobs...)
		optimum := oracle.Optimum(in).Rat()
		c := Certificate{Version: 2, Jobs: in.Jobs(), Machines: in.Machines(), Fingerprint: Fingerprint(in), Units: []string{"1"}, Steps: []Step{{Rule: "partition"}}}
		if c.Bound = optimum.RatString(); optimum.Sign() > 0 {
			_, err := c.Check(t.Context(), in)
			require.NoError(t, err, "seed %d", seed)
		}
		c.Bound = optimum.Add(optimum, big.NewRat(1, 1)).RatString()
		_, err := c.Check(t.Context(), in)
		require.ErrorContains(t, err, "can be divided", "seed %d", seed)
	}
}
