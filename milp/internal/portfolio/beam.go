package portfolio

import (
	"math"

	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/bounding"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

// searchSets is the member that builds schedules from the sets that lose least under
// the root's weights. Each failure widens its beam and lengthens its list.
func (s *solver) searchSets(meter *workshare.Meter, _ uint64) {
	b, standing := bounding.NewBounder(meter), s.standing(meter)
	targets := []float64{0.5, 0.999}
	for failures, size := 0, 50.0; meter.Spend(5000); {
		l, _ := s.current()
		bound, makespan := s.holder.Bracket()
		if l == nil || !l.bounded || bound.Cmp(makespan) >= 0 {
			meter.Idle()
			continue
		}
		capacities := s.problem.Capacities(s.problem.Between(bound, makespan, targets[failures%len(targets)]))
		b.Model, b.Capacities = l.model, l.model.Scaled(capacities)
		improved := false
		if b.Relax(subproblem.RootNode(b.Model, capacities, l.root), 0.05) == bounding.Undecided {
			b.Beam(s.problem.Machines*int(100*math.Sqrt(size)), int(size), s.suggest)
			_, after := s.holder.Bracket()
			improved = after.Cmp(makespan) < 0
		}
		if standing.update(improved); !improved {
			failures, size = failures+1, min(size*1.5, 10000)
		}
	}
}
