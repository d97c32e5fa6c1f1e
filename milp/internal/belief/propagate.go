package belief

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/portable"
	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/bestsets"
	"github.com/robsched/robsched/milp/internal/knapsack"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

// machine holds sets as runs of its own edges, counted from first.
type machine struct {
	first, edges  int
	members, ends []int32
}

// setGraph is a graph whose machines have lists of sets.
type setGraph struct {
	graph
	machines []machine
	// offers and sums are scratch, by a machine's own edges.
	offers, sums []float64
}

// Guess is for machines with few jobs. Under the duals of the configuration LP, a schedule
// near the bound can only give each machine one of its most profitable sets, so those are listed.
//
// It changes a schedule so that most machines are within the capacities, and
// stops as soon as all are. Jobs that are in no such set stay where they are.
// The sets listed and the rounds of messages both grow with the effort, which is at least 1.
func Guess(m *subproblem.Model, capacities []int64, duals []float64, effort float64, schedule robsched.Schedule, random *rand.Rand, meter *workshare.Meter) {
	g := &setGraph{
		graph: graph{meter: meter, ofJob: make([][]int32, m.Jobs)}, machines: make([]machine, m.Machines),
		offers: make([]float64, m.Jobs), sums: make([]float64, m.Jobs),
	}
	lister, scaled := bestsets.NewLister(m, int(300*effort), meter), whole(duals)
	var earned float64
	for k := 0; k < len(m.Types) && meter.Running(); k++ {
		sets, best := lister.List(&m.Types[k], capacities[k], scaled)
		earned += float64(best) / float64(len(m.Types))
		for _, i := range m.Types[k].Machines {
			g.add(i, sets)
		}
	}
	if earned <= 0 {
		return
	}
	// All sets of the same profit start out equally likely.
	for i := range g.edges {
		e := &g.edges[i]
		e.want, e.bias = portable.Exp(-min(130*float64(scaled[e.job])/earned, 200))*(0.5+float64(random.Float64())), 1
	}
	current, least := slices.Clone(schedule), math.Inf(1)
	for power := 0.0; least > 0 && power < 1 && meter.Spend(int64(30*len(g.edges))); power += 0.01 / effort {
		for i := 0; i < len(g.machines) && meter.Running(); i++ {
			g.update(&g.machines[i])
		}
		g.reinforce(power, 1e-12, current)
		if over := excess(m, capacities, current); over < least {
			least = over
			copy(schedule, current)
		}
	}
}

// whole scales duals to whole numbers whose total fits a table's cell.
func whole(duals []float64) []int32 {
	total, scaled := 1e-300, make([]int32, len(duals))
	for _, weight := range duals {
		total += weight
	}
	for job, weight := range duals {
		scaled[job] = int32(weight / total * knapsack.MaxTotal)
	}
	return scaled
}

func (g *setGraph) add(index int, sets [][]int32) {
	m := &g.machines[index]
	m.first = len(g.edges)
	for _, set := range sets {
		for _, job := range set {
			if edges := g.ofJob[job]; len(edges) == 0 || int(edges[len(edges)-1]) < m.first {
				g.ofJob[job], g.edges = append(edges, int32(len(g.edges))), append(g.edges, edge{job: job, machine: int32(index)})
			}
			m.members = append(m.members, g.ofJob[job][len(g.ofJob[job])-1]-int32(m.first))
		}
		m.ends = append(m.ends, int32(len(m.members)))
	}
	m.edges, m.members = len(g.edges)-m.first, slices.Clip(m.members)
}

// update works out how much a machine wants each job, given how much the others do.
func (g *setGraph) update(m *machine) {
	// The listed sets hold more than all jobs between them, so a job may be in several, at a discount.
	const again, tiny, huge = 0.3, 1e-9, 1e100
	offers, sums, work := g.offers[:m.edges], g.sums[:m.edges], 2*len(m.members)
	for k := range offers {
		e, others := &g.edges[m.first+k], 0.0
		for _, at := range g.ofJob[e.job] {
			if other := &g.edges[at]; other != e {
				others += float64(float64(other.want*other.bias) * (1 + float64(again*min(others, huge))))
			}
		}
		offers[k] = e.bias * (1 + float64(again*others)) / (others + float64(tiny*e.want*e.bias))
		sums[k], work = 0, work+20+len(g.ofJob[e.job])
	}
	total, start := 0.0, int32(0)
	for _, end := range m.ends {
		weight := 1.0
		for _, k := range m.members[start:end] {
			weight = float64(weight * offers[k])
		}
		for _, k := range m.members[start:end] {
			sums[k] += weight
		}
		total, start = total+weight, end
	}
	for k := range offers {
		if odds := sums[k] / (total - sums[k] + float64(tiny*total)) / offers[k]; odds > 0 && odds < 1e300 {
			e := &g.edges[m.first+k]
			e.want = math.Sqrt(e.want) * math.Sqrt(odds) // half a step, or it oscillates
		}
	}
	g.meter.Spend(int64(work))
}
