package localsearch

import "math"

const choicesPerJob = 16

// drawChoices samples machines for each job, favouring those where it is cheap now.
func (a *Annealer) drawChoices() {
	typical := a.typicalCost()/25 + 1e-9
	costs := make([]float64, len(a.machines))
	for job := range int32(len(a.home)) {
		least := math.MaxFloat64
		for i := range a.machines {
			m := &a.machines[i]
			costs[i] = math.MaxFloat64
			if e := m.entry(job); e.nominal >= 0 && e.nominal+e.deviation <= m.capacity && int32(i) != a.home[job] {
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
			for mark -= weight / total * (choicesPerJob - 1); mark < 0 && drawn < choicesPerJob; mark++ {
				choices[drawn] = int32(i)
				drawn++
			}
		}
		for ; drawn < choicesPerJob; drawn++ {
			choices[drawn] = a.home[job]
		}
	}
	work := int64(len(a.home) * (12*len(a.machines) + 40))
	a.work, a.stale = a.work+work, 8*work
}
