// Package portfolio runs the members behind milp.Solve.
//
// It asks whether a makespan fits, as one whole-number capacity for each
// machine type. One member raises the lower bound: by the configuration LP, and
// then by branch-and-price. The others look for schedules, by diving in that LP
// and by annealing. Floating point chooses weights and splits; a case is closed
// only by an integer argument, which can be written out as a certificate.
package portfolio

import (
	"context"
	"sync"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/incumbent"
	"github.com/robsched/robsched/internal/localsearch"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/internal/shares"
	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/bounding"
	"github.com/robsched/robsched/milp/internal/branching"
	"github.com/robsched/robsched/milp/internal/subproblem"
	"github.com/robsched/robsched/verify"
)

// solver is what the members share.
type solver struct {
	ctx     context.Context
	problem *problem.Problem
	holder  *incumbent.Holder
	market  *shares.Market
	seed    uint64
	certify bool

	mu       sync.Mutex
	frontier *frontier
	tree     *branching.Tree
	// hint is the rounded solution with the least excess since the last was taken.
	hint       robsched.Schedule
	hintExcess float64
}

// frontier is a makespan that the LP cannot refute, and so worth looking for a schedule at.
type frontier struct {
	target  robsched.Time
	model   *subproblem.Model
	root    *subproblem.Node
	bounded bool // the root has a fractional solution
}

// Solve runs until ctx ends, which the holder brings about once the gap is
// closed. If certify is set, the evidence for each bound that the holder gets is
// a func() *verify.Certificate.
func Solve(ctx context.Context, h *incumbent.Holder, in *robsched.Instance, seed uint64, certify bool) {
	s := begin(ctx, h, in, seed, certify)
	s.searchDepthFirst()
	workshare.Run(ctx, h.Threads(), s.members(h.Threads())...)
}

// begin gives the holder a greedy schedule and the bound from shares.
func begin(ctx context.Context, h *incumbent.Holder, in *robsched.Instance, seed uint64, certify bool) *solver {
	p := problem.New(in)
	s := &solver{ctx: ctx, problem: p, holder: h, market: shares.NewMarket(p), seed: seed, certify: certify}
	s.raise(refutation{})
	s.offer(localsearch.Construct(p))
	_, makespan := h.Bracket()
	if bound := s.market.Raise(workshare.Alone(ctx), makespan); bound.Prices != nil {
		prices := bound.Prices
		if len(prices) > 1 {
			prices = subproblem.PerMachine(p, prices)
		}
		s.raise(refutation{bound: bound.Value, proof: &branching.Proof{Steps: []verify.Step{{Rule: "shares", Prices: prices}}}})
	}
	return s
}

// members returns the portfolio for a number of cores. Where memory allows there
// are more members than cores, so that none is left idle.
func (s *solver) members(cores int) []func(*workshare.Meter) {
	var members []func(*workshare.Meter)
	stream := uint64(0)
	add := func(member func(meter *workshare.Meter, stream uint64)) {
		own := stream
		members, stream = append(members, func(m *workshare.Meter) { member(m, own) }), stream+1
	}
	pairs := max(1, int64(len(s.problem.Types))*int64(s.problem.Jobs))
	workers := int(min(int64(cores), 2*branching.MaxPairs/pairs)) // as many as there is memory for
	if pairs <= branching.MaxPairs {
		add(s.prove)
	}
	for range 1 + (workers-1)/4 {
		add(s.anneal)
		if pairs > branching.MaxPairs {
			continue
		}
		if bounding.ShortColumns(s.problem.Jobs, s.problem.Machines) || !s.suitsNeighbourhoods() {
			add(s.dive)
		}
		add(s.repair)
		if s.suitsNeighbourhoods() {
			add(s.diveInNeighbourhoods)
			add(s.polish)
		}
	}
	for range workers - 1 {
		add(s.assist)
	}
	return members
}

func (s *solver) offer(schedule robsched.Schedule) {
	_, _ = s.holder.Offer(schedule) // the members only build valid schedules
}

func (s *solver) raise(r refutation) {
	s.holder.Prove(r.bound, func() *verify.Certificate { return r.certificate(s.problem) })
}

func (s *solver) current() (*frontier, *branching.Tree) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.frontier, s.tree
}

func (s *solver) publish(l *frontier, t *branching.Tree) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.frontier, s.tree = l, t
}

// suggest offers a rounded solution that fits its capacities, and keeps one that does not for repair.
func (s *solver) suggest(schedule robsched.Schedule, excess float64) {
	if excess == 0 {
		s.offer(schedule)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.hint == nil || excess <= s.hintExcess {
		s.hint, s.hintExcess = schedule, excess
	}
}

func (s *solver) takeHint() robsched.Schedule {
	s.mu.Lock()
	defer s.mu.Unlock()
	hint := s.hint
	s.hint = nil
	return hint
}

// refutation is a lower bound with what proves it.
type refutation struct {
	bound robsched.Time
	model *subproblem.Model // nil for the loads as they are
	proof *branching.Proof
}

func (r refutation) certificate(p *problem.Problem) *verify.Certificate {
	return r.model.Certificate(p, r.bound, r.proof.Flatten(nil))
}
