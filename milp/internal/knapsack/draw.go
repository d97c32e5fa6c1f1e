package knapsack

import (
	"slices"

	"github.com/robsched/robsched/milp/internal/reuse"
)

// inflow is a step that has a part in the value of a cell.
type inflow struct {
	step int32
	part float32
}

// PrepareDraws lists, for each cell, the steps of the last Solve that have a part in it. Those are few.
func (s *Soft) PrepareDraws() {
	s.inflows = reuse.Grown(s.inflows[:cap(s.inflows)], len(s.cells))
	for cell := range s.inflows {
		s.inflows[cell] = s.inflows[cell][:0]
	}
	for i, step := range s.steps {
		for at, part := range s.parts[step.parts:][:step.width] {
			if part > 0 {
				s.inflows[step.target+at] = append(s.inflows[step.target+at], inflow{int32(i), part})
			}
		}
	}
	s.Work += int64(len(s.parts))
}

// Draw appends one of the sets that the last Solve mixed for a tier, chosen with numbers between 0 and 1.
func (s *Soft) Draw(tier int, jobs []int32, random func() float32) []int32 {
	for len(s.mixes[tier].ends) == 0 || float64(random()) < s.mixes[tier].lower {
		tier--
	}
	ends, mark := s.mixes[tier].ends, float64(float64(random())*(1-s.mixes[tier].lower))
	for len(ends) > 1 && mark >= ends[0].part {
		ends, mark = ends[1:], mark-ends[0].part
	}
	cell := ends[0].cell
	for left := s.inflows[cell]; len(left) > 0; s.Work += 8 {
		in := left[len(left)-1]
		if left = left[:len(left)-1]; random() < in.part {
			step := s.steps[in.step]
			for range step.copies {
				jobs = append(jobs, step.job)
			}
			cell += step.source - step.target
			before, _ := slices.BinarySearchFunc(s.inflows[cell], in.step, func(other inflow, step int32) int { return int(other.step - step) })
			left = s.inflows[cell][:before]
		}
	}
	return jobs
}
