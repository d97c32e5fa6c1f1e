package eptas

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/eptas/internal/packing"
	"github.com/robsched/robsched/internal/dualapprox"
	"github.com/robsched/robsched/internal/incumbent"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/internal/testkit/oracle"
	"github.com/robsched/robsched/internal/testkit/ratiotest"
)

func (s scheme) stepAt(t *testing.T, in *robsched.Instance, guess robsched.Time, opts robsched.Options) step {
	t.Helper()
	_, holder, err := incumbent.Begin(t.Context(), s.name, in, opts)
	require.NoError(t, err)
	t.Cleanup(holder.Close)
	return step{run: s.newRun(problem.New(in), opts, dualapprox.NewRecord(in, holder), new(coverage)), guess: guess}
}

// sample is a schedule that is within the guess of its rounded instance.
type sample struct {
	*rounded
	schedule robsched.Schedule
	random   *rand.Rand
}

func samples(t *testing.T) []sample {
	t.Helper()
	var all []sample
	for seed := range uint64(400) {
		r := rand.New(rand.NewPCG(seed, 7))
		in := oracle.Random(seed, robsched.Identical, 16, 5)
		if in.Jobs() < in.Machines() || in.Gamma() == 0 {
			continue
		}
		schedule := ratiotest.RandomSchedule(r, in)
		e, err := in.Evaluate(schedule)
		require.NoError(t, err)
		s := ptasScheme.stepAt(t, in, e.Makespan, robsched.Options{})
		s.inner = one / precision(3+r.IntN(10))
		all = append(all, sample{newRounded(s), schedule, r})
	}
	return all
}

// cost returns a machine's robust load under these deviations, and its threshold.
func (s sample) cost(deviations []int64, schedule robsched.Schedule, machine int) (load, threshold int64) {
	var own []int64
	for job, on := range schedule {
		if on == machine {
			load, own = load+s.nominal[job], append(own, deviations[job])
		}
	}
	slices.Sort(own)
	counted := max(0, len(own)-s.Gamma)
	for _, deviation := range own[counted:] {
		load += deviation
	}
	if counted > 0 {
		threshold = own[counted-1]
	}
	return load, threshold
}

// byThreshold returns the machines of the sample that have each threshold.
func (s sample) byThreshold(t *testing.T) [][]int {
	t.Helper()
	machines := make([][]int, len(s.thresholds))
	for machine := range s.machines {
		_, value := s.cost(s.deviation, s.schedule, machine)
		index := slices.Index(s.thresholds, value)
		require.GreaterOrEqual(t, index, 0, "threshold %d is missing", value)
		machines[index] = append(machines[index], machine)
	}
	return machines
}

func outlineOf(machines [][]int, restrict bool) outline {
	counts := make(outline, len(machines))
	for i := range machines {
		for counts[i] = len(machines[i]); restrict && counts[i]&(counts[i]-1) != 0; {
			counts[i]--
		}
	}
	return counts
}

func classOf(p *packing.Problem, machine int) packing.Class {
	return p.Classes[slices.IndexFunc(p.Pools, func(pool []int) bool { return slices.Contains(pool, machine) })]
}

// fits reports whether each load is within its capacity, plus the slack if that is asked for.
func fits(p *packing.Problem, schedule robsched.Schedule, withSlack bool) bool {
	loads := map[int]int64{}
	for job, machine := range schedule {
		c := classOf(p, machine)
		limit := c.Capacity
		if withSlack {
			limit += c.Slack
		}
		if loads[machine] += c.Size(job); c.Size(job) < 0 || loads[machine] > limit {
			return false
		}
	}
	return true
}

// translate is the schedule that Lemmas 3 and 6 build in I2: each machine
// takes a place of its threshold, and dummy jobs take the places left over.
func (s sample) translate(p *packing.Problem, machines [][]int) robsched.Schedule {
	schedule, place := slices.Clone(s.schedule), map[int]int{}
	for i, own := range machines {
		var places []int
		for k, class := range p.Classes {
			if class.Threshold == s.thresholds[i] {
				places = append(places, p.Pools[k]...)
			}
		}
		for j, machine := range own {
			place[machine] = places[j]
		}
		schedule = append(schedule, places[len(own):]...)
	}
	for job, machine := range s.schedule {
		schedule[job] = place[machine]
	}
	return schedule
}

// wander returns a random schedule of I2 within the slacks, from one that is.
func (s sample) wander(p *packing.Problem, schedule robsched.Schedule) robsched.Schedule {
	for range 150 {
		next, pool := slices.Clone(schedule), p.Pools[s.random.IntN(len(p.Pools))]
		next[s.random.IntN(len(next))] = pool[s.random.IntN(len(pool))]
		if fits(p, next, true) {
			schedule = next
		}
	}
	return schedule
}

// requireSquare checks that the schedule costs at most (1 + multiple*e)^2 in I1.
func (s sample) requireSquare(t *testing.T, schedule robsched.Schedule, multiple int64) {
	t.Helper()
	_, err := s.Instance.Evaluate(schedule)
	require.NoError(t, err)
	limit := linear(1, multiple, s.inner.rat())
	limit.Mul(limit, limit).Mul(limit, big.NewRat(s.capacity, 1))
	for machine := range s.machines {
		load, _ := s.cost(s.deviation, schedule, machine)
		require.LessOrEqual(t, big.NewRat(load, 1).Cmp(limit), 0)
	}
}

func TestObservation1FewDeviationValues(t *testing.T) {
	const capacity = 200_000
	for _, gamma := range []int{1, 3, 50} {
		for _, inner := range []precision{one / 2, one / 8, one / 20} {
			l, e := newDeviationGrid(inner, capacity, gamma), float64(inner)/float64(one)
			all, thresholds := map[int64]bool{}, map[int64]bool{}
			for deviation := range int64(capacity + 1) {
				value := l.round(deviation)
				if all[value] = true; value <= capacity/int64(gamma) {
					thresholds[value] = true
				}
			}
			// One more for the first value, and one for 0.
			require.InDelta(t, math.Log(float64(gamma)/e)/math.Log1p(e)+2, len(all), 1)
			require.InDelta(t, math.Log(1/e)/math.Log1p(e)+2, len(thresholds), 1)
		}
	}
}

func TestObservation2RoundingCostsLittle(t *testing.T) {
	changed := 0
	for _, s := range samples(t) {
		for machine := range s.machines {
			original, _ := s.cost(s.Types[0].Deviation, s.schedule, machine)
			load, _ := s.cost(s.deviation, s.schedule, machine)
			require.LessOrEqual(t, load, original)
			require.LessOrEqual(t, original, load+s.inner.of(load+s.capacity))
			if load < original {
				changed++
			}
		}
	}
	require.Greater(t, changed, 100)
}

func TestLemma1Capacities(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	rejected := 0
	for i, c := range ratiotest.Seeded(60) {
		in := c.Classical(t).Instance
		e, err := in.Evaluate(ratiotest.RandomSchedule(r, in))
		require.NoError(t, err)
		for _, tenths := range []int64{10, 6} {
			capacities := make([]robsched.Time, in.Machines())
			for machine, cost := range e.Machines {
				capacities[machine] = robsched.TimeFromRat(new(big.Rat).Mul(cost.WorstCase.Rat(), big.NewRat(tenths, 10)))
			}
			within := func(schedule robsched.Schedule, ratio *big.Rat) bool {
				e, err := in.Evaluate(schedule)
				require.NoError(t, err)
				for machine, cost := range e.Machines {
					if cost.WorstCase.Rat().Cmp(new(big.Rat).Mul(ratio, capacities[machine].Rat())) > 0 {
						return false
					}
				}
				return true
			}
			fit, err := FitCapacities(t.Context(), in, capacities, robsched.Options{Epsilon: 0.25, AsWritten: i%2 == 0})
			require.NoError(t, err, c.Name)
			if fit.Schedule != nil {
				require.True(t, within(fit.Schedule, big.NewRat(5, 4)), c.Name)
				continue
			}
			require.NotEqual(t, int64(10), tenths, "%s: the capacities are those of a schedule", c.Name)
			require.NotEmpty(t, fit.Rejection)
			if math.Pow(float64(in.Machines()), float64(in.Jobs())) <= 1000 {
				rejected++
				for schedule := range ratiotest.Schedules(in) {
					require.False(t, within(schedule, big.NewRat(1, 1)), c.Name)
				}
			}
		}
	}
	require.Greater(t, rejected, 20)
}

// countOutlines multiplies out the polynomial (sum of x^choice)^thresholds, and
// adds up its coefficients from x^fewest to x^most.
func countOutlines(thresholds int, choices []int, fewest, most int) (count int) {
	product := map[int]int{0: 1}
	for range thresholds {
		next := map[int]int{}
		for power, coefficient := range product {
			for _, choice := range choices {
				next[power+choice] += coefficient
			}
		}
		product = next
	}
	for power := fewest; power <= most; power++ {
		count += product[power]
	}
	return count
}

func TestLemmas2And5TheOutlineIsAmongTheGuesses(t *testing.T) {
	for _, s := range samples(t) {
		for _, restrict := range []bool{false, true} {
			outlines, all := s.fullOutlines(), countOutlines(len(s.thresholds), []int{0, 1, 2, 3, 4, 5}, s.machines, s.machines)
			if restrict {
				outlines, all = s.restrictedOutlines(), countOutlines(len(s.thresholds), []int{0, 1, 2, 4}, (s.machines+1)/2, s.machines)
			}
			want, found, count := outlineOf(s.byThreshold(t), restrict), 0, 0
			for counts := range outlines {
				if count++; slices.Equal(counts, want) {
					found++
				}
			}
			require.Equal(t, 1, found, "outline %v", want)
			require.Equal(t, all, count)
		}
	}
}

func TestLemmas3And4TheInstanceWithCapacities(t *testing.T) {
	var withThreshold, overCapacity int
	for _, s := range samples(t) {
		machines := s.byThreshold(t)
		p := s.outlineProblem(outlineOf(machines, false))
		schedule := s.translate(p, machines)
		require.True(t, fits(p, schedule, false), "Lemma 3")

		schedule = s.wander(p, schedule)
		s.requireSquare(t, schedule, 1)
		if p.Classes[0].Threshold > 0 {
			withThreshold++
		}
		if !fits(p, schedule, false) {
			overCapacity++
		}
	}
	require.Greater(t, min(withThreshold, overCapacity), 30)
}

func TestLemmas6And7ClonesAndDummyJobs(t *testing.T) {
	var dummies, moved int
	for _, s := range samples(t) {
		machines := s.byThreshold(t)
		p := s.clonedProblem(outlineOf(machines, true))
		schedule := s.translate(p, machines)
		require.Len(t, schedule, p.Jobs)
		require.True(t, fits(p, schedule, false), "Lemma 6")

		s.requireSquare(t, s.normalize(s.wander(p, schedule)), 2)
		dummies, moved = dummies+s.coverage.dummies, moved+s.coverage.moved
	}
	require.Greater(t, min(dummies, moved), 30)
}

// The practical scheme needs each machine of a schedule to fit one of its few
// classes, and whatever fits a class with its slack to cost at most 1 + e.
func TestThresholdRangesLoseLittle(t *testing.T) {
	for _, s := range samples(t) {
		p := thresholdProblem(s.step)
		require.LessOrEqual(t, len(p.Classes), 3*int(one/s.inner)+4)
		for machine := range s.machines {
			cost, _ := s.cost(s.Types[0].Deviation, s.schedule, machine)
			housed := false
			for _, class := range p.Classes {
				var load int64
				for job, on := range s.schedule {
					if on == machine {
						load += class.Size(job)
					}
				}
				housed = housed || load <= class.Capacity
				require.LessOrEqual(t, cost-load, s.capacity+s.inner.of(s.capacity)-class.Capacity-class.Slack)
			}
			require.True(t, housed)
		}
	}
}
