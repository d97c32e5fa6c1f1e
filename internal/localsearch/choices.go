package localsearch

import "math"

const choicesPerJob = 16

// drawChoices samples machines for each job, favouring those where it is cheap now.
// It reports whether the run goes on.
func (a *Annealer) drawChoices() bool {
	_, typical := a.typicalJob()
	typical /= 25
	work := int64(12*len(a.machines) + 40) // for each job
	costs := make([]float64, len(a.machines))
	for job := range int32(len(a.home)) {
		least := math.MaxFloat64
		for i := range a.machines {
			m := &a.machines[i]
			costs[i] = math.MaxFloat64
			if e := m.entry(job); m.takes(e.nominal, e.deviation) && int32(i) != a.home[job] {
				if costs[i] = m.price * float64(e.nominal+max(0, e.deviation-m.pivot)); costs[i] < least {
					least = costs[i]
				}
			}
		}
		choices := a.choices[job*choicesPerJob:][:choicesPerJob]
		var total float64
		for i, cost := range costs {
			if costs[i] = 0; cost < math.MaxFloat64 {
				closeness := typical / (typical + cost - least)
				costs[i] = closeness * closeness
			}
			total += costs[i]
		}
		choices[0] = a.home[job] // so that it can come back
		drawn, mark := 1, a.uniform()
		for i, weight := range costs {
			for mark -= float64(weight / total * (choicesPerJob - 1)); mark < 0 && drawn < choicesPerJob; mark++ {
				choices[drawn] = int32(i)
				drawn++
			}
		}
		for ; drawn < choicesPerJob; drawn++ {
			choices[drawn] = a.home[job]
		}
		if !a.meter.Spend(work) {
			return false
		}
	}
	a.stale = 8 * work * int64(len(a.home))
	return true
}
