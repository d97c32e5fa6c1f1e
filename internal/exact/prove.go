package exact

import (
	"math/big"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/master"
	"github.com/robsched/robsched/internal/pace"
	"github.com/robsched/robsched/verify"
)

// prover is the member that raises the lower bound.
type prover struct {
	*solver
	*worker
	resolution int64
	stride float64 // from the bound to the next tree's target, as a part of the makespan
	lastTree int // its nodes
	warm       *node // the last root, for its weights and columns
}

func (s *solver) prove(meter *pace.Meter) {
	p := &prover{solver: s, worker: newWorker(meter, s.seed, 1), warm: &node{weights: slices.Clone(s.market.Costs)}}
	defer func() { trace("prover %+v units %d work %.2f", p.stats, master.Units, float64(meter.Total())/1e9) }()
	for p.refine(); meter.Spend(1000); {
		l := p.climb()
		if l == nil {
			return
		}
		p.publish(l, nil)
		if !p.model.exact && p.coarseGap() {
			p.refine()
			continue
		}
		if tune("notree", 0) > 0 {
			return
		}
		if hopeless := p.branch(l); hopeless {
			if p.model.exact {
				p.holder.Notice("the certificate would pass its size limit, so the bound stays where it is")
				return
			}
			p.refine()
		}
	}
}

// jobsPerMachine is rounded up.
func (s *solver) jobsPerMachine() int64 {
	return int64(s.problem.Jobs+s.problem.Machines-1) / int64(s.problem.Machines)
}

// refine moves to the first model, or to a finer one.
func (p *prover) refine() {
	const cheapCells = 16 << 20 // a round of pricing in about two milliseconds
	_, makespan := p.holder.Bracket()
	capacities := p.problem.Capacities(makespan)
	if p.resolution *= 4; p.resolution == 0 {
		p.resolution = max(1024, 128*p.jobsPerMachine())
	}
	var cells float64
	for _, capacity := range capacities {
		cells += float64(capacity) * float64(p.problem.Jobs) * float64(1+min(int64(p.problem.Gamma), 2*p.jobsPerMachine()))
	}
	resolution := p.resolution
	if cells < cheapCells || resolution > 1<<19 || p.problem.Jobs <= 20 {
		resolution = 0
	}
	p.model = newModel(p.problem, capacities, resolution)
	trace("resolution %d exact %v", resolution, p.model.exact)
	for i, c := range p.warm.columns {
		p.warm.columns[i].jobs = slices.Clone(c.jobs)
		p.model.types[c.kind].sort(p.warm.columns[i].jobs)
	}
}

// coarseGap reports whether the model's rounding is a large part of the gap.
func (p *prover) coarseGap() bool {
	bound, makespan := p.holder.Bracket()
	rounding := float64(p.jobsPerMachine()) / float64(p.resolution)
	return robsched.Progress{Makespan: makespan, LowerBound: bound}.Gap() < 4*rounding
}

func times(t robsched.Time, factor float64) robsched.Time {
	r := t.Rat()
	return robsched.TimeFromRat(r.Mul(r, new(big.Rat).SetFloat64(factor)))
}

// widened returns the largest capacities that the model cannot tell from these.
func (m *model) widened(capacities []int64) []int64 {
	wide := m.scaled(capacities)
	for k := range wide {
		wide[k] = min((wide[k]+1)*m.types[k].divisor-1, robsched.MaxTotal)
	}
	return wide
}

// climb raises the bound with the root LP for as long as that works, and
// returns the lowest makespan at which it did not. It returns nil if the run is over.
func (p *prover) climb() *lead {
	var best *lead
	leap := 0.0 // by how much of itself the bound seems able to rise
	for {
		bound, ceiling := p.holder.Bracket()
		if bound.Cmp(ceiling) >= 0 || !p.meter.Spend(int64(5000*len(p.problem.Types))) {
			return nil
		}
		part := tune("climb", 0.12)
		if best != nil && best.target.Cmp(ceiling) < 0 {
			ceiling, part = best.target, 0.4
			const closeEnough = 2e-5 // a finer bound is left to the tree
			if (robsched.Progress{Makespan: ceiling, LowerBound: bound}).Gap() < closeEnough {
				return best
			}
		}
		gap := robsched.Progress{Makespan: ceiling, LowerBound: bound}.Gap()
		if best == nil {
			part = min(part, tune("maxclimb", 0.004)/gap)
		}
		target := p.problem.Between(bound, ceiling, min(0.7, max(part, leap/gap)))
		capacities := p.model.widened(p.problem.Capacities(target))
		v := p.solveRoot(capacities)
		trace("root %v: verdict %v ratio %.6f stretch %.6f free %d %+v", target, v, p.ratio, p.stretch, len(p.free), p.stats)
		switch leap = 0; {
		case v == stopped:
			return nil
		case v.refuted():
			if v == outweighed && p.holding > 0 {
				leap = tune("leap", 0.5) * (p.lastRatio() - 1)
			}
			p.raise(refutation{p.problem.Beyond(capacities), p.model, &proof{steps: []verify.Step{p.closing(v)}}})
		default:
			best = &lead{target: target, model: p.model, capacities: capacities, root: p.warm}
			p.round(func(schedule robsched.Schedule, excess float64) { p.suggest(schedule, excess, "root") })
			p.publish(best, nil)
		}
	}
}

func (p *prover) solveRoot(capacities []int64) verdict {
	p.capacities = p.model.scaled(capacities)
	root := rootNode(p.model, p.capacities)
	root.weights, root.columns, root.step = p.warm.weights, p.warm.columns, p.warm.step
	if !p.look(root) {
		return overloaded
	}
	p.warm, p.solution = root, p.solution[:0]
	if len(p.free) == 0 {
		return undecided
	}
	return p.bound(tune("rootacc", 0.5))
}

// branch searches a tree at or a little above the lead. It reports whether the model can do no more.
func (p *prover) branch(l *lead) (hopeless bool) {
	bound, makespan := p.holder.Bracket()
	if bound.Cmp(makespan) >= 0 {
		return false
	}
	target := p.aim(bound, makespan)
	capacities := p.model.widened(p.problem.Capacities(target))
	root := rootNode(p.model, p.model.scaled(capacities))
	root.weights, root.columns, root.step = l.root.weights, l.root.columns, l.root.step
	t := newTree(p.model, capacities, root, p.certify)
	p.publish(l, t)
	defer p.publish(l, nil)
	trace("tree at %v", target)
	defer func() { trace("tree ends after %d nodes %+v", t.solved, p.stats) }()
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
			p.adaptStride(t.solved)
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
		if s.suggest(schedule, excess, "tree"); excess == 0 && !t.model.exact {
			t.satisfy()
		}
	})
}

// assist is a member that works on the prover's tree.
func (s *solver) assist(meter *pace.Meter, stream uint64) {
	w := newWorker(meter, s.seed, stream)
	for meter.Running() {
		if _, t := s.current(); t == nil || !s.help(w, t) {
			meter.Idle()
		}
	}
}

// aim returns the makespan for the next tree. A tree's size grows exponentially
// with its target, so the steps up from the bound are sized to make each tree a
// few times larger than the last; the earlier ones then cost little in all.
func (p *prover) aim(bound, makespan robsched.Time) robsched.Time {
	gap := robsched.Progress{Makespan: makespan, LowerBound: bound}.Gap()
	if p.stride == 0 {
		p.stride = min(gap/8, tune("stride", 0.0003))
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
