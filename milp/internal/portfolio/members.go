package portfolio

import (
	"math/rand/v2"

	"github.com/robsched/robsched/internal/localsearch"
	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/bounding"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

// leastShare is the claim on the cores of a member that seems to be of little use.
const leastShare = 0.25

// annealerShare is an annealer's claim on the cores. Where the LP is quick, dives
// and trees do better in the long run, so the claim shrinks with each failure.
type annealerShare struct {
	meter *workshare.Meter
	share float64
	fades bool
}

func (s *solver) annealerShare(meter *workshare.Meter) annealerShare {
	return annealerShare{meter, 1, bounding.ShortColumns(s.problem.Jobs, s.problem.Machines) && s.problem.Jobs <= 500}
}

func (s *annealerShare) update(improved bool) {
	if s.share = max(s.share*0.93, leastShare); improved || !s.fades {
		s.share = 1
	}
	s.meter.SetShare(s.share)
}

// anneal is the member that improves the incumbent by ever longer runs of local search.
func (s *solver) anneal(meter *workshare.Meter, stream uint64) {
	a := localsearch.NewAnnealer(s.problem, meter, s.market.Rates, s.seed+stream<<32)
	a.Load(s.holder.Schedule())
	standing, first := s.annealerShare(meter), 10_000*int64(s.problem.Jobs)
	for work := first; meter.Spend(1000); work = min(work+work/3, 300*first) {
		standing.update(a.Improve(s.holder, a.Cooling(work)))
	}
}

// repair is the member that anneals rounded LP solutions, briefly and cold so
// that they keep their structure.
func (s *solver) repair(meter *workshare.Meter, stream uint64) {
	a := localsearch.NewAnnealer(s.problem, meter, s.market.Rates, s.seed+stream<<32)
	random := rand.New(rand.NewPCG(s.seed, stream))
	for standing := s.annealerShare(meter); meter.Spend(1000); {
		hint := s.takeHint()
		if !standing.fades && random.IntN(2) == 0 { // the LP's solutions are rough here
			hint = s.holder.Schedule()
		}
		if hint == nil {
			meter.Idle()
			continue
		}
		a.Load(hint)
		cooling := a.Cooling(max(20_000*int64(s.problem.Jobs), meter.Total()/30))
		cooling.Hot, cooling.Cold = cooling.Hot/4, cooling.Cold/2
		standing.update(a.Improve(s.holder, cooling))
	}
}

// dive is the member that looks for a schedule by beam search in the LP, at
// various makespans between the bound and the incumbent. Each failure widens the beam.
func (s *solver) dive(meter *workshare.Meter, stream uint64) {
	const widest = 400 // limits the memory
	d := s.newDive(meter, stream)
	if !bounding.ShortColumns(s.problem.Jobs, s.problem.Machines) {
		meter.SetShare(leastShare)
	}
	for failures, width := 0, 1.0; meter.Spend(5000); {
		l, _ := s.current()
		bound, makespan := s.holder.Bracket()
		if l == nil || !l.bounded || bound.Cmp(makespan) >= 0 {
			meter.Idle()
			continue
		}
		target := s.problem.Between(bound, makespan, []float64{0, 0.5, 0.9, 0.7}[failures%4])
		d.Model, d.Capacities = l.model, l.model.Scaled(s.problem.Capacities(target))
		version, wanted := s.holder.Version(), true
		d.going = func() bool {
			if version != s.holder.Version() {
				version = s.holder.Version()
				bound, makespan := s.holder.Bracket()
				wanted = bound.Cmp(target) <= 0 && target.Cmp(makespan) < 0
			}
			return wanted && meter.Running()
		}
		d.vary(failures)
		d.search(subproblem.RootNode(d.Model, d.Capacities, l.root), int(width), min(failures+1, 3))
		if d.going() {
			failures, width = failures+1, min(width*1.12, widest)
		}
	}
}
