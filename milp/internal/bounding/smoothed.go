package bounding

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/robsched/robsched/milp/internal/knapsack"
	"github.com/robsched/robsched/milp/internal/smoothdual"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

// smoother solves the configuration LP of many like machines with few jobs
// each. The simplex method has too many rows there, and a subgradient says
// something about only a few jobs. So L-BFGS runs on smoothed knapsacks, and
// columns drawn from those stand in for the fractional solution.
type smoother struct {
	*Pricer
	search smoothdual.Search
	tables []table
	draws  uint64 // seeds the columns that are drawn
}

// LeastSmoothedRows is the number of free jobs from which the simplex method is slow.
const LeastSmoothedRows = 320

// MostSmoothedJobs is the most jobs on a machine for which smoothed knapsacks pay.
const MostSmoothedJobs = 16

// ManyMachines is the number past which a set is drawn for each. Chance then evens out, and a dive can place most of them.
const ManyMachines = 1000

func (s *smoother) suits() bool {
	const leastInDive = 100 // where the simplex method would price each of many classes
	least := LeastSmoothedRows
	if s.Node.Placed != nil && s.Node.Smoothed() && len(s.Classes) > subproblem.FewTypes {
		least = leastInDive
	}
	if len(s.Free) < least || len(s.Free) > MostSmoothedJobs*s.machines() {
		return false
	}
	cells, ok := s.plan()
	return ok && cells <= MostSmoothedCells
}

// bound narrows the smoothing whenever the duals stop improving. A node goes on from its parent's.
func (s *smoother) bound(accuracy float64) Verdict {
	const (
		widest        = 0.016
		stepsPerRound = 12
		widthsOff     = 4 // the most that a root starts from its optimum
		// A round that gains less than these parts of the width ends a wide smoothing, and the narrowest.
		slow, stalled = 1.0 / 25, 1.0 / 400
	)
	narrowest, mostRounds := 0.000125, 60 // it costs the bound about twice the width
	if accuracy == DiveAccuracy {         // its levels go on improving the duals
		narrowest, mostRounds = 0.002, 8
	}
	n := s.Node
	n.Duals = s.normalised(slices.Clone(n.Duals))
	verdict := s.priceByTables(n.Duals)
	if verdict != Undecided {
		return verdict
	}
	n.Width = max(cmp.Or(n.Width, widest), narrowest)
	if n.Placed == nil && n.Depth == 0 { // other capacities or loads can leave the duals far off, and a narrow smoothing mends that slowly
		n.Width = max(n.Width, min(widest, (1-s.LastRatio())/widthsOff))
	}
	s.start()
	for range mostRounds {
		before := s.search.Value()
		s.search.Descend(s.Meter, stepsPerRound)
		for row, job := range s.Free {
			n.Duals[job] = max(s.search.Duals()[row], 0)
		}
		verdict = s.priceByTables(n.Duals)
		s.Objective = s.LastRatio()
		gain := (before - s.search.Value()) / s.search.Machines / n.Width
		settled := gain < stalled || gain < slow && n.Width > narrowest
		// A wide smoothing can show that the node fits, but a dive would draw poor sets from it.
		// The objective alone would not show it: among many short jobs, the smoothing lowers that by far more than its width.
		fits := s.Objective < 1-float64(3*n.Width) && s.search.Factor() < 1 && accuracy != DiveAccuracy
		if verdict != Undecided || n.Depth > 0 || settled && (n.Width <= narrowest || fits) {
			break
		}
		if settled {
			n.Width /= 2
			s.search.Refresh()
		}
	}
	if verdict == Undecided {
		s.drawSets()
	}
	return verdict
}

// start begins the search at the node's duals, which total 1.
func (s *smoother) start() {
	const firstMobility = 0.01
	duals, machines := make([]float64, len(s.Free)), float64(s.machines())
	for row, job := range s.Free {
		duals[row] = s.Node.Duals[job] * machines
	}
	mobility := slices.Repeat([]float64{firstMobility}, len(duals))
	s.search.Start(smoothdual.Problem{Counts: s.demands[:len(duals)], Machines: machines, Mobility: mobility, Pricing: s.supply}, duals)
	s.search.Refresh()
}

// supply is a [smoothdual.Pricing].
func (s *smoother) supply(duals, cover []float64) (supply float64) {
	rows := s.Row
	for i := range s.tables {
		t := &s.tables[i]
		supply += t.Solve(t.tiers, func(job int32) float64 { return duals[rows[job]] }, s.Node.Width, func(job int32, part float64) { cover[rows[job]] += part })
		s.spendSoft(&t.Soft)
	}
	return supply
}

func (s *smoother) spendSoft(soft *knapsack.Soft) {
	s.Work, soft.Work = s.Work+soft.Work, 0
	s.Spend()
}

// drawSets leaves sets of the smoothed knapsacks as the solution, class by class.
func (s *smoother) drawSets() {
	s.draws++
	random := rand.New(rand.NewPCG(s.draws, 0))
	sharing := 4 // machines, for each set
	if s.machines() > ManyMachines {
		sharing = 1
	}
	s.Solution = s.Solution[:0]
	for at := range s.tables {
		t := &s.tables[at]
		t.PrepareDraws()
		for tier, i := range t.classes {
			for k := 0; k < t.tiers[tier].Machines/sharing+1 && s.Classes[i].Row >= 0; k++ {
				s.scratch = t.Draw(tier, s.scratch[:0], random.Float32)
				var profit float64
				for _, job := range s.scratch {
					profit += float64(s.duals[job])
				}
				s.Solution = append(s.Solution, subproblem.Usage{Class: i, Jobs: s.sorted(i, s.scratch), Value: profit / float64(max(1, s.Classes[i].best))})
			}
			s.spendSoft(&t.Soft)
		}
	}
	slices.SortStableFunc(s.Solution, func(x, y subproblem.Usage) int { return cmp.Compare(x.Class, y.Class) })
}
