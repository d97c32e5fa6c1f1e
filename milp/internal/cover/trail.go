package cover

import (
	"math"
	"slices"
)

// Repeated stands in the trail for a state that has been searched before.
const Repeated = math.MaxUint16

// longestTrail keeps a search within the numbers that a step of a certificate may have.
const longestTrail = 15 << 20

// visit is the row that a state was split on, and how many sets the state has.
type visit struct{ row, level uint16 }

// tooWide reports whether the checker could not hold some level of the trail. A repeat takes it twice the memory.
func (s *Search) tooWide() bool {
	widths := make([]int, s.machines()+1)
	for _, v := range s.trail {
		if widths[v.level]++; v.row == Repeated {
			widths[v.level]++
		}
	}
	return slices.Max(widths) > s.Widest
}

// Trail returns the row that the last Exhaust split on in each state, level by level.
func (s *Search) Trail() []uint16 {
	levels := make([][]uint16, s.machines()+1)
	for _, v := range s.trail {
		levels[v.level] = append(levels[v.level], v.row)
	}
	return slices.Concat(levels...)
}
