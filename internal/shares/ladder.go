package shares

import (
	"cmp"
	"slices"

	"github.com/robsched/robsched/internal/problem"
)

// Ladder is how the cheapest shares fill identical or uniform machines. The
// jobs go by falling deviation to the machines by falling capacity, so each machine
// has a lower threshold than the one before. Its load is then worth less too,
// since a job on the border must cost the same on both sides.
//
// Long jobs with a small deviation are the exception. They cost less where the
// threshold is 0, although they overrun there.
type Ladder struct {
	// Machines lists the machines by falling capacity.
	Machines []int
	// Long marks the exceptions, by their place in the order of deviations.
	Long []bool
	// Rates holds the worth of one unit of capacity of each type. The largest is 1.
	Rates []float64
}

// NewLadder returns the ladder for a makespan relative to type 0.
func NewLadder(p *problem.Problem, makespan float64) Ladder {
	t, gamma := &p.Types[0], float64(p.Gamma)
	l := Ladder{Machines: make([]int, p.Machines), Long: make([]bool, p.Jobs), Rates: make([]float64, len(p.Types))}
	for i := range l.Machines {
		l.Machines[i] = i
	}
	capacityOf := func(machine int) float64 { return max(p.Types[p.TypeOf[machine]].Capacity(makespan), 1e-9) }
	slices.SortStableFunc(l.Machines, func(a, b int) int { return cmp.Compare(capacityOf(b), capacityOf(a)) })
	nominals, deviations, rungs := make([]float64, p.Jobs), make([]float64, p.Jobs), make([]int32, p.Jobs)
	for place, job := range t.Order {
		nominals[place], deviations[place] = float64(t.Nominal[job]), float64(t.Deviation[job])
	}
	for range 3 { // which jobs are long depends on where the others go
		rung, used := 0, 0.0 // the part of the machine
		for place, nominal := range nominals {
			if rungs[place] = int32(rung); !l.Long[place] {
				capacity := capacityOf(l.Machines[rung])
				used += min(1, (nominal+deviations[place])/capacity, nominal/max(capacity-float64(gamma*deviations[place]), 1e-9))
			}
			if used >= 1 && rung+1 < p.Machines {
				rung, used = rung+1, used-1
			}
		}
		clear(l.Rates)
		// The worth of the capacity changes only where the capacity does.
		worth, before := 1.0, capacityOf(l.Machines[rung])
		for _, machine := range l.Machines[rung:] {
			l.Rates[p.TypeOf[machine]] = worth
		}
		for place, deviation := range slices.Backward(deviations) {
			machine := l.Machines[rungs[place]]
			capacity := capacityOf(machine)
			if capacity != before {
				const narrowest = 0.2 // keeps the ratio finite among the most erratic jobs
				worth *= max(1-gamma*deviation/capacity, narrowest) / max(1-gamma*deviation/before, narrowest)
				before = capacity
			}
			l.Rates[p.TypeOf[machine]] = worth
			peak, room := nominals[place]+deviation, capacity-float64(gamma*deviation)
			l.Long[place] = worth*nominals[place]*capacity > peak*room*(1+1e-9) || peak > capacity
		}
	}
	top := max(slices.Max(l.Rates), 1)
	for k, worth := range l.Rates {
		l.Rates[k] = max(worth, 1) / top
	}
	return l
}

// coarseRates returns up to so many distinct rates. Each serves a run of machines, and is that of the largest.
func (l Ladder) coarseRates(p *problem.Problem, most int) []float64 {
	rates, run, seen := make([]float64, len(l.Rates)), (len(l.Rates)+most-1)/most, 0
	var rate float64
	for _, machine := range l.Machines {
		if k := p.TypeOf[machine]; rates[k] == 0 {
			if seen%run == 0 {
				rate = l.Rates[k]
			}
			rates[k], seen = rate, seen+1
		}
	}
	return rates
}
