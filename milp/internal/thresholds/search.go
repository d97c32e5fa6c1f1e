package thresholds

import (
	"math"
	"math/rand/v2"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/internal/workshare"
)

// Search is an iterated local search over thresholds.
type Search struct {
	best    point
	lp      *assignment
	random  *rand.Rand
	current point
	market  *market // of the current point; nil until it is needed
}

// NewSearch returns a search that starts from the given price of a unit of load for each type.
// A job is kept off machines whose capacity it exceeds alone, and must fit at least one.
// It goes on from the search before it, if that is not nil.
func NewSearch(p *problem.Problem, capacities []int64, meter *workshare.Meter, rates []float64, random *rand.Rand, before *Search) *Search {
	s := &Search{lp: newAssignment(p, capacities, meter), random: random, best: point{makespan: math.Inf(1)}}
	for _, k := range p.TypeOf {
		s.best.prices = append(s.best.prices, max(rates[k], 1e-3))
	}
	if s.current = s.best; before != nil && before.Started() {
		s.descend(before.best, math.Inf(1))
	}
	return s
}

// Started reports whether there is a point to jump from, or to round.
func (s *Search) Started() bool { return s.best.thresholds != nil }

// Try descends from these thresholds.
func (s *Search) Try(thresholds []int64) {
	p := s.best.clone()
	p.thresholds = make([]float64, len(thresholds))
	for machine, threshold := range thresholds {
		p.thresholds[machine] = float64(threshold)
	}
	s.descend(p, s.best.makespan)
}

// Jump changes one or two thresholds of the current point and descends from there.
// It goes on from the result if that is worse by no more than about the part heat.
func (s *Search) Jump(heat float64) {
	if s.current.makespan > s.best.makespan*(1+float64(10*heat)) {
		s.current, s.market = s.best, nil
	}
	if s.market == nil {
		s.market = s.lp.market(s.current)
	}
	// Judging a jump costs far less than a descent, so the likeliest of several is taken.
	var best []change
	least := math.Inf(1)
	for range 4 + len(s.current.prices)/3 {
		changes := s.propose()
		if resistance := s.market.judge(changes); resistance < least || best == nil {
			best, least = changes, resistance
		}
	}
	p := s.current.clone()
	for _, c := range best {
		p.thresholds[c.machine], p.prices[c.machine] = c.threshold, c.price
	}
	s.descend(p, s.current.makespan*(1+float64(heat*s.random.Float64())))
}

// propose draws a new threshold for one machine, or swaps those of two.
func (s *Search) propose() []change {
	thresholds, m := s.current.thresholds, len(s.current.prices)
	i := s.random.IntN(m)
	k := (i + 1 + s.random.IntN(m-1)) % m
	switch pairs, kind := s.lp.ordered[i], s.random.IntN(4); {
	case kind == 0 && len(pairs) > 0: // most machines have a threshold that many jobs pass, and a few have a high one
		u := s.random.Float64()
		return []change{{machine: i, threshold: float64(s.lp.pairs[pairs[int(u*u*float64(len(pairs)))]].deviation)}}
	case kind == 1:
		return []change{{machine: i, threshold: thresholds[k]}}
	}
	return []change{{machine: i, threshold: thresholds[k]}, {machine: k, threshold: thresholds[i]}}
}

// descend alternates between prices and thresholds for as long as it may get below the goal.
func (s *Search) descend(p point, goal float64) {
	const (
		rough, fine = 5e-3, 3e-4
		negligible  = 2e-6
		hope        = 5 // the gains still to come, in units of the last one
	)
	s.lp.limit(&p, s.best.makespan)
	for range 40 {
		s.lp.balance(&p, rough, math.Inf(1))
		gain := s.lp.follow(&p)
		if p.makespan-float64(hope*gain) > goal || !s.lp.meter.Running() {
			return
		}
		if gain < negligible*p.makespan {
			break
		}
	}
	if s.lp.balance(&p, fine, goal); p.makespan >= goal || !s.lp.meter.Running() {
		return
	}
	s.current, s.market = p, nil
	if p.makespan < s.best.makespan {
		s.best = p
	}
}

// Schedule rounds the LP solution of the best point or, for variety, the current one. It also
// returns the thresholds and prices that go with it. The machines' loads are only roughly even.
func (s *Search) Schedule() (schedule robsched.Schedule, thresholds []int64, prices []float64) {
	p, softness := [2]point{s.best, s.current}[s.random.IntN(2)].clone(), s.lp.softness
	for range 2 {
		s.lp.softness /= 4
		s.lp.balance(&p, 3e-4, math.Inf(1))
	}
	s.lp.softness = softness
	for _, threshold := range p.thresholds {
		thresholds = append(thresholds, int64(threshold))
	}
	return s.lp.round(&p), thresholds, p.prices
}
