package portfolio

import (
	"github.com/robsched/robsched/internal/portable"
	"github.com/robsched/robsched/internal/workshare"
)

// leastShare is the claim on the cores of a member that seems to be of little use.
const leastShare = 0.15

// standing sets a member's claim on the cores by how much of the gap it has closed lately.
type standing struct {
	solver *solver
	meter  *workshare.Meter
	credit float64 // parts of the gap closed, fading as the member's work grows
	work   int64
	gap    float64
	most   float64 // the largest share
}

// fullCredit earns a whole share. A member starts with a few times as much.
const fullCredit = 0.08

func (s *solver) standing(meter *workshare.Meter) *standing {
	return &standing{solver: s, meter: meter, credit: 3 * fullCredit, gap: s.gap(), most: 1}
}

// favour lets the member earn more than a whole share, and starts it there.
func (s *standing) favour(share float64) {
	s.most = share
	s.meter.SetShare(share)
}

// update is called after each piece of work, with whether that narrowed the gap.
func (s *standing) update(improved bool) {
	const warmUp = 40e6
	gap, work := s.solver.gap(), s.meter.Total()
	s.credit = float64(s.credit * portable.Exp(-float64(work-s.work)/float64(work/2+warmUp)))
	if improved && s.gap > 0 {
		s.credit = min(s.credit+1-gap/s.gap, 3*fullCredit)
	}
	s.gap, s.work = gap, work
	least := leastShare
	if s.solver.quickLP() { // the last unit comes by luck, and the trees hold their share
		least *= 2
	}
	s.meter.SetShare(min(max(s.credit/fullCredit, least), s.most))
}
