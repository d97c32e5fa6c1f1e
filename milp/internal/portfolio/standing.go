package portfolio

import "github.com/robsched/robsched/internal/workshare"

// leastShare is the claim on the cores of a member that seems to be of little use.
const leastShare = 0.15

// standing sets a member's claim on the cores by how much of the gap it has closed lately.
type standing struct {
	solver      *solver
	meter       *workshare.Meter
	credit      float64 // parts of the gap closed, fading as the member's work grows
	work        int64
	gap         float64
	least, most float64 // of its share
}

// fullCredit earns a whole share. A member starts with a few times as much.
const fullCredit = 0.08

func (s *solver) standing(meter *workshare.Meter) *standing {
	least := leastShare
	if s.quickLP() { // the last unit comes by luck, and the trees hold their share
		least *= 2
	}
	return &standing{solver: s, meter: meter, credit: 3 * fullCredit, gap: s.gap(), least: least, most: 1}
}

// favour sets the most that the member can earn, and starts it there.
func (s *standing) favour(share float64) {
	s.most = share
	s.meter.SetShare(share)
}

// fix keeps the member at one share, whatever it earns.
func (s *standing) fix(share float64) {
	s.least = share
	s.favour(share)
}

// yieldToThresholds lowers the share of a member that treats jobs one by one.
// With hundreds on a machine, the pivot tree and the threshold search leave it little to find.
func (s *standing) yieldToThresholds() *standing {
	const manyJobs = 100
	if s.solver.suitsThresholds() && s.solver.jobsPerMachine() >= manyJobs {
		s.least /= 5
		s.favour(leastShare)
	}
	return s
}

// faded returns what is left of the credit after the member's work since the last update.
func (s *standing) faded() float64 {
	const warmUp = 80e6
	part := float64(s.work+warmUp) / float64(s.meter.Total()+warmUp)
	return float64(s.credit * part * part)
}

func (s *standing) share() float64 { return min(max(s.faded()/fullCredit, s.least), s.most) }

// update is called after each piece of work, with whether that narrowed the gap.
func (s *standing) update(improved bool) {
	before, part := s.gap, 0.0
	if s.gap = s.solver.gap(); improved && before > 0 {
		part = 1 - s.gap/before
	}
	s.earn(part)
}

// earn is like update for a member that knows what part of the gap it has closed.
func (s *standing) earn(part float64) {
	s.credit, s.work = min(s.faded()+part, 3*fullCredit), s.meter.Total()
	s.meter.SetShare(s.share())
}
