package simulate

import (
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/robsched/robsched"
)

// A run is whole if it has durations for this share of the work, and for no more
// than this multiple of it. Less is one shard of a run, and more is many days in one file.
const leastCover, mostCover = 0.6, 1.5

// days makes the durations of simulated days.
type days struct {
	// pools holds what each job is drawn from.
	pools [][]float64
	// runs are replayed in turn. Without any, every job is drawn.
	runs []run
	// random is set if a day leaves anything to chance.
	random bool
}

// run is one past run, laid over the jobs.
type run struct {
	id int
	// durations holds those that leave nothing to chance, by job.
	durations []float64
	// lacking lists the jobs that the run has no duration for.
	lacking []int
	// deals hold the series that have several jobs, or several durations in this run.
	deals []deal
}

// deal hands durations to jobs in random order. Jobs left over are drawn.
type deal struct {
	jobs      []int
	durations []float64
}

// days chooses between replaying and drawing.
func (m *model) days(independent bool) (*days, Basis) {
	d := &days{pools: m.pools(m.Series)}
	var basis Basis
	var counts []int
	for job, series := range m.SeriesOf {
		if series < 0 {
			basis.Unseen++
			continue
		}
		if counts = append(counts, len(d.pools[job])); len(d.pools[job]) == 1 {
			basis.SeenOnce++
		}
	}
	slices.Sort(counts)
	basis.Durations = counts[(len(counts)-1)/2]
	if !independent {
		var whole []int
		whole, basis.PartialRuns = m.wholeRuns()
		d.runs, basis.Drawn = m.layOut(whole)
		basis.Runs = len(whole)
	}
	d.random = len(d.runs) == 0 || slices.ContainsFunc(d.runs, func(r run) bool {
		return len(r.deals) > 0 || slices.ContainsFunc(r.lacking, func(job int) bool { return len(d.pools[job]) > 1 })
	})
	return d, basis
}

func byRun(series []robsched.Observation) map[int][]float64 {
	runs := map[int][]float64{}
	for _, o := range series {
		runs[o.Run] = append(runs[o.Run], o.Duration)
	}
	return runs
}

// wholeRuns returns the runs to replay, in order, and counts the others. It returns
// none unless two or more are whole, and they hold at least half of what was observed.
func (m *model) wholeRuns() (whole []int, partial int) {
	covered, observed := map[int]float64{}, map[int]float64{}
	var work float64
	for series, jobs := range m.sharers {
		if jobs == nil {
			continue
		}
		weight := mean(durationsOf(m.Series[series]))
		work += weight * float64(len(jobs))
		for id, durations := range byRun(m.Series[series]) {
			covered[id] += weight * float64(min(len(durations), len(jobs)))
			observed[id] += weight * float64(len(durations))
		}
	}
	var inWhole, inOthers float64
	for _, id := range slices.Sorted(maps.Keys(covered)) {
		if work > 0 && covered[id] >= leastCover*work && observed[id] <= mostCover*work {
			whole, inWhole = append(whole, id), inWhole+observed[id]
		} else {
			inOthers += observed[id]
		}
	}
	switch {
	case len(covered) == 1:
		return nil, 0
	case len(whole) < 2 || inWhole < inOthers:
		return nil, len(covered)
	}
	return whole, len(covered) - len(whole)
}

// layOut also counts the jobs that some run lacks.
func (m *model) layOut(ids []int) (runs []run, drawn int) {
	if len(ids) == 0 {
		return nil, 0
	}
	stated := make([]float64, len(m.units))
	for job, units := range m.units {
		stated[job] = units * m.unit
	}
	for _, id := range ids {
		runs = append(runs, run{id: id, durations: slices.Clone(stated)})
	}
	for series, jobs := range m.sharers {
		if jobs == nil {
			continue
		}
		observed, short := byRun(m.Series[series]), 0
		for i := range runs {
			r := &runs[i]
			durations := observed[r.id]
			short = max(short, len(jobs)-len(durations))
			switch {
			case len(durations) == 0:
				r.lacking = append(r.lacking, jobs...)
			case len(durations) == 1 && len(jobs) == 1:
				r.durations[jobs[0]] = durations[0]
			default:
				r.deals = append(r.deals, deal{slices.Clone(jobs), durations})
			}
		}
		drawn += short
	}
	return runs, drawn
}

// count returns the number of days that stands for so many draws, and gives each run the same weight.
func (d *days) count(draws int) int {
	switch runs := len(d.runs); {
	case !d.random:
		return runs
	case runs > 0:
		return (draws + runs - 1) / runs * runs
	}
	return draws
}

// fill writes each job's duration on a day.
func (d *days) fill(day int, random *rand.Rand, durations []float64) {
	if len(d.runs) == 0 {
		for job, pool := range d.pools {
			durations[job] = pool[random.IntN(len(pool))]
		}
		return
	}
	draw := func(jobs []int) {
		for _, job := range jobs {
			durations[job] = d.pools[job][random.IntN(len(d.pools[job]))]
		}
	}
	r := d.runs[day%len(d.runs)]
	copy(durations, r.durations)
	draw(r.lacking)
	for _, deal := range r.deals {
		shuffle(random, deal.jobs)
		shuffle(random, deal.durations)
		dealt := min(len(deal.jobs), len(deal.durations))
		for i, job := range deal.jobs[:dealt] {
			durations[job] = deal.durations[i]
		}
		draw(deal.jobs[dealt:])
	}
}

func shuffle[T any](random *rand.Rand, items []T) {
	random.Shuffle(len(items), func(a, b int) { items[a], items[b] = items[b], items[a] })
}
