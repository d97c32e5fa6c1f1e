package simulate

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/spread"
)

const maxFolds = 5

// fold is a history in two parts: plans are made from one, and judged on the other.
type fold struct {
	seen           [][]robsched.Observation
	known, unknown *days
}

// split returns fold k of count. Runs are held out in blocks, since neighbours in
// time are alike. Without runs, order gives each series in a random order, and a share
// of it is held out. A job's only duration cannot be, and is then in both parts.
func (m *model) split(all *days, order [][]robsched.Observation, k, count int) fold {
	f := fold{seen: make([][]robsched.Observation, len(m.Series)), known: &days{random: all.random}, unknown: &days{random: all.random}}
	if runs := len(all.runs); runs > 0 {
		from, to := k*runs/count, (k+1)*runs/count
		f.known.runs, f.unknown.runs = slices.Concat(all.runs[:from], all.runs[to:]), all.runs[from:to]
		f.unknown.pools = all.pools
		held := map[int]bool{}
		for _, r := range f.unknown.runs {
			held[r.id] = true
		}
		for i, series := range m.Series {
			f.seen[i] = slices.DeleteFunc(slices.Clone(series), func(o robsched.Observation) bool { return held[o.Run] })
		}
	} else {
		held := make([][]robsched.Observation, len(m.Series))
		for i, series := range order {
			if n := len(series); n < 2 {
				f.seen[i], held[i] = series, series
			} else {
				parts := min(n, count)
				from, to := k%parts*n/parts, (k%parts+1)*n/parts
				f.seen[i], held[i] = slices.Concat(series[:from], series[to:]), series[from:to]
			}
		}
		f.unknown.pools = m.pools(held)
	}
	f.known.pools = m.pools(f.seen)
	for job, typical := range m.means(f.seen) {
		if len(f.known.pools[job]) == 0 {
			f.known.pools[job] = []float64{typical}
		}
	}
	return f
}

func (m *model) shuffled(random *rand.Rand) [][]robsched.Observation {
	order := make([][]robsched.Observation, len(m.Series))
	for i, series := range m.Series {
		order[i] = slices.Clone(series)
		shuffle(random, order[i])
	}
	return order
}

// rule turns a job's durations, which it may reorder, into its times.
type rule func(durations []float64) (nominal, deviation float64)

// The rules of the two methods of robsched estimate.
var byMean rule = spread.Times

func byMedian(durations []float64) (nominal, deviation float64) {
	slices.Sort(durations)
	n := len(durations)
	nominal = (durations[(n-1)/2] + durations[n/2]) / 2
	return nominal, durations[n-1] - nominal
}

type jobTimes struct{ nominal, deviation float64 }

func (m *model) stated(job int) jobTimes {
	return jobTimes{m.units[job] * m.unit, averageTime(m.spec.Jobs[job].Deviation) * m.unit}
}

// estimate applies a rule to a part of the history. A job that only the rest of the
// history has gets the mean of the others, and one with no history its stated times.
func (m *model) estimate(part [][]robsched.Observation, apply rule) []jobTimes {
	times := make([]jobTimes, len(m.SeriesOf))
	var sum jobTimes
	var known float64
	for series, jobs := range m.sharers {
		if jobs == nil || len(part[series]) == 0 {
			continue
		}
		nominal, deviation := apply(durationsOf(part[series]))
		for _, job := range jobs {
			times[job] = jobTimes{nominal, deviation}
			sum, known = jobTimes{sum.nominal + nominal, sum.deviation + deviation}, known+1
		}
	}
	for job, series := range m.SeriesOf {
		if series < 0 {
			times[job] = m.stated(job)
		} else if len(part[series]) == 0 {
			times[job] = jobTimes{sum.nominal / max(1, known), sum.deviation / max(1, known)}
		}
	}
	return times
}

// nearestRule returns the rule that best reproduces the instance from the history.
func (m *model) nearestRule() rule {
	distance := func(apply rule) (sum float64) {
		for job, t := range m.estimate(m.Series, apply) {
			stated := m.stated(job)
			sum += math.Abs(t.nominal-stated.nominal) + math.Abs(t.deviation-stated.deviation)
		}
		return sum
	}
	if distance(byMedian) < distance(byMean) {
		return byMedian
	}
	return byMean
}

// refit returns the instance as it would be, had only a part of the history been
// seen: each time changes by the factor by which its estimate does.
func (m *model) refit(part [][]robsched.Observation, apply rule) (*robsched.Instance, error) {
	before, after := m.estimate(m.Series, apply), m.estimate(part, apply)
	scales := make([]jobTimes, len(before))
	var total float64
	for job := range scales {
		scales[job] = jobTimes{change(before[job].nominal, after[job].nominal), change(before[job].deviation, after[job].deviation)}
		j := m.spec.Jobs[job]
		total += scales[job].nominal*longest(j.Nominal) + scales[job].deviation*longest(j.Deviation)
	}
	// The new unit keeps rounding from mattering, and the total within its limit.
	const leastUnitsAJob = 1000
	spec, finer, unit := m.in.Spec(), 1.0, m.spec.Unit.Rat()
	ten := robsched.NewTime(10, 1).Rat()
	for ; total > 0 && total*finer < leastUnitsAJob*float64(len(scales)); finer *= 10 {
		unit.Quo(unit, ten)
	}
	for ; total*finer > float64(robsched.MaxTotal/2); finer /= 10 {
		unit.Mul(unit, ten)
	}
	spec.Unit = robsched.TimeFromRat(unit)
	for job, j := range spec.Jobs {
		scale(j.Nominal, scales[job].nominal*finer)
		scale(j.Deviation, scales[job].deviation*finer)
	}
	return robsched.New(spec)
}

func change(before, after float64) float64 {
	if before == 0 {
		return 1
	}
	return after / before
}

func longest(times []int64) (most float64) {
	for _, t := range times {
		most = max(most, float64(t))
	}
	return most
}

func scale(times []int64, factor float64) {
	for i, t := range times {
		if t != robsched.Forbidden {
			times[i] = int64(math.Round(float64(t) * factor))
		}
	}
}
