package cover

import (
	"math"
	"math/bits"
	"slices"
)

const (
	// coarseGrades is the number of ranges of the slack for which the unlisted sets are estimated.
	coarseGrades = 16
	// unit stands for 1 in those estimates.
	unit = 16
)

// scarcity is what a search knows of the rows, to choose the one to split on. Its slices are by row.
type scarcity struct {
	depths   []int32             // the loss up to which all its sets are listed
	unlisted [][coarseGrades]int // about how many sets are not listed, for each one that is
	// ease is lower for the rows that were the dead end more often.
	ease, deadEnds []int
	allDeadEnds    int
	order          []uint16 // the rows, those that were scarcest of late first
}

func (s *Search) guessScarcity() {
	rows := len(s.Weights)
	s.scarcity = scarcity{
		depths: make([]int32, rows), unlisted: make([][coarseGrades]int, rows),
		ease: slices.Repeat([]int{unit * unit}, rows), deadEnds: make([]int, rows), order: make([]uint16, rows),
	}
	for row := range rows {
		s.depths[row], s.order[row] = s.Slack, uint16(row)
		for _, w := range s.windows {
			s.depths[row] = min(s.depths[row], max(w.depth, w.least[row]-1))
		}
		for grade := range coarseGrades { // a low guess, since a fetch corrects it
			ratio := min(max((float64(grade)+0.5)/coarseGrades*float64(s.Slack)/float64(s.depths[row]+1), 1), 100)
			s.unlisted[row][grade] = int(unit*ratio*ratio) - unit + 1
		}
	}
}

func (s *Search) unlistedFor(row int, slack int32) *int {
	return &s.unlisted[row][int64(slack)*coarseGrades/(int64(s.Slack)+1)]
}

// scarcest returns the uncovered row that seems to be in the fewest sets that go with the state.
func (s *Search) scarcest(st *state) int {
	const fetchCost = 2 // in sets
	fewest, at, words, usable := 1<<62, 0, 0, st.usable
	for k, row := range s.order {
		if st.wanted[row] == 0 {
			continue
		}
		count, each, having := 0, unit, s.having[int(row)*s.words:][:len(usable)]
		if s.depths[row] < st.slack {
			unlisted := *s.unlistedFor(int(row), st.slack)
			count, each = fetchCost*unit+unlisted, unit+unlisted
		}
		w := 0
		count, each = count*s.ease[row], each*s.ease[row]
		for ; w < len(usable) && count < fewest; w++ {
			count += each * bits.OnesCount64(usable[w]&having[w])
		}
		if words += 5 + w; count < fewest {
			if fewest, at = count, k; count == 0 {
				break
			}
		}
	}
	s.work += int64(len(s.order) + words)
	row := s.order[at]
	copy(s.order[1:], s.order[:at])
	s.order[0] = row
	return int(row)
}

// blame notes that a row is in no set that goes with a state. Splitting on such rows
// first spares the search from meeting the same obstacle under each way to fill other machines.
func (s *Search) blame(row int) {
	const interval, emphasis = 256, 10
	s.deadEnds[row]++
	if s.allDeadEnds++; s.allDeadEnds%interval == 0 {
		for row, count := range s.deadEnds {
			s.ease[row] = 1 + int(unit*unit/math.Sqrt(1+float64(emphasis*count*len(s.ease))/float64(s.allDeadEnds)))
		}
	}
}
