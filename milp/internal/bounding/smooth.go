package bounding

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/robsched/robsched/internal/portable"
	"github.com/robsched/robsched/milp/internal/knapsack"
	"github.com/robsched/robsched/milp/internal/lbfgs"
	"github.com/robsched/robsched/milp/internal/reuse"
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

func (smoothed) suits(b *Bounder) bool {
	const mostClasses = 8
	return len(b.Free) >= LeastSmoothedRows && len(b.Free) <= MostSmoothedJobs*b.machines() && len(b.Classes) <= mostClasses && b.planSoft()
}

// planSoft lays out the smoothed knapsacks, and reports whether they are plain and small enough.
func (b *Bounder) planSoft() bool {
	const mostCells = 24 << 20
	cells := 0
	b.soft = reuse.Grown(b.soft[:cap(b.soft)], len(b.Classes))
	for i := range b.Classes {
		p := &b.Classes[i].Problem
		if len(b.Classes[i].Pinned) > 0 || p.Early > 0 || p.Late >= 0 || p.Capacity > mostCells/int64(len(b.Free)/4+p.Gamma+1) {
			return false
		}
		cells += b.soft[i].Plan(p)
	}
	return cells <= mostCells
}

func (smoothed) bound(b *Bounder, accuracy float64) Verdict {
	n, machines := b.Node, float64(b.machines())
	weights := b.normalised(slices.Clone(n.Weights))
	n.Weights = weights
	if v := b.weigh(weights, 0, nil); v != Undecided {
		return v
	}
	x, scale := make([]float64, simd.Pad(len(b.Free))), make([]float64, simd.Pad(len(b.Free)))
	for row, job := range b.Free {
		x[row], scale[row] = weights[job]*machines, 0.01
	}
	// The smoothing narrows whenever the weights stop improving. A node goes on from its parent's.
	const (
		widest, narrowest = 0.016, 0.002
		stepsPerRound     = 12
		stall             = 1.0 / 400 // of the width, in a round
	)
	f := func(x, gradient []float64) float64 { return b.smoothHolding(x, gradient, n.Width) }
	n.Width = cmp.Or(n.Width, widest)
	b.minimiser.Start(x, scale)
	b.minimiser.Refresh(f)
	verdict, mostRounds := Undecided, 60
	if accuracy == DiveAccuracy { // its levels go on improving the weights
		mostRounds = 8
	}
	for round := 0; round < mostRounds; round++ {
		before := b.minimiser.Value()
		b.minimise(f, stepsPerRound)
		for row, job := range b.Free {
			weights[job] = max(b.minimiser.X[row], 0)
		}
		verdict = b.weigh(weights, 0, nil)
		b.Stretch = b.LastRatio()
		settled := before-b.minimiser.Value() < machines*n.Width*stall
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
func (b *Bounder) logWeight(x, gradient []float64) float64 {
	total, machines := 1e-9, float64(b.machines())
	for _, weight := range x {
		total += weight
	}
	clear(gradient)
	for row := range b.Free {
		gradient[row] = -machines / max(total, 1e-9)
	}
	return float64(machines * portable.Log(max(total, 1e-9)))
}

// smoothHolding is what the machines hold, less the logarithm of the jobs' weight.
func (b *Bounder) smoothHolding(x, gradient []float64, width float64) (value float64) {
	logWeight := b.logWeight(x, gradient)
	for i := range b.Classes {
		if s, count := &b.soft[i], float64(len(b.Node.Classes[i].Machines)); b.Classes[i].Row >= 0 {
			value += float64(count * s.Solve(func(job int32) float64 { return x[b.Row[job]] }, width,
				func(job int32, part float64) { gradient[b.Row[job]] += float64(count * part) }))
			b.spendSoft(s)
		}
	}
	return value - logWeight
}

func (b *Bounder) spendSoft(s *knapsack.Soft) {
	b.Work, s.Work = b.Work+s.Work, 0
	b.Spend()
}

// drawSets leaves sets of the smoothed knapsacks as the solution, the heaviest of each class first.
func (b *Bounder) drawSets() {
	b.draws++
	random := rand.New(rand.NewPCG(b.draws, 0))
	b.Solution = b.Solution[:0]
	for i, c := range b.Node.Classes {
		for k := 0; k < len(c.Machines)/4+1 && b.Classes[i].Row >= 0; k++ {
			b.rows = b.soft[i].Draw(b.rows[:0], random.Float32)
			var weight float64
			for _, job := range b.rows {
				weight += float64(b.weights[job])
			}
			b.Solution = append(b.Solution, subproblem.Usage{Class: i, Jobs: b.sorted(i, b.rows), Value: weight / float64(max(1, b.Classes[i].holds))})
		}
		b.spendSoft(&b.soft[i])
	}
}
