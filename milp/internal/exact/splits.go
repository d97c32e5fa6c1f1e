package exact

import (
	"cmp"
	"slices"

	"github.com/robsched/robsched/verify"
)

// split divides a node in two. With a chain it is a split on the pivot of the
// chain's count-th machine; otherwise on whether the job runs in the class.
type split struct {
	class int
	job   int32
	chain []int
	count int
	// lean is how much of the fractional solution agrees with the first case.
	lean  float64
	score float64
	// moved is about how much weight each case has to move.
	moved [2]float64
	key   splitKey
}

func (s split) nodes(n *node, m *model) [2]*node {
	if s.chain == nil {
		return [2]*node{n.with(s.class, s.job), n.without(s.class, s.job)}
	}
	rank := m.types[n.classes[s.class].kind].rank[s.job]
	return [2]*node{n.withPivots(s.chain, s.count, rank, true), n.withPivots(s.chain, s.count, rank, false)}
}

func (s split) step(n *node) verify.Step {
	if s.chain == nil {
		return verify.Step{Rule: "job", Job: int(s.job), Machines: n.classes[s.class].machines}
	}
	step := verify.Step{Rule: "pivot", Job: int(s.job), Count: s.count}
	for _, i := range s.chain {
		step.Machines = append(step.Machines, n.classes[i].machines...)
	}
	return step
}

func byScore(a, b split) int { return cmp.Compare(b.score, a.score) }

// jobSplits returns the splits on jobs that the fractional solution divides
// between classes, best first. A score is about the weight that must move.
func (w *worker) jobSplits() []split {
	n, free := w.node, len(w.free)
	parts, cover := make([]float64, len(n.classes)*free), make([]float64, free)
	for _, u := range w.solution {
		for _, job := range u.jobs {
			if row := w.row[job]; row >= 0 && n.classes[u.class].allowed.has(job) {
				parts[u.class*free+int(row)] += u.value
				cover[row] += u.value
			}
		}
	}
	var splits []split
	for row, job := range w.free {
		best := split{job: job}
		for i := range n.classes {
			part := parts[i*free+row] / max(cover[row], valueTolerance)
			score := min(part, 1-part)
			if len(n.classes[i].machines) > 1 && len(w.model.types) == 1 {
				score /= 2
			}
			if score > best.score {
				best.class, best.lean, best.score = i, part, score
			}
		}
		if best.score > 100*valueTolerance {
			weight := n.weights[job] + 0.01/float64(free)
			best.score *= weight
			best.moved, best.key = [2]float64{(1 - best.lean) * weight, best.lean * weight}, splitKey{jobRule, job}
			splits = append(splits, best)
		}
	}
	w.work += int64(4 * len(parts))
	slices.SortStableFunc(splits, byScore)
	return splits
}

// anchor returns a split that is always possible: the heaviest free job that
// the fractional solution spreads over several columns gets a machine of its own class.
func (w *worker) anchor() split {
	n := w.node
	best := split{lean: 1, score: -1}
	for _, u := range w.solution {
		for _, job := range u.jobs {
			score := n.weights[job] * min(1, 1e3*max(0, 1-u.value))
			if w.row[job] >= 0 && n.classes[u.class].allowed.has(job) && score > best.score {
				best.class, best.job, best.score = u.class, job, score
			}
		}
	}
	if best.score < 0 {
		best.job = slices.MaxFunc(w.free, func(a, b int32) int { return cmp.Compare(n.weights[a], n.weights[b]) })
		least := 0
		for i, c := range n.classes { // the emptiest class, so that a search without bounds starts greedily
			if c.allowed.has(best.job) && (best.score < 0 || len(w.classes[i].pinned) < least) {
				best.class, best.score, least = i, 0, len(w.classes[i].pinned)
			}
		}
	}
	weight := n.weights[best.job] / 10 // it moves nothing yet, but makes job splits possible
	best.moved, best.key = [2]float64{weight, weight}, splitKey{jobRule, -1}
	return best
}

// chains groups the classes whose machines differ only in their pivots' ranges,
// sorted so that both ends of the ranges never fall.
func (w *worker) chains() [][]int {
	classes := w.node.classes
	var order []int
	for i := range classes {
		if w.classes[i].problem.Gamma > 0 && w.classes[i].row >= 0 {
			order = append(order, i)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Or(classes[a].kind-classes[b].kind, slices.Compare(classes[a].allowed, classes[b].allowed),
			int(classes[a].first-classes[b].first), int(classes[a].last-classes[b].last))
	})
	var chains [][]int
	for at, i := range order {
		if at > 0 {
			c, previous := &classes[i], &classes[order[at-1]]
			if c.kind == previous.kind && c.last >= previous.last && slices.Equal(c.allowed, previous.allowed) {
				chains[len(chains)-1] = append(chains[len(chains)-1], i)
				continue
			}
		}
		chains = append(chains, []int{i})
	}
	return chains
}

// pivotSplits returns, best first, a split for each machine whose pivot the
// fractional solution spreads out. The score grows with the spread of the
// pivot's deviation, in the same unit as that of a job split.
func (w *worker) pivotSplits() []split {
	type point struct {
		rank      int32
		mass      float64
		deviation float64
	}
	n := w.node
	var splits []split
	var points, slot []point
	for _, chain := range w.chains() {
		kind := n.classes[chain[0]].kind
		t := &w.model.types[kind]
		var total, weight float64
		points = points[:0]
		for _, u := range w.solution {
			if !slices.Contains(chain, u.class) {
				continue
			}
			p := point{rank: t.pivot(u.jobs, w.model.gamma), mass: u.value}
			if p.rank != noPivot {
				p.deviation = float64(t.deviation[t.order[p.rank]])
			}
			points, total = append(points, p), total+u.value
			for _, job := range u.jobs {
				weight += u.value * n.weights[job] * float64(min(w.row[job]+1, 1))
			}
		}
		slices.SortStableFunc(points, func(a, b point) int { return int(a.rank - b.rank) })
		var owners, machines []int
		for _, i := range chain {
			machines = append(machines, n.classes[i].machines...)
			owners = append(owners, slices.Repeat([]int{i}, len(n.classes[i].machines))...)
		}
		each := total / float64(len(owners))
		for position, owner := range owners {
			// The slot is this machine's stretch of the sorted pivots.
			slot = slot[:0]
			var moment float64
			for need := each; need > valueTolerance && len(points) > 0; {
				p := points[0]
				p.mass = min(p.mass, need)
				if points[0].mass -= p.mass; points[0].mass < valueTolerance {
					points = points[1:]
				}
				slot, need, moment = append(slot, p), need-p.mass, moment+p.mass*p.deviation
			}
			best := split{class: chain[0], chain: chain, count: position + 1}
			var mass, before float64
			for k := 0; k+1 < len(slot); k++ {
				mass, before = mass+slot[k].mass, before+slot[k].mass*slot[k].deviation
				rank := slot[k].rank + (min(slot[k+1].rank, int32(len(t.order)))-slot[k].rank-1)/2
				if slot[k].rank == slot[k+1].rank || rank < n.classes[owner].first || rank >= n.classes[owner].last {
					continue
				}
				lean := mass / each
				high, low := before/mass, (moment-before)/max(each-mass, valueTolerance)
				score := lean * (1 - lean) * (high - low)
				if score > best.score {
					best.job, best.lean, best.score = t.order[rank], lean, score
					best.moved = [2]float64{(1 - lean) * (slot[k].deviation - low + 0.5), lean * (high - slot[k+1].deviation + 0.5)}
				}
			}
			if best.score > 0 {
				scale := float64(w.model.gamma) * weight / total / float64(max(1, w.classes[owner].problem.Capacity))
				best.score, best.moved = best.score*scale, [2]float64{best.moved[0] * scale, best.moved[1] * scale}
				best.key = splitKey{pivotRule, int32(machines[position])}
				splits = append(splits, best)
			}
		}
	}
	slices.SortStableFunc(splits, byScore)
	return splits
}
