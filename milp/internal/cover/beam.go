package cover

import (
	"math"
	"slices"
)

// partial is a part of a schedule: one set more than its parent.
type partial struct {
	parent *partial
	last   set
	slack  int32
	level  *level // valid until the beam is two sets further
}

// beam is the partial schedules of one length that may go on.
type beam struct {
	partials []partial
	room     int
	least    int32 // the slack that a further one needs
}

func (b *beam) add(p partial) {
	if b.partials = append(b.partials, p); len(b.partials) == 2*b.room {
		b.sort()
	}
}

func (b *beam) sort() {
	slices.SortFunc(b.partials, func(x, y partial) int { return int(y.slack - x.slack) })
	if len(b.partials) >= b.room {
		b.partials, b.least = b.partials[:b.room], b.partials[b.room-1].slack
	}
}

// Beam looks for a schedule set by set. Of the partial schedules of each length, it
// follows the width that have the most slack left. It reports whether it found one.
func (s *Search) Beam(width int) bool {
	const surplus = 4 // many prove to be dead ends or repeats
	memory, now, next := [2][]level{make([]level, width), make([]level, width)}, &beam{room: surplus * width}, &beam{room: surplus * width}
	root := &partial{slack: s.Slack, level: &level{state: *s.start(), key: s.memo.reset(len(s.Weights)+s.machines(), 4*surplus*width)}}
	s.limit = math.MaxInt64
	s.offer(next, root, true)
	for length := 1; len(next.partials) > 0; length++ {
		now, next = next, now
		now.sort()
		s.work += int64(150 * len(now.partials))
		next.partials, next.least = next.partials[:0], 0
		levels := memory[length&1]
		for _, p := range now.partials {
			if len(levels) == 0 || !s.going() {
				break
			}
			l, from := &levels[0], p.parent.level
			if l.key = s.keyAfter(l.key, from.key, from.wanted, p.last); s.memo.has(l.key) {
				continue
			}
			s.memo.add(l.key)
			s.extend(&l.state, &from.state, p.last)
			if p.level = l; l.uncovered == 0 {
				s.chosen = s.chosen[:0]
				for q := &p; q != root; q = q.parent {
					s.chosen = append(s.chosen, q.last)
				}
				return true
			}
			if s.offer(next, &p, width-len(levels) <= width/8) {
				levels = levels[1:]
			}
		}
	}
	return false
}

// offer adds to the beam the partial schedules with one more set, and reports whether there were any.
func (s *Search) offer(b *beam, p *partial, mayFetch bool) bool {
	const fan = 30
	l, depth := p.level, p.slack-b.least
	if depth < 0 {
		return true
	}
	row := s.scarcest(&l.state)
	l.sets = s.gather(l.sets[:0], &l.state, row, depth, fan)
	if fetched := len(s.sets); mayFetch && len(l.sets) < 5 {
		even := int64(p.slack) * int64(len(s.Weights)) / int64(l.uncovered*s.machines())
		s.fetch(&l.state, row, int32(min(int64(depth), 2*max(even, int64(s.depths[row])))), 3*fan)
		l.sets = append(l.sets, s.sets[fetched:]...)
	}
	for _, c := range l.sets {
		b.add(partial{parent: p, last: c, slack: p.slack - c.loss})
	}
	return len(l.sets) > 0
}
