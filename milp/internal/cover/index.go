package cover

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/robsched/robsched/milp/internal/reuse"
	"github.com/robsched/robsched/milp/internal/simd"
)

// grades is the number of ranges into which the losses up to the slack are cut.
const grades = 1 << 10

// index numbers the listed sets by rising loss, so that any of them are a string of bits.
// What is left of the slack cuts that string short, and most of a search runs on a few words.
type index struct {
	listed []set
	shift  int               // from a loss to its grade
	ends   [grades + 1]int32 // of each grade in listed
	words  int
	having []uint64 // by item, the sets that have it
}

// state is a part of a schedule.
type state struct {
	usable    []uint64 // the listed sets that go with it
	wanted    []int32  // by item, how many more sets may have it
	slack     int32    // what is left
	uncovered int      // rows
	key       []uint64 // for the memo
	sets      []set    // to go on with
}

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
	s.listed = reuse.Grown(s.listed, len(s.sets))
	for _, c := range s.sets {
		s.listed[s.ends[c.loss>>s.shift]] = c
		s.ends[c.loss>>s.shift]++
	}
	s.having = reuse.Grown(s.having, s.words*(rows+len(s.Classes)))
	clear(s.having)
	for i, c := range s.listed {
		for _, item := range s.itemsOf(c) {
			s.having[int(item)*s.words+i>>6] |= 1 << (i & 63)
		}
	}
	s.work += int64(20*len(s.sets) + 5*len(s.items) + len(s.having))
	s.sets = s.sets[:0]
}

// start returns the state of no sets, and leaves the memo empty with room for about so many keys.
func (s *Search) start(slack int32, keys int) state {
	rows := len(s.Weights)
	st := state{wanted: slices.Repeat([]int32{1}, rows), slack: slack, uncovered: rows, key: s.memo.reset(rows+s.machines(), keys)}
	for _, c := range s.Classes {
		st.wanted = append(st.wanted, int32(c.Machines))
	}
	s.narrow(&st, slices.Repeat([]uint64{^uint64(0)}, s.words))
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

// gather leaves in the state up to so many listed sets that have the row, go with it and lose at most depth.
func (s *Search) gather(st *state, row int, depth int32, most int) {
	sets, having := st.sets[:0], s.having[row*s.words:]
	for w, word := range st.usable[:(s.ends[depth>>s.shift]+63)/64] {
		for word &= having[w]; word != 0 && len(sets) < most; word &= word - 1 {
			if c := s.listed[w<<6+bits.TrailingZeros64(word)]; c.loss <= depth {
				sets = append(sets, c)
			}
		}
	}
	s.work += int64(len(st.usable) + 20*len(sets))
	st.sets = sets
}
