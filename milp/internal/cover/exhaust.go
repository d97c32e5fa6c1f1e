package cover

import (
	"math"
	"slices"
)

// Outcome is the result of a search.
type Outcome int

// The outcomes.
const (
	GaveUp Outcome = iota
	Found          // a schedule
	None           // there is none
)

// Repeated stands in the trail for a state that has been searched before.
const Repeated = math.MaxUint16

// level is the memory for one depth of the search.
type level struct {
	state
	key  []uint64
	sets []set
}

// Exhaust searches the whole case, if that seems to take no more than so much work.
// It rehearses with parts of the slack, as the work grows with a high power of that. If it
// gives up, it returns a guess at the part that it could have afforded.
func (s *Search) Exhaust(work int64) (outcome Outcome, afforded float64) {
	levels := make([]level, 1+s.machines())
	for _, r := range []struct{ part, work, afforded float64 }{{0.65, 0.025, 0.8}, {0.82, 0.18, 0.9}, {1, 2.5, 0.9}} {
		part, allowed := r.part, float64(work)*r.work
		root := &levels[0]
		root.state, root.key = *s.start(), s.memo.reset(len(s.Weights)+s.machines(), int(allowed/2000))
		root.slack = int32(part * float64(s.Slack))
		s.narrow(&root.state, root.usable)
		s.chosen, s.trail, s.limit = s.chosen[:0], s.trail[:0], s.spent+int64(allowed)
		outcome = s.exhaust(levels)
		if outcome != None {
			return outcome, r.afforded
		}
	}
	return None, 1
}

// Trail returns the row that the last Exhaust split on in each state, in preorder.
func (s *Search) Trail() []uint16 { return s.trail }

// exhaust searches on from the state of the first level.
func (s *Search) exhaust(levels []level) Outcome {
	l, fetched := &levels[0], len(s.sets)
	if l.uncovered == 0 {
		return Found
	}
	row, ok := s.split(l)
	if !ok || len(s.trail) > longestTrail {
		return GaveUp
	}
	s.trail = append(s.trail, uint16(row))
	for _, c := range l.sets {
		next := &levels[1]
		if next.key = s.keyAfter(next.key, l.key, l.wanted, c); s.memo.has(next.key) {
			s.trail = append(s.trail, Repeated)
			continue
		}
		s.extend(&next.state, &l.state, c)
		s.chosen = append(s.chosen, c)
		if outcome := s.exhaust(levels[1:]); outcome != None {
			return outcome
		}
		s.chosen = s.chosen[:len(s.chosen)-1]
	}
	if s.truncate(fetched); len(l.sets) > 0 {
		s.memo.add(l.key)
	}
	return None
}

// split picks a row, and leaves in the level all sets with it that go with the state.
// A row that proves to have far more than was expected is passed over.
func (s *Search) split(l *level) (row int, ok bool) {
	const spare = 100 // sets, which take about as long as a fetch
	for fetched := len(s.sets); s.going(); s.truncate(fetched) {
		row = s.scarcest(&l.state)
		l.sets = s.gather(l.sets[:0], &l.state, row, l.slack, math.MaxInt)
		if s.depths[row] < l.slack {
			listed, unlisted := len(l.sets)+1, s.unlistedFor(row, l.slack)
			most := min(spare+2*listed**unlisted/unit, mostFetched)
			if !s.fetch(&l.state, row, l.slack, most) {
				if most == mostFetched {
					break
				}
				*unlisted = 2 * (*unlisted + unit*most/listed)
				continue
			}
			*unlisted = (*unlisted + unit*(len(s.sets)-fetched)/listed) / 2
			l.sets = append(l.sets, s.sets[fetched:]...)
		}
		slices.SortFunc(l.sets, s.compare)
		s.work += int64(80 * len(l.sets))
		return row, true
	}
	return 0, false
}

const (
	// mostFetched limits the memory of a level, and the time until the deadline is noticed.
	mostFetched = 1 << 16
	// longestTrail keeps a search within the memory that the checker of certificates allows.
	longestTrail = 3 << 20
)
