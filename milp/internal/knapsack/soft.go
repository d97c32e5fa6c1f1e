package knapsack

import (
	"slices"

	"github.com/robsched/robsched/internal/portable"
	"github.com/robsched/robsched/milp/internal/reuse"
	"github.com/robsched/robsched/milp/internal/simd"
)

// Soft is the table recursion with every maximum smoothed, in floating point.
// Its derivative spreads one machine over all the nearly heaviest sets, so a
// single pass says something about every job. It only guides: it proves nothing.
//
// It takes problems with no forced item and no condition on the pivot.
type Soft struct {
	// Work grows by about the nanoseconds that each call takes.
	Work int64

	problem        *Problem
	stride         int
	steps          []softStep
	cells, ends    []float32
	parts, scratch []float32
}

// softStep is one item taken from one layer: width cells from source to target.
type softStep struct {
	job                   int32
	source, target, width int
	parts                 int
}

// unreached is the weight of a cell that no set has.
const unreached = -1e6

// Plan lays the recursion out for a problem, and returns the cells that one pass visits.
func (s *Soft) Plan(p *Problem) (cells int) {
	s.problem, s.steps, s.stride = p, s.steps[:0], simd.Pad(int(p.Capacity)+1)+2*simd.Lanes
	spans := slices.Repeat([]span{nowhere}, p.Gamma+1)
	spans[0] = span{int32(p.Capacity), int32(p.Capacity)}
	for i, item := range p.Items {
		for from := p.Gamma; from >= 0; from-- {
			source, to, size := spans[from], min(from+1, p.Gamma), p.size(i, from)
			if size > int64(source.high) {
				continue
			}
			reach := span{max(0, source.low-int32(size)), source.high - int32(size)}
			width := simd.Pad(int(reach.high-reach.low) + 1)
			s.steps = append(s.steps, softStep{item.Job, from*s.stride + int(reach.low) + int(size), to*s.stride + int(reach.low), width, cells})
			spans[to], cells = span{min(spans[to].low, reach.low), max(spans[to].high, reach.high)}, cells+width
		}
	}
	s.Work += int64(10 * len(s.steps))
	return cells
}

// Solve returns the smoothed weight of the heaviest set, and passes to cover
// the part of each job in it, in several pieces. Sets within about width of the heaviest count.
func (s *Soft) Solve(weight func(job int32) float64, width float64, cover func(job int32, part float64)) float64 {
	s.cells, s.scratch = reuse.Grown(s.cells, (s.problem.Gamma+1)*s.stride), reuse.Grown(s.scratch, s.stride)
	if last := len(s.steps) - 1; last >= 0 {
		s.parts = reuse.Grown(s.parts, s.steps[last].parts+s.steps[last].width)
	}
	for i := range s.cells {
		s.cells[i] = unreached
	}
	s.cells[s.problem.Capacity] = 0
	for _, step := range s.steps {
		simd.SoftRelax(s.cells[step.target:][:step.width], s.cells[step.source:], s.parts[step.parts:], float32(weight(step.job)), float32(width))
	}
	most, sum, softness := float64(slices.Max(s.cells)), 0.0, width/3
	for i, cell := range s.cells {
		if s.cells[i] = 0; float64(cell) > most-float64(12*softness) {
			s.cells[i] = float32(portable.Exp((float64(cell) - most) / softness))
			sum += float64(s.cells[i])
		}
	}
	s.ends = append(s.ends[:0], s.cells...)
	for i := 1; i < len(s.ends); i++ {
		s.ends[i] += s.ends[i-1]
	}
	for _, step := range slices.Backward(s.steps) {
		cover(step.job, simd.FlowBack(s.cells[step.target:][:step.width], s.cells[step.source:], s.parts[step.parts:], s.scratch)/sum)
	}
	s.Work += int64(len(s.parts)/2 + 25*len(s.steps) + 6*len(s.cells))
	return most + float64(softness*portable.Log(sum))
}

// Draw appends one of the sets that the last Solve mixed, chosen with numbers between 0 and 1.
func (s *Soft) Draw(jobs []int32, random func() float32) []int32 {
	cell, _ := slices.BinarySearch(s.ends, max(random(), 1e-6)*s.ends[len(s.ends)-1])
	last := int32(-1)
	for _, step := range slices.Backward(s.steps) {
		if at := cell - step.target; uint(at) < uint(step.width) && step.job != last {
			if part := s.parts[step.parts+at]; part > 0 && random() < part {
				jobs, cell, last = append(jobs, step.job), step.source+at, step.job
			}
		}
	}
	s.Work += int64(4 * len(s.steps))
	return jobs
}
