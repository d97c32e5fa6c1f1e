// Package lattice solves the configuration LP of very many jobs, on identical or uniform machines.
//
// Only the points of a coarse lattice of loads have duals. Each job is a mix of the three points around it, with its own
// loads as the mean, and its dual is the same mix. A set of jobs can be rounded to points at random so that its total moves
// by less than one step. The lattice therefore loses far less than rounding every job down would.
//
// Its floating point only guides. A [Proof] tests the duals in integers, and a dive fills machines with real jobs.
package lattice

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/knapsack"
	"github.com/robsched/robsched/milp/internal/smoothdual"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

// Lattice is an LP with a row for each point that some job has a part in.
type Lattice struct {
	// Step is the distance between points, in the model's units.
	Step float64

	model *subproblem.Model
	meter *workshare.Meter
	mixes [][3]corner // by job
	// points has an item for each row, by falling deviation.
	points knapsack.Problem
	// outsized is the machines that Prefill has taken out.
	outsized []outsizedMachine
	rest

	tiers  []knapsack.Tier
	soft   knapsack.Soft
	search smoothdual.Search
}

// rest is the jobs and machines that are left, with the duals that suit them.
type rest struct {
	parts    []float64 // by row, their total
	copies   []int32   // by row, the jobs that have a part in it
	duals    []float64
	machines []int // by type
	// schedule has the other jobs, and machine -1 for these.
	schedule robsched.Schedule
	// margin is taken from each capacity, in steps.
	margin float64
}

// corner is a job's part in a row.
type corner struct {
	row  int32
	part float32
}

// point is a nominal load and a deviation, in steps.
type point struct{ nominal, deviation int64 }

// New returns the lattice with this step, or with step 1 if that is less. The model's types must share their loads, and
// capacity is that of a typical machine. It starts from duals for the jobs, which may be nil.
func New(m *subproblem.Model, step, capacity float64, duals []float64, meter *workshare.Meter) *Lattice {
	l := &Lattice{Step: max(1, step), model: m, meter: meter, mixes: make([][3]corner, m.Jobs), points: knapsack.Problem{Gamma: m.Gamma}}
	l.schedule = slices.Repeat([]int{-1}, m.Jobs)
	if duals == nil {
		duals = meanLoads(m)
	}
	rows, total := map[point]int32{}, 1e-9
	for job := range m.Jobs {
		points, parts := l.around(job)
		for k, at := range points {
			// One machine can take any number of such points, so their dual is 0.
			if free := at.nominal == 0 && float64(at.deviation)*float64(m.Gamma)*l.Step <= capacity; free || parts[k] == 0 {
				continue
			}
			row, known := rows[at]
			if !known {
				row = int32(len(rows))
				rows[at] = row
				l.points.Items = append(l.points.Items, knapsack.Item{Nominal: at.nominal, Deviation: at.deviation, Job: row})
				l.parts, l.copies, l.duals = append(l.parts, 0), append(l.copies, 0), append(l.duals, 0)
			}
			l.mixes[job][k] = corner{row, parts[k]}
			l.parts[row] += float64(parts[k])
			l.duals[row] += float64(float64(parts[k]) * duals[job])
			l.copies[row]++
		}
		total += duals[job]
	}
	for row, part := range l.parts {
		l.duals[row] *= float64(m.Machines) / (total * part)
	}
	for _, t := range m.Types {
		l.machines = append(l.machines, len(t.Machines))
	}
	slices.SortFunc(l.points.Items, func(a, b knapsack.Item) int {
		return cmp.Or(cmp.Compare(b.Deviation, a.Deviation), cmp.Compare(b.Nominal, a.Nominal))
	})
	meter.Spend(int64(100 * m.Jobs))
	return l
}

// meanLoads returns each job's load if all were as likely to overrun, and half as likely as at random.
func meanLoads(m *subproblem.Model) []float64 {
	t, loads := &m.Types[0], make([]float64, m.Jobs)
	chance := min(1, float64(m.Gamma)*float64(m.Machines)/float64(m.Jobs)) / 2
	for job := range loads {
		loads[job] = float64(t.Nominal[job]) + float64(chance*float64(t.Deviation[job]))
	}
	return loads
}

// around returns the triangle that holds a job. One random draw rounds both its nominal and its peak load.
func (l *Lattice) around(job int) (points [3]point, parts [3]float32) {
	t := &l.model.Types[0]
	nominal, x := math.Modf(float64(t.Nominal[job]) / l.Step)
	peak, y := math.Modf(float64(t.Nominal[job]+t.Deviation[job]) / l.Step)
	low := point{int64(nominal), int64(peak - nominal)}
	middle := point{low.nominal, low.deviation + 1}
	if x > y {
		middle = point{low.nominal + 1, low.deviation - 1}
	}
	return [3]point{low, middle, {low.nominal + 1, low.deviation}}, [3]float32{float32(1 - max(x, y)), float32(math.Abs(x - y)), float32(min(x, y))}
}

// Cells returns about how many one pass of the knapsack visits, for capacities in the model's units.
func (l *Lattice) Cells(capacities []int64) float64 {
	var most int64
	for k, capacity := range capacities {
		if l.machines[k] > 0 {
			most = max(most, capacity)
		}
	}
	return float64((len(l.parts)+1)*(l.model.Gamma+1)) * math.Floor(l.steps(most)+1)
}

func (l *Lattice) steps(capacity int64) float64 { return max(0, float64(capacity)/l.Step-l.margin) }

// setTiers rounds some of the machines' capacities up to whole steps and the others down, so that their mean stays.
func (l *Lattice) setTiers(capacities []int64) (total float64) {
	machines := map[int64]float64{}
	for k, capacity := range capacities {
		count := float64(l.machines[k])
		if count == 0 {
			continue
		}
		steps, part := math.Modf(l.steps(capacity))
		machines[int64(steps)] += float64((1 - part) * count)
		machines[int64(steps)+1] += float64(part * count)
		total += count
	}
	l.tiers = l.tiers[:0]
	whole, carry := 0.0, 0.5
	for _, steps := range slices.Sorted(maps.Keys(machines)) {
		whole, carry = math.Modf(carry + machines[steps])
		l.tiers, l.points.Capacity = append(l.tiers, knapsack.Tier{Capacity: steps, Machines: int(whole)}), steps
	}
	l.meter.Spend(int64(100 * len(capacities)))
	return total
}

// Solve improves the duals for capacities in the model's units, with knapsacks that are smoothed by the width.
// It returns the factor by which the duals say that the machines would have to multiply.
func (l *Lattice) Solve(capacities []int64, width float64) (factor float64) {
	const (
		stepsPerRound, mostRounds = 12, 20
		slow                      = 1.0 / 25 // a round that gains less than this part of the width is the last
		firstMobility             = 0.01
		sharp                     = 1e-5
	)
	machines := l.setTiers(capacities)
	typical := float64(l.points.Capacity+1) * float64(l.model.Machines) / float64(l.model.Jobs)
	copies, mobility := make([]int32, len(l.parts)), make([]float64, len(l.parts))
	for i, item := range l.points.Items {
		length := min(max(float64(item.Nominal)/typical, 0.02), 2) // a machine holds many of a short job, so its dual is stiff
		copies[i], mobility[item.Job] = l.copies[item.Job], firstMobility*length/max(l.parts[item.Job], 1)
	}
	l.soft.Plan(&l.points, copies)
	pricing := func(duals, cover []float64) float64 { return l.supply(duals, cover, width) }
	l.search.Start(smoothdual.Problem{Counts: l.parts, Machines: machines, Mobility: mobility, Pricing: pricing}, l.duals)
	l.search.Refresh()
	for range mostRounds {
		before := l.search.Value()
		if l.search.Descend(l.meter, stepsPerRound); before-l.search.Value() < slow*width*machines {
			break
		}
	}
	l.duals = slices.Clone(l.search.Duals())
	return l.dualTotal() / (l.supply(l.duals, make([]float64, len(l.duals)), sharp) + sharp)
}

// dualTotal is that of the jobs that are left.
func (l *Lattice) dualTotal() (total float64) {
	for row, part := range l.parts {
		total += float64(part * max(0, l.duals[row]))
	}
	return total
}

func (l *Lattice) supply(duals, cover []float64, width float64) float64 {
	supply := l.soft.Solve(l.tiers, func(row int32) float64 { return duals[row] }, width, func(row int32, part float64) { cover[row] += part })
	l.meter.Spend(l.soft.Work)
	l.soft.Work = 0
	return supply
}

// dual returns that of a job.
func (l *Lattice) dual(job int32) (dual float64) {
	for _, c := range l.mixes[job] {
		dual += float64(float64(c.part) * max(l.duals[c.row], 0))
	}
	return dual
}

// Duals returns those of the jobs.
func (l *Lattice) Duals() []float64 {
	duals := make([]float64, len(l.mixes))
	for job := range duals {
		duals[job] = l.dual(int32(job))
	}
	l.meter.Spend(int64(10 * len(duals)))
	return duals
}
