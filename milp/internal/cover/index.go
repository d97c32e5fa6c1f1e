package cover

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/robsched/robsched/milp/internal/simd"
)

const (
	// grades is the number of ranges into which the losses up to the slack are cut, and
	// coarseGrades the same for what is learnt of the sets that are not listed.
	grades, coarseGrades = 1 << 10, 16
	// unit is 1 in the estimates of a number of sets.
	unit = 16
)

// index numbers the listed sets by rising loss, so that any of them are a string of bits.
// What is left of the slack cuts that string short, and most of a search runs on a few words.
type index struct {
	listed []set
	shift  int               // from a loss to its grade
	ends   [grades + 1]int32 // of each grade in listed
	words  int
	having []uint64 // by item, the sets that have it
	depths []int32  // by row, the loss up to which all its sets are listed
	// unlisted estimates, by row and slack, how many sets are not listed for each one that is.
	unlisted [][coarseGrades]int
	order    []uint16 // the rows, those that were scarcest of late first
}

// state is a part of a schedule.
type state struct {
	usable    []uint64 // the listed sets that go with it
	wanted    []int32  // by item, how many more sets may have it
	slack     int32    // what is left
	uncovered int      // rows
}

func grown[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// compare gives the order of the certificates' rule "cover".
func (s *Search) compare(a, b set) int {
	if a.loss != b.loss {
		return int(a.loss - b.loss)
	}
	x, y := s.itemsOf(a), s.itemsOf(b)
	s.work += 100
	return cmp.Or(cmp.Compare(x[0], y[0]), cmp.Compare(leastOnlyIn(x, y), leastOnlyIn(y, x)))
}

func leastOnlyIn(these, others []uint16) int {
	least := 1 << 16
	for _, item := range these {
		if int(item) < least && !slices.Contains(others, item) {
			least = int(item)
		}
	}
	return least
}

func (s *Search) buildIndex() {
	rows := len(s.Weights)
	s.shift, s.words = bits.Len32(uint32(s.Slack/grades)), (len(s.sets)+63)/64
	clear(s.ends[:])
	for _, c := range s.sets {
		s.ends[c.loss>>s.shift+1]++
	}
	for grade := range grades {
		s.ends[grade+1] += s.ends[grade]
	}
	s.listed = grown(s.listed, len(s.sets))
	for _, c := range s.sets {
		s.listed[s.ends[c.loss>>s.shift]] = c
		s.ends[c.loss>>s.shift]++
	}
	s.having = grown(s.having, s.words*(rows+len(s.Classes)))
	clear(s.having)
	for i, c := range s.listed {
		for _, item := range s.itemsOf(c) {
			s.having[int(item)*s.words+i>>6] |= 1 << (i & 63)
		}
	}
	s.work += int64(20*len(s.sets) + 5*len(s.items) + len(s.having))
	s.sets, s.depths, s.unlisted, s.order = s.sets[:0], grown(s.depths, rows), grown(s.unlisted, rows), grown(s.order, rows)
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

// start returns the state of no sets.
func (s *Search) start() *state {
	st := &state{usable: slices.Repeat([]uint64{^uint64(0)}, s.words), wanted: slices.Repeat([]int32{1}, len(s.Weights)), slack: s.Slack, uncovered: len(s.Weights)}
	for _, c := range s.Classes {
		st.wanted = append(st.wanted, int32(c.Machines))
	}
	s.narrow(st, st.usable)
	return st
}

// narrow sets the usable sets to those of the given ones whose grade the slack allows.
func (s *Search) narrow(st *state, usable []uint64) {
	end := int(s.ends[st.slack>>s.shift])
	if st.usable = append(st.usable[:0], usable[:(end+63)/64]...); end&63 != 0 {
		st.usable[end/64] &= 1<<(end&63) - 1
	}
}

// extend makes next the state with one more set.
func (s *Search) extend(next, st *state, c set) {
	items := s.itemsOf(c)
	next.wanted, next.slack, next.uncovered = append(next.wanted[:0], st.wanted...), st.slack-c.loss, st.uncovered-len(items)+1
	s.narrow(next, st.usable)
	usable := next.usable
	for _, item := range items {
		if next.wanted[item]--; next.wanted[item] == 0 {
			simd.AndNot(usable, s.having[int(item)*s.words:])
		}
	}
	s.work += int64(60 + len(items)*(5+len(usable)/4))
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

// gather adds up to so many listed sets that have the row, go with the state and lose at most depth.
func (s *Search) gather(sets []set, st *state, row int, depth int32, most int) []set {
	having := s.having[row*s.words:]
	for w, word := range st.usable[:(s.ends[depth>>s.shift]+63)/64] {
		for word &= having[w]; word != 0 && len(sets) < most; word &= word - 1 {
			if c := s.listed[w<<6+bits.TrailingZeros64(word)]; c.loss <= depth {
				sets = append(sets, c)
			}
		}
	}
	s.work += int64(len(st.usable) + 20*len(sets))
	return sets
}
