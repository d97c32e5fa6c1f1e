package cover

import (
	"math/bits"
	"slices"

	"github.com/robsched/robsched/milp/internal/reuse"
)

// memo holds the keys of some states that need no further search. A new key may displace an old one.
type memo struct {
	keys         []uint64
	width, shift int
}

// reset makes room for about so many keys of so many bits, and returns the key of no sets.
func (m *memo) reset(keyBits, keys int) []uint64 {
	const mostBits = 20
	size := min(bits.Len(uint(keys)), mostBits)
	m.width, m.shift = (keyBits+63)/64, 64-size
	m.keys = reuse.Grown(m.keys, m.width<<size)
	clear(m.keys)
	return make([]uint64, m.width)
}

func hash(key []uint64) (h uint64) {
	for _, word := range key {
		high, low := bits.Mul64(h^word, 0x9e3779b97f4a7c15)
		h = high ^ low
	}
	return h * 0x9e3779b97f4a7c15
}

func (m *memo) slot(key []uint64) []uint64 {
	return m.keys[int(hash(key)>>m.shift)*m.width:][:m.width]
}

func (m *memo) has(key []uint64) bool { return slices.Equal(m.slot(key), key) }

func (m *memo) add(key []uint64) { copy(m.slot(key), key) }

// keyAfter overwrites next with the key of a state and one more set. A key has a bit for each
// row that is covered, and for each machine that is filled.
func (s *Search) keyAfter(next []uint64, st *state, c set) []uint64 {
	next = append(next[:0], st.key...)
	for i, item := range s.itemsOf(c) {
		bit := int(item)
		if i == 0 {
			bit = len(s.Weights) + s.before[bit-len(s.Weights)] + int(st.wanted[item]) - 1
		}
		next[bit>>6] |= 1 << (bit & 63)
	}
	s.work += 200
	return next
}
