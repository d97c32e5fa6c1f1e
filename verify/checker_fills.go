package verify

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// fill is a set that suits the machines of a group.
type fill struct {
	loss   int64
	group  int
	jobs   jobBits
	rivals jobBits // see swaps.rivals; nil until they are needed
}

func (a fill) compare(b fill) int {
	order := cmp.Or(cmp.Compare(a.loss, b.loss), cmp.Compare(a.group, b.group))
	for i := 0; order == 0 && i < len(a.jobs); i++ {
		order = bits.TrailingZeros64(a.jobs[i]&^b.jobs[i]) - bits.TrailingZeros64(b.jobs[i]&^a.jobs[i])
	}
	return order
}

// stock keeps a job's fills below some loss, for any state. Deepening it may take as
// many turns as have been spent on the states that it could not serve.
type stock struct {
	fills []fill
	// Their losses and jobs again, end to end, which is quicker to scan.
	losses     []int64
	jobs       jobBits
	below      int64
	spent, due int
}

// mostStocked limits the bytes of all stocks.
const mostStocked = 48 << 20

func (c *covering) fillBytes() int64 { return int64(72 + 24*len(c.covered)) }

// fills returns in order the fills to try for this job, each with the loss that it adds to the current state's.
func (c *covering) fills(job int, slack int64) (tried []fill, err error) {
	admit := func(f *fill) {
		if c.left[f.group] == 0 {
			return
		}
		if c.swaps != nil && f.rivals == nil {
			f.rivals = c.swaps.rivals(*f, job)
		}
		if !f.rivals.within(c.covered) {
			return
		}
		if loss := f.loss + c.partners.joined(f.jobs, c.covered); loss <= slack {
			tried = append(tried, fill{loss: loss, group: f.group, jobs: f.jobs})
		}
	}
	s, words := &c.stocks[job], len(c.covered)
	if slack < s.below {
		for i := 0; i < len(s.losses) && s.losses[i] <= slack; i++ {
			if !s.jobs[i*words:][:words].meets(c.covered) {
				admit(&s.fills[i])
			}
		}
	} else {
		fills, turns, whole := c.list(job, c.covered, slack, c.left, math.MaxInt, c.memory.Load())
		if !whole {
			return nil, cmp.Or(c.ctx.Err(), errCoverMemory)
		}
		for i := range fills {
			admit(&fills[i])
		}
		if s.spent += turns; s.spent > s.due {
			c.deepen(s, job, slack)
		}
	}
	slices.SortFunc(tried, fill.compare)
	return tried, nil
}

func (c *covering) deepen(s *stock, job int, depth int64) {
	fills, turns, whole := c.list(job, make(jobBits, len(c.covered)), depth, nil, s.spent, mostStocked-c.stocked)
	if !whole {
		s.due = 2 * s.spent
		return
	}
	c.stocked += int64(len(fills)-len(s.fills)) * c.fillBytes()
	slices.SortFunc(fills, fill.compare)
	*s = stock{fills: fills, below: depth + 1, due: turns}
	for _, f := range fills {
		s.losses, s.jobs = append(s.losses, f.loss), append(s.jobs, f.jobs...)
	}
}

// list returns the fills with this job and no covered one, up to a loss, unless they take more than
// so many turns or bytes. It leaves out the groups that have no machine left.
func (c *covering) list(job int, covered jobBits, depth int64, left []int, limit int, bytes int64) (fills []fill, turns int, whole bool) {
	for group, l := range c.listers {
		if left != nil && left[group] == 0 {
			continue
		}
		w := l.newWalk(c.ctx, c.partners, covered, l.floor(depth), limit-turns)
		w.visit = func(weight int32) bool {
			fills = append(fills, fill{loss: int64(l.most - weight), group: group, jobs: slices.Clone(w.jobs)})
			return int64(len(fills))*c.fillBytes() <= bytes
		}
		for _, p := range l.passagesOf(job, max(0, l.floor(c.slack))) {
			if p.weight < w.floor {
				break
			}
			if !w.through(p) {
				return nil, 0, false
			}
		}
		turns += w.turns
	}
	return fills, turns, c.memory.Load() >= 0
}
