package bounding

import (
	"cmp"
	"math"
	"slices"

	"github.com/robsched/robsched/internal/portable"
	"github.com/robsched/robsched/milp/internal/heavysets"
	"github.com/robsched/robsched/milp/internal/reuse"
	"github.com/robsched/robsched/milp/internal/simd"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

// listed takes the root on many unlike machines with few jobs each. From rough
// weights the simplex method needs seconds there. So it lists each class's
// heaviest sets, runs L-BFGS on their smoothed maximum, and lists again.
// The simplex method takes over once that gains little.
type listed struct{}

func (listed) suits(b *Bounder) bool {
	const mostPerMachine, leastClasses, mostCapacity = 6, 20, 2048
	n := b.Node
	if n.Depth > 0 || len(b.Free) < LeastSmoothedRows || len(b.Free) > mostPerMachine*b.machines() || len(b.Classes) < leastClasses {
		return false
	}
	return len(b.Free) == b.Model.Jobs && slices.Max(b.Capacities) <= mostCapacity && len(b.Free) <= heavysets.MostJobs
}

// listing is one run of the method. The weights total about the number of machines.
type listing struct {
	*Bounder
	sets   [][][]int32 // by class
	parts  [][]float64 // of its class, for each set, in the last evaluation
	centre []float64   // the weights that the sets were listed for
}

func (listed) bound(b *Bounder, accuracy float64) Verdict {
	const (
		widest, narrowest = 0.005, 0.001
		sets, mostRounds  = 80, 12
		stall             = 1e-4 // of the ratio, in a round
	)
	n := b.Node
	n.Weights = b.normalised(slices.Clone(n.Weights))
	l, lister := newListing(b), heavysets.NewLister(b.Model.Gamma, sets)
	v, best := b.weigh(n.Weights, 0, nil), 0.0
	for round := 0; v == Undecided && round < mostRounds && (b.LastRatio() > best+stall || n.Width > narrowest); round++ {
		best = max(best, b.LastRatio())
		n.Width = max(cmp.Or(float64(n.Width*0.6), widest), narrowest)
		l.list(lister)
		v = l.improve()
	}
	if v != Undecided {
		return v
	}
	n.Columns = l.columns()
	return b.boundBy([]method{columnGeneration{}, subgradient{}}, accuracy)
}

func newListing(b *Bounder) *listing {
	classes := len(b.Classes)
	return &listing{Bounder: b, sets: make([][][]int32, classes), parts: make([][]float64, classes), centre: make([]float64, simd.Pad(len(b.Free)))}
}

// list makes the node's weights, which were the last to be weighed, the centre.
func (l *listing) list(lister *heavysets.Lister) {
	machines := float64(l.machines())
	for job, weight := range l.normalised(l.Node.Weights) {
		l.centre[job] = weight * machines
	}
	for i, c := range l.Node.Classes {
		if l.Classes[i].Row >= 0 && l.Meter.Running() {
			l.sets[i], _ = lister.List(&l.Model.Types[c.Kind], l.Capacities[c.Kind], l.weights, l.Meter)
			l.parts[i] = reuse.Grown(l.parts[i], len(l.sets[i]))
		}
	}
}

// improve moves the weights as far from the centre as the lists hold good. Where they turn out
// worse than before, it stiffens the spring and tries again; otherwise it slackens the spring a little.
func (l *listing) improve() (v Verdict) {
	const steps, tries = 60, 4
	const weakest, stiffest, stiffen, slacken = 80, 10_000, 3, 0.85
	before, weights, scale := l.LastRatio(), l.Node.Weights, slices.Repeat([]float64{0.01}, len(l.centre))
	for range tries {
		l.pull = min(max(l.pull, weakest), stiffest)
		l.minimiser.Start(l.centre, scale)
		l.minimiser.Refresh(l.evaluate)
		l.minimise(l.evaluate, steps)
		for job := range weights {
			weights[job] = max(l.minimiser.X[job], 0)
		}
		v = l.weigh(weights, 0, nil)
		if v != Undecided || l.LastRatio() > before-float64(l.Node.Width/4) {
			l.pull = float64(l.pull * slacken)
			return v
		}
		l.pull = float64(l.pull * stiffen)
	}
	copy(weights, l.centre)
	return l.weigh(weights, 0, nil)
}

// evaluate is what the machines hold, less the logarithm of the jobs' weight. Far
// from the centre the lists lack the heaviest sets, so a spring holds the weights near it.
func (l *listing) evaluate(x, gradient []float64) (value float64) {
	const negligible = 10
	width := l.Node.Width // by how much a set must be lighter to count e times less
	logWeight := l.logWeight(x, l.demands[:len(l.Free)], gradient)
	for job := range l.Free {
		moved := x[job] - l.centre[job]
		value, gradient[job] = value+float64(l.pull*moved*moved/2), gradient[job]+float64(l.pull*moved)
	}
	for i, sets := range l.sets {
		parts, most, sum := l.parts[i], math.Inf(-1), 0.0
		for k, set := range sets {
			var weight float64
			for _, job := range set {
				weight += x[job]
			}
			parts[k], most = weight, max(most, weight)
		}
		for k, weight := range parts {
			if parts[k] = 0; weight >= most-float64(negligible*width) {
				parts[k] = portable.Exp((weight - most) / width)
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
	return value - logWeight
}

// columns returns the sets with a fair part of their class, the largest first.
func (l *listing) columns() (columns []subproblem.Column) {
	const fair = 0.02
	for i, sets := range l.sets {
		for k, set := range sets {
			kind := l.Node.Classes[i].Kind
			if l.parts[i][k] > fair && l.Model.Types[kind].Load(set, l.Model.Gamma) <= l.Capacities[kind] {
				columns = append(columns, subproblem.Column{Kind: kind, Jobs: set, Value: l.parts[i][k]})
			}
		}
	}
	slices.SortStableFunc(columns, func(a, b subproblem.Column) int { return cmp.Compare(b.Value, a.Value) })
	return columns
}
