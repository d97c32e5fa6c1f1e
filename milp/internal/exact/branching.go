package exact

import (
	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/workshare"
)

// branch searches a tree at or a little above the lead. It reports whether the model can do no more.
func (p *prover) branch(l *lead) (hopeless bool) {
	bound, makespan := p.holder.Bracket()
	if bound.Cmp(makespan) >= 0 {
		return false
	}
	target := p.aim(bound, makespan)
	capacities := p.model.widened(p.problem.Capacities(target))
	t := newTree(p.model, capacities, rootNode(p.model, p.model.scaled(capacities), l.root), p.certify)
	p.publish(l, t)
	defer p.publish(l, nil)
	for version := uint64(0); p.meter.Spend(1000); {
		if version != p.holder.Version() {
			version = p.holder.Version()
			if bound, makespan = p.holder.Bracket(); bound.Cmp(makespan) >= 0 {
				return false
			}
			if makespan.Cmp(target) <= 0 {
				target = p.aim(bound, makespan)
				t.lower(p.model.widened(p.problem.Capacities(target)))
			}
		}
		refuted, hopeless := t.state()
		if refuted != nil {
			p.raise(refutation{p.problem.Beyond(refuted), p.model, t.root})
			p.adaptStride(t.nodes())
		}
		if refuted != nil || hopeless {
			return hopeless
		}
		if !p.help(p.worker, t) {
			p.meter.Idle() // another worker has the last open nodes
		}
	}
	return false
}

// help solves one node of the tree, if one is open.
func (s *solver) help(w *worker, t *tree) bool {
	return w.expand(t, func(schedule robsched.Schedule, excess float64) {
		if s.suggest(schedule, excess); excess == 0 && !t.model.exact {
			t.satisfy()
		}
	})
}

// promise is the claim on the cores of a worker on the lead's tree. With long
// columns and large numbers a tree hardly ever ends, and the schedule matters more.
func (s *solver) promise(l *lead) float64 {
	if !l.bounded || !l.model.exact && !shortColumns(s.problem.Jobs, s.problem.Machines) {
		return leastShare
	}
	return 1
}

// assist is a member that works on the prover's tree.
func (s *solver) assist(meter *workshare.Meter, stream uint64) {
	w := newWorker(meter, s.seed, stream)
	for meter.Running() {
		l, t := s.current()
		if t != nil {
			meter.SetShare(s.promise(l))
		}
		if t == nil || !l.bounded || !s.help(w, t) {
			meter.Idle()
		}
	}
}

// aim returns the makespan for the next tree. A tree's size grows exponentially
// with its target, so the steps up from the bound are sized to make each tree a
// few times larger than the last; the earlier ones then cost little in all.
func (p *prover) aim(bound, makespan robsched.Time) robsched.Time {
	gap := robsched.Progress{Makespan: makespan, LowerBound: bound}.Gap()
	const firstStride = 0.0003
	if p.stride == 0 {
		p.stride = min(gap/8, firstStride)
	}
	if p.stride > 0.7*gap {
		return p.problem.Below(makespan)
	}
	return p.problem.Between(bound, makespan, p.stride/gap)
}

func (p *prover) adaptStride(nodes int) {
	switch {
	case nodes < 3*p.lastTree:
		p.stride *= 1.6
	case nodes > 8*p.lastTree && p.lastTree > 10:
		p.stride /= 1.6
	}
	p.lastTree = nodes
}
