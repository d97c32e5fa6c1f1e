package simulate

import (
	"context"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/localsearch"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/internal/spread"
)

const (
	// sampleDays is how many days guide the search, unless they would pass sampleCells durations.
	sampleDays, sampleCells = 1000, 4_000_000
	// searchWork limits the steps of one search, to a few hundredths of a second.
	searchWork = 30_000_000
	// pairTrials limits the exchanges that one visit to two machines tries.
	pairTrials = 200
	// overhead is the work that is counted for handling one job, where a day counts 1.
	overhead = 20
)

// sample holds, for each job, its duration on each of some days.
type sample [][]float64

func (m *model) newSample(d *days, random *rand.Rand) sample {
	jobs := len(d.pools)
	count := d.count(max(1, min(sampleDays, sampleCells/jobs)))
	s, durations := make(sample, jobs), make([]float64, jobs)
	for job := range s {
		s[job] = make([]float64, count)
	}
	if len(d.runs) == 0 {
		// Each job takes its durations in their true shares, or the search would chase the error in its mean.
		for job, pool := range d.pools {
			sorted := slices.Sorted(slices.Values(pool))
			for day := range count {
				s[job][day] = sorted[int((float64(day)+random.Float64())/float64(count)*float64(len(pool)))%len(pool)]
			}
			shuffle(random, s[job])
		}
		// Jobs of one type share the error in their mean, which is a reason to keep them apart.
		for _, jobs := range m.sharers {
			if len(jobs) < 2 {
				continue
			}
			_, twoDeviations := spread.Times(d.pools[jobs[0]])
			standardError := twoDeviations / 2 / math.Sqrt(float64(len(d.pools[jobs[0]])))
			for day := range count {
				shift := standardError * random.NormFloat64()
				for _, job := range jobs {
					s[job][day] += shift
				}
			}
		}
		return s
	}
	for day := range count {
		d.fill(day, random, durations)
		for job, duration := range durations {
			s[job][day] = duration
		}
	}
	return s
}

// search lowers a plan's mean end on a sample by moves and swaps, while every
// machine's worst case stays within its capacity.
type search struct {
	*model
	in         *robsched.Instance
	sample     sample
	capacities []int64
	costs      []worstCase
	jobs       [][]int     // by machine
	loads      [][]float64 // by machine and day
	// others is, for each day, the end of the last machine outside the pair at hand.
	others []float64
	idle   []float64 // the durations of no job
	work   int
}

// none stands for the second job of an exchange that is only a move.
const none = -1

// improve replaces the plan in result by the best that a search finds, from that
// plan or from the baseline, with a worst case within 1 + slack times the present one.
func (m *model) improve(ctx context.Context, in *robsched.Instance, result *robsched.Result, baseline robsched.Schedule,
	days sample, slack float64, random *rand.Rand,
) error {
	count := len(days[0])
	if in.Machines()*count > 2*sampleCells {
		return nil // nearly every machine has one job or none
	}
	limit := new(big.Rat).SetFloat64(1 + slack)
	limit.Mul(limit, result.Makespan.Rat())
	s := search{model: m, in: in, sample: days, others: make([]float64, count), idle: make([]float64, count), costs: make([]worstCase, in.Machines())}
	for machine := range in.Machines() {
		s.capacities = append(s.capacities, in.Capacity(machine, robsched.TimeFromRat(limit)))
	}
	var best robsched.Schedule
	var earliest float64
	for _, start := range []robsched.Schedule{result.Schedule, baseline} {
		// Longest-first spreads the long jobs, which a solver has no reason to do. It is often only just too long.
		if !s.load(start) && !s.load(localsearch.EvenOut(problem.New(in), start, searchWork)) {
			continue
		}
		s.descend(ctx, random)
		if s.leaveOut(none, none); best == nil || mean(s.others) < earliest {
			best, earliest = s.schedule(), mean(s.others)
		}
	}
	e, err := in.Evaluate(best)
	if err != nil {
		return err
	}
	if e.Makespan.Cmp(result.Makespan) > 0 {
		result.Guarantee = 0
	}
	result.Schedule, result.Makespan = best, e.Makespan
	if result.LowerBound.Cmp(e.Makespan) > 0 { // only a floating-point bound can be refuted
		result.LowerBound, result.BoundProof = robsched.Time{}, robsched.ProofExact
	}
	return ctx.Err()
}

// load starts from a schedule, and reports whether it is within the capacities.
func (s *search) load(schedule robsched.Schedule) bool {
	s.jobs, s.loads, s.work = make([][]int, len(s.capacities)), make([][]float64, len(s.capacities)), 0
	for machine := range s.loads {
		s.loads[machine] = make([]float64, len(s.idle))
	}
	for job, machine := range schedule {
		s.change(machine, none, job)
	}
	for machine := range s.jobs {
		if s.price(machine); len(s.jobs[machine]) > 0 && !s.fits(machine, none, none) {
			return false
		}
	}
	return true
}

func (s *search) schedule() robsched.Schedule {
	schedule := make(robsched.Schedule, len(s.sample))
	for machine, jobs := range s.jobs {
		for _, job := range jobs {
			schedule[job] = machine
		}
	}
	return schedule
}

// descend visits all pairs of machines until none improves.
func (s *search) descend(ctx context.Context, random *rand.Rand) {
	for improved := true; improved; {
		improved = false
		order := random.Perm(len(s.jobs))
		for i, a := range order {
			for _, b := range order[:i] {
				if s.work > searchWork || ctx.Err() != nil {
					return
				}
				improved = s.visit(a, b, random) || improved
			}
		}
	}
}

func (s *search) leaveOut(a, b int) {
	clear(s.others)
	for machine, loads := range s.loads {
		if start := s.start(machine, none, none); machine != a && machine != b {
			for day, load := range loads {
				s.others[day] = max(s.others[day], start+load)
			}
		}
	}
	s.work += len(s.loads) * len(s.others)
}

// visit makes the best exchange between two machines, if any is a gain.
func (s *search) visit(a, b int, random *rand.Rand) bool {
	s.leaveOut(a, b)
	fromA, fromB := append([]int{none}, s.jobs[a]...), append([]int{none}, s.jobs[b]...)
	bestA, bestB, least := none, none, s.total(a, b, none, none)*(1-roundoff)
	exchanges := len(fromA) * len(fromB)
	s.work += len(fromA) + len(fromB)
	for trial := range min(exchanges, pairTrials) {
		if exchanges > pairTrials {
			trial = random.IntN(exchanges)
		}
		x, y := fromA[trial/len(fromB)], fromB[trial%len(fromB)]
		if !s.fits(a, x, y) || !s.fits(b, y, x) {
			continue
		}
		if total := s.total(a, b, x, y); total < least {
			bestA, bestB, least = x, y, total
		}
	}
	if bestA == bestB {
		return false
	}
	s.change(a, bestA, bestB)
	s.change(b, bestB, bestA)
	s.price(a)
	s.price(b)
	return true
}

// on returns a job's durations, and their factor on a machine.
func (s *search) on(machine, job int) (durations []float64, factor float64) {
	if job == none {
		return s.idle, 0
	}
	return s.sample[job], s.factor(machine, job)
}

// start is a machine's ready time, or 0 if an exchange leaves it without jobs.
func (s *search) start(machine, leaving, arriving int) float64 {
	if count := len(s.jobs[machine]); arriving == none && (count == 0 || count == 1 && leaving != none) {
		return 0
	}
	return s.ready[machine]
}

// total is the sum of the days' ends if job x leaves machine a for b, and y leaves b for a.
func (s *search) total(a, b, x, y int) (sum float64) {
	xs, xOnA := s.on(a, x)
	ys, yOnA := s.on(a, y)
	_, xOnB := s.on(b, x)
	_, yOnB := s.on(b, y)
	onA, onB, startA, startB := s.loads[a], s.loads[b], s.start(a, x, y), s.start(b, y, x)
	for day, other := range s.others {
		sum += max(other, startA+onA[day]-xs[day]*xOnA+ys[day]*yOnA, startB+onB[day]+xs[day]*xOnB-ys[day]*yOnB)
	}
	s.work += len(s.others)
	return sum
}

func (s *search) change(machine, leaving, arriving int) {
	out, outFactor := s.on(machine, leaving)
	in, inFactor := s.on(machine, arriving)
	for day := range s.loads[machine] {
		s.loads[machine][day] += in[day]*inFactor - out[day]*outFactor
	}
	if leaving != none {
		s.jobs[machine] = slices.DeleteFunc(s.jobs[machine], func(job int) bool { return job == leaving })
	}
	if arriving != none {
		s.jobs[machine] = append(s.jobs[machine], arriving)
	}
}

// worstCase is a machine's cost in integers, in a form that prices one exchange in constant time.
type worstCase struct {
	load int64
	// pivot is the least deviation that counts, and next the largest that does not. Either may be 0.
	pivot, next int64
}

func (s *search) price(machine int) {
	var cost worstCase
	deviations := make([]int64, len(s.jobs[machine]))
	for i, job := range s.jobs[machine] {
		cost.load += s.in.Nominal(machine, job)
		deviations[i] = s.in.Deviation(machine, job)
	}
	slices.Sort(deviations)
	for i, deviation := range deviations {
		switch rank := len(deviations) - i; {
		case rank > s.in.Gamma():
			cost.next = deviation
		case rank == s.in.Gamma():
			cost.pivot = deviation
			fallthrough
		default:
			cost.load += deviation
		}
	}
	s.costs[machine] = cost
	s.work += overhead * len(deviations)
}

// fits reports whether a machine's worst case is within its capacity after an exchange.
func (s *search) fits(machine, leaving, arriving int) bool {
	cost, robust := s.costs[machine], s.in.Gamma() > 0
	s.work += overhead
	if leaving != none {
		cost.load -= s.in.Nominal(machine, leaving)
		if deviation := s.in.Deviation(machine, leaving); robust && deviation >= cost.pivot {
			cost.load, cost.pivot = cost.load-deviation+cost.next, cost.next
		}
	}
	if arriving != none {
		if !s.in.Allowed(machine, arriving) {
			return false
		}
		cost.load += s.in.Nominal(machine, arriving)
		if robust {
			cost.load += max(0, s.in.Deviation(machine, arriving)-cost.pivot)
		}
	}
	return cost.load <= s.capacities[machine]
}
