package knapsack

import (
	"github.com/robsched/robsched/milp/internal/reuse"
	"github.com/robsched/robsched/milp/internal/simd"
)

// worthHistory reports whether a table of every stage fits and pays. It keeps the cells
// that sets reach. So must the checker of certificates, which has room for 2^24.
func (p *Problem) worthHistory() bool {
	const mostCells, fewReached = 1 << 24, 5e6
	switch {
	case p.Capacity < 0 || !p.tabular():
		return false
	case !p.narrow && p.reached < fewReached:
		return p.cells() <= 4*mostCells
	case p.narrow || p.labelTries.failures > 0: // Solve takes a table too
		return p.cells() <= mostCells
	}
	return false
}

// Alternatives calls visit for each item that is not forced, with the largest
// weight of a set that has it and of one that does not; either may be None.
// Jobs that Prepare dropped fit no set. It reports false, without any call, if
// the problem is too large for a table of every stage, or for one to pay.
func (s *Solver) Alternatives(p *Problem, weights []int32, visit func(job, with, without int32)) bool {
	if !p.worthHistory() {
		return false
	}
	s.solveWithHistory(p, weights)
	s.Unwind(weights, visit)
	return true
}

// Unwind is like Alternatives for the problem that is remembered.
func (s *Solver) Unwind(weights []int32, visit func(job, with, without int32)) {
	p, t, layers := s.problem, &s.table, s.problem.Gamma+1

	// ahead holds the best weight that the items after the current one can add,
	// by layer and remaining capacity. Only cells that a set can reach are kept right.
	t.ahead, t.behind = reuse.Grown(t.ahead, len(t.cells)), reuse.Grown(t.behind, t.stride)
	clear(t.ahead)
	for i := len(p.Items) - 1; i >= 0; i-- {
		if p.Late == i+1 {
			fill(t.ahead[:p.Gamma*t.stride], None)
		}
		item := p.Items[i]
		gain, _ := p.gain(i, weights)
		with, without := int32(None), int32(None)
		for c, reach := range t.stages[i*layers:][:layers] {
			if reach.high < 0 || item.Forced && c == p.Gamma {
				continue
			}
			past, ahead := t.history[reach.offset:], t.ahead[c*t.stride:]
			width := simd.Pad(int(reach.high-reach.low) + 1)
			s.Work += int64(40 + width/2)
			without = max(without, simd.MaxSum(past[:width], ahead[reach.low:]))
			if item.Forced {
				fill(ahead[reach.low:reach.high+1], None)
			}
			size := p.size(i, c)
			if size < 0 || size > int64(reach.high) {
				continue
			}
			low := max(reach.low, int32(size))
			width = simd.Pad(int(reach.high-low) + 1)
			next := t.ahead[min(c+1, p.Gamma)*t.stride+int(low)-int(size):][:width]
			with = max(with, simd.MaxSum(past[low-reach.low:][:width], next)+gain)
			if c == p.Gamma {
				next = append(t.behind[:0], next...)
			}
			simd.Relax(ahead[low:][:width], next, gain, t.bits)
		}
		if !item.Forced {
			visit(item.Job, orNone(with), orNone(without))
		}
	}
}

func orNone(weight int32) int32 {
	if weight < 0 {
		return None
	}
	return weight
}

// solveWithHistory keeps the cells that sets reach before each item.
func (s *Solver) solveWithHistory(p *Problem, weights []int32) {
	t := &s.table
	s.problem, s.endings, t.history, t.stages = p, s.endings[:0], t.history[:0], t.stages[:0]
	s.solveTable(weights, MaxTotal, func() {
		for c, reach := range t.spans {
			t.stages = append(t.stages, excerpt{reach, len(t.history)})
			if reach.high >= 0 {
				t.history = append(t.history, t.layer(c)[reach.low:reach.high+simd.Lanes]...)
			}
		}
	})
	s.Work += int64(len(t.history) / 4)
}
