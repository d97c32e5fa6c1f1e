package compact

import (
	"cmp"
	"slices"

	"github.com/robsched/robsched"
)

// ordered swaps equal machines into the order that the model demands. Every
// job of the schedule must fit the model's limit.
func (m *model) ordered(schedule robsched.Schedule) robsched.Schedule {
	longest := slices.Repeat([]int32{int32(m.p.Jobs)}, m.p.Machines)
	for job, i := range schedule {
		longest[i] = min(longest[i], m.types[m.p.TypeOf[i]].rank[job])
	}
	renamed := make([]int, m.p.Machines)
	for _, t := range m.p.Types {
		order := slices.Clone(t.Machines)
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(longest[a], longest[b]) })
		for position, i := range order {
			renamed[i] = t.Machines[position]
		}
	}
	result := make(robsched.Schedule, len(schedule))
	for job, i := range schedule {
		result[job] = renamed[i]
	}
	return result
}

// encode returns the values that the columns take for a schedule.
func (m *model) encode(schedule robsched.Schedule, columns []id) []float64 {
	schedule = m.ordered(schedule)
	loads, deviations := make([]float64, m.p.Machines), make([][]float64, m.p.Machines)
	for job, i := range schedule {
		t := &m.types[m.p.TypeOf[i]]
		loads[i] += t.nominal[job]
		deviations[i] = append(deviations[i], t.deviation[job])
	}
	thresholds := make([]float64, m.p.Machines)
	for i, list := range deviations {
		if len(list) > 0 {
			loads[i] += m.types[m.p.TypeOf[i]].ready
		}
		slices.Sort(list)
		calm := max(len(list)-m.p.Gamma, 0)
		if calm > 0 {
			thresholds[i] = list[calm-1]
		}
		for _, deviation := range list[calm:] {
			loads[i] += deviation
		}
	}
	values := make([]float64, len(columns))
	for c, column := range columns {
		switch {
		case column.kind == spanColumn:
			values[c] = max(slices.Max(loads), m.lower)
		case column.kind == thresholdColumn:
			values[c] = thresholds[column.machine]
		case column.kind == usedColumn:
			values[c] = float64(min(1, len(deviations[column.machine])))
		case schedule[column.job] != column.machine:
		case column.kind == assignColumn:
			values[c] = 1
		default:
			values[c] = max(m.types[m.p.TypeOf[column.machine]].deviation[column.job]-thresholds[column.machine], 0)
		}
	}
	return values
}

// decode returns the schedule of a solution, with -1 for a job that it leaves out.
func (m *model) decode(values []float64, columns []id) robsched.Schedule {
	schedule := slices.Repeat(robsched.Schedule{-1}, m.p.Jobs)
	for c, column := range columns {
		if column.kind == assignColumn && values[c] > 0.5 {
			schedule[column.job] = column.machine
		}
	}
	return schedule
}
