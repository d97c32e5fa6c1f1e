package packing

import (
	"context"
	"errors"
	"math/bits"
	"slices"
)

const (
	// maxUnmerged is the number of jobs times classes up to which only equal
	// jobs share a variable. That keeps the volumes, and so the bounds, exact.
	maxUnmerged = 4000
	// marginShift widens each volume by 2^-14, well beyond the tolerance of
	// HiGHS, so that it never has to judge whether a tight packing fits.
	marginShift = 14
)

var errTooLarge = errors.New("the model is too large")

// layout is a problem after rounding.
type layout struct {
	// kinds groups the jobs that are alike in every class.
	kinds   [][]int
	classes []classLayout
}

// classLayout is a class after rounding. Its slack is spent in three parts:
// small on one small job, growth on rounding, and the rest on the margin.
type classLayout struct {
	capacity, margin, small, growth int64
	// unit divides every rounded big size.
	unit int64
	// ranges cover the sizes that fit, in rising order. The big ones are the
	// slots, and start at firstSlot.
	ranges    []sizeRange
	firstSlot int
	// least is each kind's smallest size, or -1 if the kind does not fit.
	least []int64
	*graph
}

// sizeRange holds sizes that are at least rounded, and at most top, which
// is within a factor 1 + growth / capacity of rounded.
type sizeRange struct{ rounded, top int64 }

func newLayout(ctx context.Context, p *Problem, slacks []int64, limit int) (*layout, error) {
	l := &layout{classes: make([]classLayout, len(p.Classes))}
	merge := p.Jobs > maxUnmerged/len(p.Classes)
	kindOf, kinds := make([]int, p.Jobs), 0
	sizes := make([]int64, p.Jobs)
	for k, class := range p.Classes {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for job := range sizes {
			if sizes[job] = class.Size(job); sizes[job] > class.Capacity {
				sizes[job] = -1
			}
		}
		c := &l.classes[k]
		*c = newClassLayout(class.Capacity, slacks[k], sizes)
		if merge {
			for job, size := range sizes {
				if size >= 0 {
					sizes[job] = int64(c.rangeOf(size))
				}
			}
		}
		if kinds = refine(kindOf, sizes); kinds > limit/len(p.Classes) {
			return nil, errTooLarge
		}
	}
	l.kinds = make([][]int, kinds)
	for job, kind := range kindOf {
		l.kinds[kind] = append(l.kinds[kind], job)
	}
	limit -= kinds * len(p.Classes)
	for k, class := range p.Classes {
		c := &l.classes[k]
		c.measure(class, l.kinds)
		var err error
		if c.graph, err = newGraph(ctx, c.capacity/c.unit, c.countItems(l.kinds), limit); err != nil {
			return nil, err
		}
		limit -= len(c.arcs)
	}
	return l, nil
}

// refine splits each kind by label, and returns the new number of kinds.
func refine(kindOf []int, labels []int64) int {
	index := map[[2]int64]int{}
	for job, label := range labels {
		key := [2]int64{int64(kindOf[job]), label}
		kind, known := index[key]
		if !known {
			kind = len(index)
			index[key] = kind
		}
		kindOf[job] = kind
	}
	return len(index)
}

func newClassLayout(capacity, slack int64, sizes []int64) classLayout {
	c := classLayout{capacity: capacity, margin: min(capacity>>marginShift, slack/8)}
	slack -= 3 * c.margin // up to twice the margin after growth, and once more for the tolerance
	c.growth = min(slack/2, capacity)
	c.small = min(slack-c.growth, capacity)
	// The largest unit for which rounding a big size down to a multiple stays within the growth.
	c.unit = max(1, scale(c.small, c.growth, capacity+c.growth))

	top := int64(-1)
	for _, size := range slices.Sorted(slices.Values(sizes)) {
		switch {
		case size <= top:
			continue
		case size <= c.small:
			top = min(size+scale(size, c.growth, capacity), c.small)
			c.firstSlot++
		default:
			size -= size % c.unit
			top = size + scale(size, c.growth, capacity)
		}
		c.ranges = append(c.ranges, sizeRange{rounded: size, top: top})
	}
	return c
}

// scale returns x * numerator / denominator rounded down, for a fraction of at most 1.
func scale(x, numerator, denominator int64) int64 {
	if numerator == 0 {
		return 0
	}
	high, low := bits.Mul64(uint64(x), uint64(numerator))
	quotient, _ := bits.Div64(high, low, uint64(denominator))
	return int64(quotient)
}

func (c *classLayout) rangeOf(size int64) int {
	index, _ := slices.BinarySearchFunc(c.ranges, size, func(r sizeRange, size int64) int {
		if r.top < size {
			return -1
		}
		return 1
	})
	return index
}

// slots returns the ranges of the big sizes.
func (c *classLayout) slots() []sizeRange { return c.ranges[c.firstSlot:] }

// slotOf returns the slot of a kind that fits. It is negative for a small kind.
func (c *classLayout) slotOf(kind int) int { return c.rangeOf(c.least[kind]) - c.firstSlot }

func (c *classLayout) measure(class Class, kinds [][]int) {
	c.least = make([]int64, len(kinds))
	for kind, jobs := range kinds {
		least := class.Size(jobs[0])
		if least < 0 || least > c.capacity {
			c.least[kind] = -1
			continue
		}
		for _, job := range jobs[1:] {
			least = min(least, class.Size(job))
		}
		c.least[kind] = least
	}
}

// countItems returns each slot's size in units, and the number of jobs that it could take.
func (c *classLayout) countItems(kinds [][]int) []item {
	items := make([]item, len(c.slots()))
	for slot, r := range c.slots() {
		items[slot].size = r.rounded / c.unit
	}
	for kind, jobs := range kinds {
		if c.least[kind] > c.small {
			items[c.slotOf(kind)].copies += len(jobs)
		}
	}
	return items
}

func (l *layout) hasHomelessJob() bool {
	for kind := range l.kinds {
		if !slices.ContainsFunc(l.classes, func(c classLayout) bool { return c.least[kind] >= 0 }) {
			return true
		}
	}
	return false
}
