// Package matching finds a bipartite matching that covers one side.
package matching

// Cover gives each item one of its options, and option k to at most room[k]
// items. Earlier options are tried first. It reports whether that is possible.
func Cover(options [][]int, room []int) ([]int, bool) {
	m := matcher{
		options: options, room: room, chosen: make([]int, len(options)),
		holders: make([][]int, len(room)), visited: make([]int, len(room)),
	}
	for item := range options {
		if !m.augment(item, item+1) {
			return nil, false
		}
	}
	return m.chosen, true
}

type matcher struct {
	options, holders      [][]int
	room, chosen, visited []int
}

// augment seats item, and moves others along an alternating path if it must.
func (m *matcher) augment(item, round int) bool {
	for _, option := range m.options[item] {
		if len(m.holders[option]) < m.room[option] {
			m.holders[option] = append(m.holders[option], item)
			m.chosen[item] = option
			return true
		}
	}
	for _, option := range m.options[item] {
		if m.visited[option] == round {
			continue
		}
		m.visited[option] = round
		for seat, holder := range m.holders[option] {
			if m.augment(holder, round) {
				m.holders[option][seat], m.chosen[item] = item, option
				return true
			}
		}
	}
	return false
}
