package verify

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"sync/atomic"
	"unique"
)

var errCoverMemory = fmt.Errorf("%w: the search passes the limit of 320 MiB", ErrLimit)

// allowance is the memory that a search may still use.
type allowance struct{ atomic.Int64 }

func (a *allowance) take(count, bytesEach int64) bool {
	return a.Add(-min(count, 1<<32)*bytesEach) >= 0
}

type jobBits []uint64

func (b jobBits) has(job int) bool { return b[job>>6]>>(job&63)&1 != 0 }
func (b jobBits) flip(job int)     { b[job>>6] ^= 1 << (job & 63) }

// fill is a set that suits the machines of a group.
type fill struct {
	loss  int64
	group int
	jobs  jobBits
}

func (a fill) compare(b fill) int {
	order := cmp.Or(cmp.Compare(a.loss, b.loss), cmp.Compare(a.group, b.group))
	for i := 0; order == 0 && i < len(a.jobs); i++ {
		order = bits.TrailingZeros64(a.jobs[i]&^b.jobs[i]) - bits.TrailingZeros64(b.jobs[i]&^a.jobs[i])
	}
	return order
}

// covering is the search of the rule "cover".
type covering struct {
	ctx     context.Context
	listers []*lister
	slack   int64
	memory  allowance
	stocks  []stock // by job
	stocked int64   // bytes

	trail   []int // the jobs still to be read
	covered jobBits
	left    []int // by group, its empty machines
	closed  map[string]bool
}

// stock keeps a job's fills below some loss, for any state. Deepening it may take as
// many turns as have been spent on the states that it could not serve.
type stock struct {
	fills      []fill
	below      int64
	spent, due int
}

// mostStocked limits the bytes of all stocks.
const mostStocked = 48 << 20

// uncoverable: the sets that lose no more than the slack make no schedule.
func (s state) uncoverable(ctx context.Context, step Step) error {
	relaxed, err := s.relax(step.Groups)
	if err != nil {
		return err
	}
	census := relaxed.census()
	total, err := census.totalWeight(step.Weights)
	if err != nil || census.homeless() {
		return err
	}
	if total > -unreached/2 {
		return errors.New("overflow: the total weight passes 2^29")
	}
	n, groups := len(step.Weights), step.Groups
	c := &covering{ctx: ctx, listers: make([]*lister, len(groups)), stocks: make([]stock, n), trail: step.Jobs, covered: make(jobBits, n/64+1), closed: map[string]bool{}}
	c.memory.Store(320 << 20)
	errs, slack := make([]error, len(groups)), -total
	inParallel(len(groups), func(i int) {
		if errs[i] = ctx.Err(); errs[i] == nil {
			c.listers[i], errs[i] = newLister(newKnapsack(relaxed[groups[i].Machines[0]], census.homes, step.Weights), &c.memory)
		}
	})
	for i, l := range c.listers {
		if errs[i] != nil || l.most < 0 {
			return errs[i]
		}
		slack, c.left = slack+int64(l.most)*int64(len(groups[i].Machines)), append(c.left, len(groups[i].Machines))
	}
	if slack < 0 {
		return nil
	}
	c.slack = slack
	if err = c.search(c.slack); err == nil && len(c.trail) > 0 {
		return errors.New("its jobs go on after the search")
	}
	return err
}

// relax returns the case that the groups describe, which must hold all schedules of this one.
func (s state) relax(groups []Group) (state, error) {
	var all []int
	for _, g := range groups {
		all = append(all, g.Machines...)
	}
	if len(all) != len(s) || checkIndices("", len(s), all...) != nil {
		return nil, errors.New("each machine must be in exactly one group")
	}
	relaxed, n := make(state, len(s)), len(s[0].order)
	for _, g := range groups {
		if err := s.checkInterchangeable(g.Machines); err != nil {
			return nil, err
		}
		m := s[g.Machines[0]]
		if g.Capacity < m.capacity || g.Capacity > maxLoad {
			return nil, fmt.Errorf("the capacity of machine %d must be from %d to 10^18", g.Machines[0], m.capacity)
		}
		banned := []byte(m.banned.Value())
		for _, job := range g.Jobs {
			if job < 0 || job >= n {
				return nil, fmt.Errorf("its jobs must be from 0 to %d", n-1)
			}
			banned[job>>3] &^= 1 << (job & 7)
		}
		m.table, m.banned = &table{m.loads, g.Capacity}, unique.Make(string(banned))
		for _, i := range g.Machines {
			relaxed[i] = m
		}
	}
	return relaxed, nil
}

func (c *covering) key() string {
	key, _ := binary.Append(nil, binary.LittleEndian, []uint64(c.covered))
	for _, left := range c.left {
		key = binary.AppendUvarint(key, uint64(left))
	}
	return string(key)
}

// search shows that the current state, with this slack left, leads to no schedule.
func (c *covering) search(slack int64) error {
	if len(c.trail) == 0 {
		return errors.New("its jobs end before the search")
	}
	job := c.trail[0]
	if c.trail = c.trail[1:]; job == len(c.stocks) && c.closed[c.key()] {
		return nil
	}
	if job < 0 || job >= len(c.stocks) || c.covered.has(job) {
		return fmt.Errorf("%d is no job that is left, with %d more to read", job, len(c.trail))
	}
	fills, err := c.fills(job, slack)
	if err != nil || len(fills) == 0 {
		return err
	}
	size := c.fillBytes()
	if !c.memory.take(int64(len(fills)), size) {
		return errCoverMemory
	}
	for _, f := range fills {
		c.toggle(f, -1)
		if err := c.search(slack - f.loss); err != nil {
			return err
		}
		c.toggle(f, 1)
	}
	key := c.key()
	c.closed[key] = true
	c.memory.Add(int64(len(fills))*size - int64(64+len(key)))
	return c.ctx.Err()
}

func (c *covering) toggle(f fill, machines int) {
	for i, word := range f.jobs {
		c.covered[i] ^= word
	}
	c.left[f.group] += machines
}

// fills returns, in order, the fills with this job that go with the current state.
func (c *covering) fills(job int, slack int64) (fills []fill, err error) {
	s := &c.stocks[job]
	if slack >= s.below {
		w := walk{covered: c.covered, limit: math.MaxInt}
		fills, whole := c.list(&w, job, slack, c.left, c.memory.Load())
		if !whole {
			return nil, cmp.Or(c.ctx.Err(), errCoverMemory)
		}
		if s.spent += w.turns; s.spent > s.due {
			w = walk{covered: make(jobBits, len(c.covered)), limit: s.spent}
			if more, whole := c.list(&w, job, slack, nil, mostStocked-c.stocked); whole {
				c.stocked += int64(len(more)-len(s.fills)) * c.fillBytes()
				*s = stock{fills: more, below: slack + 1, due: w.turns}
			} else {
				s.due = 2 * s.spent
			}
		}
		return fills, nil
	}
next:
	for i := range s.fills {
		f := &s.fills[i]
		if f.loss > slack {
			break
		}
		for k, word := range f.jobs {
			if word&c.covered[k] != 0 {
				continue next
			}
		}
		if c.left[f.group] > 0 {
			fills = append(fills, *f)
		}
	}
	return fills, nil
}

func (c *covering) fillBytes() int64 { return int64(48 + 8*len(c.covered)) }

// list returns, in order, the fills with this job up to a loss, unless they take more than so many
// bytes or the walk ends early. It leaves out the groups that have no machine left.
func (c *covering) list(w *walk, job int, depth int64, left []int, bytes int64) (fills []fill, whole bool) {
	w.ctx, w.jobs = c.ctx, make(jobBits, len(c.covered))
	for group, l := range c.listers {
		if left != nil && left[group] == 0 {
			continue
		}
		w.lister, w.floor = l, l.floor(depth)
		w.visit = func(weight int32) bool {
			fills = append(fills, fill{int64(l.most - weight), group, slices.Clone(w.jobs)})
			return int64(len(fills))*c.fillBytes() <= bytes
		}
		for _, p := range l.passagesOf(job, l.floor(c.slack)) {
			if p.weight < w.floor {
				break
			}
			if !w.through(p) {
				return nil, false
			}
		}
	}
	slices.SortFunc(fills, fill.compare)
	return fills, c.memory.Load() >= 0
}
