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

const (
	// mostFetched limits the memory of a state, and the time until the deadline is noticed.
	mostFetched = 1 << 16
	// longestTrail keeps a search within the memory that the checker of certificates allows.
	longestTrail = 3 << 20
)

// passes are the searches that Exhaust makes in turn, each with a part of the slack and a multiple of
// the work. The work grows with about the tenth power of the slack, so the rehearsals cost little, and
// show early if the last search would take too long. If one fails, a smaller part seems affordable.
var passes = []struct{ part, work, affordable float64 }{{0.65, 0.04, 0.8}, {0.82, 0.25, 0.9}, {1, 3, 0.9}}

// Exhaust searches the whole case, if that seems to take about so much work or less.
// If it gives up, it also returns the part of the slack that it might afford.
func (s *Search) Exhaust(work int64) (outcome Outcome, affordable float64) {
	const long, keptCore, workPerKey = 50e6, 6, 2000
	defer s.Meter.SetShare(s.Meter.Share())
	states, start := make([]state, 1+s.machines()), s.spent
	for _, pass := range passes {
		if pass.part == 1 && s.spent-start > long { // it is likely to end, and no other member can help
			s.Meter.SetShare(keptCore)
		}
		allowed := int64(float64(work) * pass.work)
		states[0] = s.start(int32(pass.part*float64(s.Slack)), int(allowed/workPerKey))
		s.chosen, s.trail, s.limit = s.chosen[:0], s.trail[:0], s.spent+allowed
		if outcome = s.exhaust(states); outcome != None {
			return outcome, pass.affordable
		}
	}
	return None, 1
}

// Trail returns the row that the last Exhaust split on in each state, in preorder.
func (s *Search) Trail() []uint16 { return s.trail }

// exhaust searches on from the first state. The others are memory for what follows.
func (s *Search) exhaust(states []state) Outcome {
	l, fetched := &states[0], len(s.sets)
	if l.uncovered == 0 {
		return Found
	}
	row, ok := s.split(l)
	if !ok || len(s.trail) > longestTrail {
		return GaveUp
	}
	s.trail = append(s.trail, uint16(row))
	for _, c := range l.sets {
		next := &states[1]
		if next.key = s.keyAfter(next.key, l, c); s.memo.has(next.key) {
			s.trail = append(s.trail, Repeated)
			continue
		}
		s.extend(next, l, c)
		s.chosen = append(s.chosen, c)
		if outcome := s.exhaust(states[1:]); outcome != None {
			return outcome
		}
		s.chosen = s.chosen[:len(s.chosen)-1]
	}
	if s.truncate(fetched); len(l.sets) > 0 {
		s.memo.add(l.key)
	} else {
		s.blame(row)
	}
	return None
}

// split picks a row, and leaves in the state all sets with it that go with that.
// A row that proves to have far more than was expected is passed over.
func (s *Search) split(l *state) (row int, ok bool) {
	const spare = 100 // sets, which take about as long as a fetch
	for fetched := len(s.sets); s.going(); s.truncate(fetched) {
		row = s.scarcest(l)
		s.gather(l, row, l.slack, math.MaxInt)
		if s.depths[row] < l.slack {
			listed, unlisted := len(l.sets)+1, s.unlistedFor(row, l.slack)
			most := min(spare+2*listed**unlisted/unit, mostFetched)
			if !s.fetch(l, row, l.slack, most) {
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
