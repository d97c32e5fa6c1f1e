package bounding

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/robsched/robsched/internal/portable"
	"github.com/robsched/robsched/milp/internal/knapsack"
	"github.com/robsched/robsched/milp/internal/lbfgs"
	"github.com/robsched/robsched/milp/internal/simd"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

// smoothed solves the configuration LP of many like machines with few jobs
// each. The simplex method has too many rows there, and a subgradient says
// something about only a few jobs. So L-BFGS runs on smoothed knapsacks, and
// sets drawn from those stand in for the fractional solution.
type smoothed struct{}

// LeastSmoothedRows is the number of free jobs from which the simplex method is slow.
const LeastSmoothedRows = 320

// MostSmoothedJobs is the most jobs on a machine for which smoothed knapsacks pay.
const MostSmoothedJobs = 8

// ManyMachines is the number past which a set is drawn for each. Chance then evens out, and a dive can place most of them.
const ManyMachines = 1000

func (smoothed) suits(b *Bounder) bool {
	least := LeastSmoothedRows
	if b.Node.Placed != nil && b.Node.Smoothed() && len(b.Classes) > subproblem.FewTypes { // the simplex method would price each class
		least = 100
	}
	return len(b.Free) >= least && len(b.Free) <= MostSmoothedJobs*b.machines() && b.planTables()
}

func (smoothed) bound(b *Bounder, accuracy float64) Verdict {
	n, machines := b.Node, float64(b.machines())
	weights := b.normalised(slices.Clone(n.Weights))
	n.Weights = weights
	if v := b.weighByTables(weights); v != Undecided {
		return v
	}
	rows, counts := b.twins.rows, b.twins.counts
	x, scale := make([]float64, simd.Pad(len(counts))), make([]float64, simd.Pad(len(counts)))
	for _, job := range b.Free {
		row := rows[job]
		x[row], scale[row] = x[row]+weights[job]*machines/counts[row], 0.01*b.twins.mobility(row, machines)
	}
	// The smoothing narrows whenever the weights stop improving. A node goes on from its parent's.
	const (
		widest        = 0.016
		stepsPerRound = 12
		// A round that gains less than these parts of the width ends a wide smoothing, and the narrowest.
		slow, stalled = 1.0 / 25, 1.0 / 400
	)
	narrowest, mostRounds := 0.000125, 60 // it costs the bound about twice the width
	if accuracy == DiveAccuracy {         // its levels go on improving the weights
		narrowest, mostRounds = 0.002, 8
	}
	f := func(x, gradient []float64) float64 { return b.smoothHolding(x, gradient, n.Width) }
	n.Width = max(cmp.Or(n.Width, widest), narrowest)
	b.minimiser.Start(x, scale)
	b.minimiser.Refresh(f)
	verdict := Undecided
	for round := 0; round < mostRounds; round++ {
		before := b.minimiser.Value()
		b.minimise(f, stepsPerRound)
		for _, job := range b.Free {
			weights[job] = max(b.minimiser.X[rows[job]], 0)
		}
		verdict = b.weighByTables(weights)
		b.Stretch = b.LastRatio()
		gain := (before - b.minimiser.Value()) / machines / n.Width
		settled := gain < stalled || gain < slow && n.Width > narrowest
		if verdict != Undecided || n.Depth > 0 || settled && (n.Width <= narrowest || b.Stretch < 1-float64(3*n.Width)) {
			break
		}
		if settled {
			n.Width /= 2
			b.minimiser.Refresh(f)
		}
	}
	if verdict == Undecided {
		b.drawSets()
	}
	return verdict
}

// minimise takes up to so many steps of L-BFGS.
func (b *Bounder) minimise(f lbfgs.Function, steps int) {
	for step := 0; step < steps && b.Spend() && b.minimiser.Step(f); step++ {
		b.Work, b.minimiser.Work = b.Work+b.minimiser.Work, 0
	}
}

// logWeight returns the machines times the logarithm of the jobs' weight, and sets the gradient to that of its negative.
func (b *Bounder) logWeight(x, counts, gradient []float64) float64 {
	total, machines := 1e-9, float64(b.machines())
	for row, count := range counts {
		total += float64(count * x[row])
	}
	clear(gradient)
	for row, count := range counts {
		gradient[row] = -count * machines / max(total, 1e-9)
	}
	return float64(machines * portable.Log(max(total, 1e-9)))
}

// smoothHolding is what the machines hold, less the logarithm of the jobs' weight.
func (b *Bounder) smoothHolding(x, gradient []float64, width float64) (value float64) {
	rows, logWeight := b.twins.rows, b.logWeight(x, b.twins.counts, gradient)
	for i := range b.tables {
		t := &b.tables[i]
		value += t.Solve(t.tiers, func(job int32) float64 { return x[rows[job]] }, width, func(job int32, part float64) { gradient[rows[job]] += part })
		b.spendSoft(&t.Soft)
	}
	return value - logWeight
}

func (b *Bounder) spendSoft(s *knapsack.Soft) {
	b.Work, s.Work = b.Work+s.Work, 0
	b.Spend()
}

// drawSets leaves sets of the smoothed knapsacks as the solution, class by class.
func (b *Bounder) drawSets() {
	b.draws++
	random := rand.New(rand.NewPCG(b.draws, 0))
	sharing := 4 // machines, for each set
	if b.machines() > ManyMachines {
		sharing = 1
	}
	b.Solution = b.Solution[:0]
	for at := range b.tables {
		t := &b.tables[at]
		t.PrepareDraws()
		for tier, i := range t.classes {
			for k := 0; k < t.tiers[tier].Machines/sharing+1 && b.Classes[i].Row >= 0; k++ {
				b.rows = t.Draw(tier, b.rows[:0], random.Float32)
				b.rows = b.twins.deal(b.rows)
				var weight float64
				for _, job := range b.rows {
					weight += float64(b.weights[job])
				}
				b.Solution = append(b.Solution, subproblem.Usage{Class: i, Jobs: b.sorted(i, b.rows), Value: weight / float64(max(1, b.Classes[i].holds))})
			}
			b.spendSoft(&t.Soft)
		}
	}
	slices.SortStableFunc(b.Solution, func(x, y subproblem.Usage) int { return cmp.Compare(x.Class, y.Class) })
}
