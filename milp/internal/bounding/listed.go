package bounding

import (
	"cmp"
	"math"
	"slices"

	"github.com/robsched/robsched/internal/portable"
	"github.com/robsched/robsched/milp/internal/bestsets"
	"github.com/robsched/robsched/milp/internal/reuse"
	"github.com/robsched/robsched/milp/internal/smoothdual"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

// lister prepares the root on many unlike machines with few jobs each. From rough
// duals the simplex method needs seconds there. So it lists each class's most profitable
// columns, runs L-BFGS on their smoothed maximum, and lists again, until that gains little.
type lister struct {
	*Pricer
	search   smoothdual.Search
	proximal float64     // the stiffness of the term that holds the duals near the centre
	sets     [][][]int32 // by class
	parts    [][]float64 // of its class, for each set, in the last pricing
	centre   []float64   // the duals that the sets were listed for. They total about the number of machines.
}

func (l *lister) suits() bool {
	const mostPerMachine, leastClasses, mostCapacity, mostJobs, mostGamma = 6, 20, 2048, 2500, 12
	n := l.Node
	if n.Depth > 0 || len(l.Free) < LeastSmoothedRows || len(l.Free) > mostPerMachine*l.machines() || len(l.Classes) < leastClasses {
		return false
	}
	return len(l.Free) == l.Model.Jobs && slices.Max(l.Capacities) <= mostCapacity && len(l.Free) <= mostJobs && l.Model.Gamma <= mostGamma
}

func (l *lister) bound() Verdict {
	const (
		widest, narrowest = 0.005, 0.001
		sets, mostRounds  = 80, 12
		stall             = 1e-4 // of the ratio, in a round
	)
	n, classes := l.Node, len(l.Classes)
	n.Duals = l.normalised(slices.Clone(n.Duals))
	l.sets, l.parts, l.centre = make([][][]int32, classes), make([][]float64, classes), make([]float64, len(l.Free))
	lister := bestsets.NewLister(l.Model, sets, l.Meter)
	v, best := l.price(n.Duals, 0, nil), 0.0
	for round := 0; v == Undecided && round < mostRounds && (l.LastRatio() > best+stall || n.Width > narrowest); round++ {
		best = max(best, l.LastRatio())
		n.Width = max(cmp.Or(float64(n.Width*0.6), widest), narrowest)
		l.list(lister)
		v = l.improve()
	}
	if v == Undecided {
		n.Columns = l.columns()
	}
	return v
}

// list makes the node's duals, which were the last to be priced, the centre.
func (l *lister) list(lister *bestsets.Lister) {
	machines := float64(l.machines())
	for job, dual := range l.normalised(l.Node.Duals) {
		l.centre[job] = dual * machines
	}
	for i, c := range l.Node.Classes {
		if l.Classes[i].Row >= 0 && l.Meter.Running() {
			l.sets[i], _ = lister.List(&l.Model.Types[c.Type], l.Capacities[c.Type], l.duals)
			l.parts[i] = reuse.Grown(l.parts[i], len(l.sets[i]))
		}
	}
}

// improve moves the duals as far from the centre as the lists hold good. Where they turn out
// worse than before, it stiffens the proximal term and tries again; otherwise it slackens that a little.
func (l *lister) improve() (v Verdict) {
	const steps, tries = 60, 4
	const weakest, stiffest, stiffen, slacken = 80, 10_000, 3, 0.85
	before, duals, scale := l.LastRatio(), l.Node.Duals, slices.Repeat([]float64{0.01}, len(l.centre))
	for range tries {
		l.proximal = min(max(l.proximal, weakest), stiffest)
		l.search.Start(smoothdual.Problem{Counts: l.demands, Machines: float64(l.machines()), Mobility: scale, Pricing: l.supply}, l.centre)
		l.search.Refresh()
		l.search.Descend(l.Meter, steps)
		for job := range duals {
			duals[job] = max(l.search.Duals()[job], 0)
		}
		v = l.price(duals, 0, nil)
		if v != Undecided || l.LastRatio() > before-float64(l.Node.Width/4) {
			l.proximal = float64(l.proximal * slacken)
			return v
		}
		l.proximal = float64(l.proximal * stiffen)
	}
	copy(duals, l.centre)
	return l.price(duals, 0, nil)
}

// supply is a [smoothdual.Pricing]. Far from the centre the lists lack
// the most profitable sets, so a proximal term holds the duals near it.
func (l *lister) supply(x, gradient []float64) (value float64) {
	const negligible = 10
	width := l.Node.Width // by how much a set must be lighter to count e times less
	for job := range l.Free {
		moved := x[job] - l.centre[job]
		value, gradient[job] = value+float64(l.proximal*moved*moved/2), gradient[job]+float64(l.proximal*moved)
	}
	for i, sets := range l.sets {
		parts, most, sum := l.parts[i], math.Inf(-1), 0.0
		for k, set := range sets {
			var dual float64
			for _, job := range set {
				dual += x[job]
			}
			parts[k], most = dual, max(most, dual)
		}
		for k, dual := range parts {
			if parts[k] = 0; dual >= most-float64(negligible*width) {
				parts[k] = portable.Exp((dual - most) / width)
				sum, l.Work = sum+parts[k], l.Work+25
			}
		}
		count := float64(len(l.Node.Classes[i].Machines))
		for k, set := range sets {
			if parts[k] > 0 {
				parts[k] = float64(parts[k] * count / sum)
				for _, job := range set {
					gradient[job] += parts[k]
				}
			}
		}
		if l.Work += int64(8 * len(sets)); len(sets) > 0 {
			value += float64(count * (most + float64(width*portable.Log(sum))))
		}
	}
	l.Spend()
	return value
}

// columns returns the sets with a fair part of their class, the largest first.
func (l *lister) columns() (columns []subproblem.Column) {
	const fair = 0.02
	for i, sets := range l.sets {
		for k, set := range sets {
			kind := l.Node.Classes[i].Type
			if l.parts[i][k] > fair && l.Model.Types[kind].Load(set, l.Model.Gamma) <= l.Capacities[kind] {
				columns = append(columns, subproblem.Column{Type: kind, Jobs: set, Value: l.parts[i][k]})
			}
		}
	}
	slices.SortStableFunc(columns, func(a, b subproblem.Column) int { return cmp.Compare(b.Value, a.Value) })
	return columns
}
