package portfolio

import (
	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/localsearch"
	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/branching"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

// branch searches a tree at or a little above the frontier. It reports whether the model can do no more.
func (p *prover) branch(l *frontier) (hopeless bool) {
	bound, makespan := p.holder.Bracket()
	if bound.Cmp(makespan) >= 0 {
		return false
	}
	target := p.nextTarget(bound, makespan)
	capacities := p.Model.Widened(p.problem.Capacities(target))
	before := p.Meter.Total()
	t := branching.NewTree(p.Model, capacities, subproblem.RootNode(p.Model, capacities, l.root), p.certify)
	p.publish(l, t)
	defer p.publish(l, nil)
	for version := uint64(0); p.Meter.Spend(1000); {
		if version != p.holder.Version() {
			version = p.holder.Version()
			if bound, makespan = p.holder.Bracket(); bound.Cmp(makespan) >= 0 || bound.Cmp(target) > 0 {
				return false
			}
			if makespan.Cmp(target) <= 0 {
				closed, _ := t.Progress()
				if p.quickLP() && p.Exhausts && closed < 0.5 { // a new root may be searched whole
					return false
				}
				if target = p.nextTarget(bound, makespan); !t.Lower(p.Model.Widened(p.problem.Capacities(target))) {
					return false
				}
			}
		}
		refuted, hopeless := t.State()
		if refuted != nil {
			p.raise(refutation{bound: p.problem.Beyond(refuted), model: p.Model, proof: t.Root})
			p.adaptStride(p.Meter.Total() - before)
		}
		if p.account(refuted != nil); refuted != nil || hopeless {
			return hopeless
		}
		p.claim(p.Meter, t)
		if !p.expandOne(p.Searcher, t) {
			p.Meter.Idle() // another worker has the last open nodes
		}
	}
	return false
}

// newSearcher returns a worker for the prover's trees. Where a node takes long, it tries
// out one split only, and a part of that time again goes into annealing its rounded solution.
func (s *solver) newSearcher(meter *workshare.Meter, stream uint64) *branching.Searcher {
	const trials, part, longest = 8, 7, 100e6
	w := branching.NewSearcher(meter)
	w.Crew, w.Outdated = &s.crew, s.outdates(w.Bounder)
	if w.Exhausts = s.suitsExhausting(); !s.tightRoot() {
		w.Trials = trials
		return w
	}
	a, last := localsearch.NewAnnealer(s.problem, meter, s.pricing.Rates, s.seed+stream<<32), meter.Total()
	w.Repair = func(schedule robsched.Schedule) {
		a.Load(schedule)
		a.Improve(s.holder, a.Cooling(min(meter.Total()-last, longest)/part).Colder(4))
		last = meter.Total()
	}
	return w
}

// expandOne helps with another worker's node, or solves one of the tree if one is open.
func (s *solver) expandOne(w *branching.Searcher, t *branching.Tree) bool {
	_, makespan := s.holder.Bracket()
	t.Lower(t.Model.Widened(s.problem.CapacitiesBelow(makespan))) // the prover may be busy with a node
	return s.crew.Help(w.Meter) || w.Expand(t, func(schedule robsched.Schedule) {
		if s.suggest(schedule); !t.Model.Exact {
			t.Satisfy()
		}
	})
}

// treesMayEnd reports whether trees are worth a steady claim on the cores. With
// long columns they hardly ever end, unless the knapsacks are small.
func (s *solver) treesMayEnd(m *subproblem.Model) bool {
	return s.quickLP() || m.Exact && !s.suitsRanges() && s.problem.Gamma == 0
}

// account sets the prover's claim on the cores after a piece of work.
func (p *prover) account(improved bool) {
	if p.standing.update(improved); p.treesMayEnd(p.Model) {
		p.Meter.SetShare(1)
	}
}

// claim sets the share of a member that works on a tree, if that may end. A tree just
// below the makespan settles the instance either way, so it comes first once it gets
// somewhere, or at once if the root is tight.
func (s *solver) claim(meter *workshare.Meter, t *branching.Tree) {
	const somewhere, far, enoughNodes, first = 1e-4, 0.05, 16, 6
	closed, capacities := t.Progress()
	if !s.treesMayEnd(t.Model) && (closed < far || t.Nodes() < enoughNodes) { // only the tree itself can show otherwise
		return
	}
	meter.SetShare(1)
	if closed > somewhere || s.tightRoot() {
		if _, makespan := s.holder.Bracket(); s.problem.Beyond(capacities).Cmp(makespan) >= 0 {
			meter.SetShare(first)
		}
	}
}

// assist is a member that works on the prover's tree.
func (s *solver) assist(meter *workshare.Meter, stream uint64) {
	w := s.newSearcher(meter, stream)
	for meter.Running() {
		l, t := s.current()
		if meter.SetShare(leastShare); t != nil {
			s.claim(meter, t)
		}
		if t == nil || !l.bounded || !s.expandOne(w, t) {
			meter.Idle()
		}
	}
}

// nextTarget returns the makespan for the next tree. A tree's size grows exponentially
// with its target, so the steps up from the bound are sized to make each tree a
// few times larger than the last; the earlier ones then cost little in all.
func (p *prover) nextTarget(bound, makespan robsched.Time) robsched.Time {
	gap := robsched.Progress{Makespan: makespan, LowerBound: bound}.Gap()
	const firstStride = 0.0003
	if p.stride == 0 {
		if p.stride = firstStride; !p.tightRoot() { // or else the first trees have a few nodes, and those are slow
			p.stride = min(gap/8, firstStride)
		}
	}
	if p.stride > 0.4*gap {
		return p.problem.Below(makespan)
	}
	return p.problem.Between(bound, makespan, p.stride/gap)
}

func (p *prover) adaptStride(work int64) {
	const slight = 50e6
	switch {
	case work < 3*p.lastTree:
		p.stride *= 1.6
	case work > 8*p.lastTree && p.lastTree > slight:
		p.stride /= 1.6
	}
	p.lastTree = work
}
