// Package portfolio runs the members behind milp.Solve.
//
// It asks whether a makespan fits, as one whole-number capacity for each
// machine type. Some members raise the lower bound, and others look for
// schedules; the shape of the instance decides which run. Floating point chooses
// weights and splits. A case is closed only by an integer argument, which can be
// written out as a certificate.
package portfolio

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/incumbent"
	"github.com/robsched/robsched/internal/localsearch"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/internal/shares"
	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/bounding"
	"github.com/robsched/robsched/milp/internal/branching"
	"github.com/robsched/robsched/milp/internal/cover"
	"github.com/robsched/robsched/milp/internal/subproblem"
	"github.com/robsched/robsched/verify"
)

// solver is what the members share.
type solver struct {
	ctx     context.Context
	problem *problem.Problem
	holder  *incumbent.Holder
	pricing *shares.PriceSearch
	seed    uint64
	certify bool
	opening int64 // the work of begin

	// weights are the latest of the pivot tree's root that the prover has not taken.
	weights atomic.Pointer[[]float64]
	// rootWeights are the latest of the prover's root.
	rootWeights atomic.Pointer[[]float64]

	pivotTree atomic.Pointer[branching.PivotTree]

	// These share the long searches of settle, and of the tree's nodes.
	rootCrew, crew cover.Crew

	mu       sync.Mutex
	frontier *frontier
	tree     *branching.Tree
	// hint is a schedule that needs little repair, as one that fits a coarse model does.
	hint robsched.Schedule
	// thresholds is the latest guess of the pivot tree that has not been taken.
	thresholds []int64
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
	p := problem.New(in)
	localsearch.ThenEvenOut(ctx, p, h, func(ctx context.Context) int64 { return begin(ctx, h, p, seed, certify).run() })
}

// Decide is like [Solve], but ends once the holder has a schedule that meets the
// deadline, or a bound above it.
func Decide(ctx context.Context, h *incumbent.Holder, in *robsched.Instance, deadline robsched.Time, seed uint64, certify bool) {
	p := problem.New(in)
	s := begin(ctx, h, p, seed, certify)
	h.Ask(p.Floor(deadline), p.Above(deadline))
	s.run()
}

// run returns the work of the members and of begin.
func (s *solver) run() int64 {
	s.searchDepthFirst()
	return s.opening + workshare.Run(s.ctx, s.holder.Threads(), s.members(s.holder.Threads())...)
}

// begin gives the holder a greedy schedule and the bound from shares.
func begin(ctx context.Context, h *incumbent.Holder, p *problem.Problem, seed uint64, certify bool) *solver {
	s := &solver{ctx: ctx, problem: p, holder: h, pricing: shares.NewPriceSearch(p), seed: seed, certify: certify}
	s.raise(refutation{})
	meter := workshare.Alone(ctx)
	localsearch.Construct(p, meter, h, func() {
		_, makespan := h.Bracket()
		if bound := s.pricing.Raise(meter, makespan); bound.Prices != nil {
			prices := bound.Prices
			if len(prices) > 1 {
				prices = subproblem.PerMachine(p, prices)
			}
			s.raise(refutation{bound: bound.Value, proof: &branching.Proof{Steps: []verify.Step{{Rule: "shares", Prices: prices}}}})
		}
	})
	s.opening = meter.Total()
	return s
}

// members returns the portfolio for a number of cores. Where memory allows there
// are more members than cores, so that none is left idle.
func (s *solver) members(cores int) []func(*workshare.Meter) {
	var members []func(*workshare.Meter)
	add := func(suits bool, member func(meter *workshare.Meter, stream uint64)) {
		if stream := uint64(len(members)); suits {
			members = append(members, func(m *workshare.Meter) { member(m, stream) })
		}
	}
	pairs := max(1, int64(len(s.problem.Types))*int64(s.problem.Jobs))
	workers := int(min(int64(cores), 2*bounding.MaxPairs/pairs)) // as many as there is memory for
	configurations := s.suitsConfigurations()
	add(s.suitsPartitioning(), s.partition)
	add(s.suitsRanges(), s.splitPivots)
	add(configurations, s.prove)
	for range 1 + max(0, workers-1)/4 {
		add(s.suitsThresholds(), s.searchThresholds)
		add(true, s.anneal)
		add(configurations && s.suitsBeliefs(), s.propagate)
		add(configurations && s.suitsDives(), s.dive)
		add(configurations && s.suitsNeighbourhoods(), s.diveInNeighbourhoods)
	}
	add(configurations && s.suitsBeams(), s.searchSets)
	add(configurations && s.suitsSettling(), s.settle)
	for range workers - 1 {
		add(s.suitsRanges(), s.growPivots)
		add(configurations, s.assist)
		add(configurations && s.suitsSettling(), s.helpSettle)
	}
	return members
}

// suitsConfigurations reports whether the configuration LP is small enough to try, if only at the root.
func (s *solver) suitsConfigurations() bool {
	const mostJobs, mostPairs = 1 << 18, 1 << 26
	p := s.problem
	return s.suitsTrees() || p.Instance.Kind() != robsched.Unrelated && s.jobsPerMachine() <= bounding.MostSmoothedJobs &&
		p.Jobs <= mostJobs && int64(len(p.Types))*int64(p.Jobs) <= mostPairs
}

// suitsTrees reports whether each type can afford a knapsack of its own, as it needs below the root.
// Where machines differ only in speed and have many jobs, the shares are hard to beat sooner.
func (s *solver) suitsTrees() bool {
	const mostJobs = 1 << 15
	p, mostPairs := s.problem, int64(1<<19)
	if p.Instance.Kind() == robsched.Unrelated {
		mostPairs = bounding.MaxPairs
	} else if s.jobsPerMachine() <= bounding.MostSmoothedJobs {
		mostPairs = 1 << 21
	}
	return p.Jobs <= mostJobs && int64(len(p.Types))*int64(p.Jobs) <= mostPairs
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

// aim returns the frontier, a target that part of the way from the bound to the makespan, and the
// makespan. The frontier is nil while it has no fractional solution, and once the gap is closed.
func (s *solver) aim(part float64) (l *frontier, target, makespan robsched.Time) {
	l, _ = s.current()
	bound, makespan := s.holder.Bracket()
	if l == nil || !l.bounded || bound.Cmp(makespan) >= 0 {
		return nil, target, makespan
	}
	return l, s.problem.Between(bound, makespan, part), makespan
}

func (s *solver) publish(l *frontier, t *branching.Tree) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.frontier, s.tree = l, t
}

// suggest offers a schedule, and keeps it as a hint if it is no better.
func (s *solver) suggest(schedule robsched.Schedule) {
	if better, _ := s.holder.Offer(schedule); !better {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.hint = schedule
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

func (s *solver) gap() float64 {
	bound, makespan := s.holder.Bracket()
	return robsched.Progress{Makespan: makespan, LowerBound: bound}.Gap()
}

// swapThresholds leaves a guess at the machines' thresholds, or nil, and returns the one before.
func (s *solver) swapThresholds(guess []int64) []int64 {
	s.mu.Lock()
	defer s.mu.Unlock()
	guess, s.thresholds = s.thresholds, guess
	return guess
}

// outdates returns a test of whether the bound or the makespan has passed the bounder's capacities.
func (s *solver) outdates(b *bounding.Bounder) func() bool {
	var version uint64
	var least, most []int64
	return func() bool {
		if now := s.holder.Version(); now != version || least == nil {
			bound, makespan := s.holder.Bracket()
			version, least, most = now, s.problem.Capacities(bound), s.problem.CapacitiesBelow(makespan)
		}
		return slices.Compare(b.Capacities, b.Model.Scaled(least)) < 0 || slices.Compare(b.Capacities, b.Model.Scaled(most)) > 0
	}
}
