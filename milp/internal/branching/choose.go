package branching

import (
	"cmp"
	"slices"

	"github.com/robsched/robsched/milp/internal/bounding"
	"github.com/robsched/robsched/milp/internal/subproblem"
	"github.com/robsched/robsched/verify"
)

// choice is a split of the current node, with what is known of its cases.
type choice struct {
	Split
	merit float64
	cases [2]outcome
}

type outcome struct {
	node    *subproblem.Node
	stretch float64      // its parent's, unless it was bounded
	closing *verify.Step // nil unless it is refuted
}

// closes reports whether a case is refuted, so that the split does not widen the tree.
func (c choice) closes() bool { return c.cases[0].closing != nil || c.cases[1].closing != nil }

// likelier returns the case that is likelier to hold a schedule.
func (c choice) likelier() int {
	if cmp.Or(cmp.Compare(c.cases[1].stretch, c.cases[0].stretch), cmp.Compare(c.lean, 0.5)) < 0 {
		return 1
	}
	return 0
}

// chooser picks the split of one node.
type chooser struct {
	*Searcher
	node           *subproblem.Node
	stretch, slack float64
}

// leastSlack stands in where a few tight machines hold the stretch at exactly 1.
const leastSlack = 1e-5

// choose picks the split for the current node, which has a free job. It bounds the cases of up
// to so many splits, after which another node is current. A split that gains nothing doubles the
// tree below it, and the cases of the one that is kept would have to be bounded anyway.
func (w *Searcher) choose(trials int) choice {
	c := chooser{w, w.Node, w.Stretch, max(1-w.Stretch, leastSlack)}
	if n := w.Node; n.Loose || n.Depth == 0 && w.Stretch < looseStretch {
		n.Loose = true
		if s, ok := w.conflictSplit(); ok {
			s.lean = 1
			return c.untried(s)
		}
	}
	splits := c.ranked()
	if trials == 0 {
		return c.untried(splits[0])
	}
	best := choice{merit: -1}
	for _, s := range splits[:min(trials, len(splits))] {
		if best.merit >= s.Score {
			break
		}
		tried, final := c.try(s)
		if tried.merit > best.merit || tried.closes() {
			best = tried
		}
		if final {
			break
		}
	}
	return best
}

// merit values a split by how far the stretch rises in its two cases.
func (c chooser) merit(first, second float64) float64 {
	return (first + c.slack/1000) * (second + c.slack/1000)
}

// ranked returns all splits, best first, with the merit that the pseudocosts expect as their score.
func (c chooser) ranked() []Split {
	splits := c.jobSplits()
	if len(splits) == 0 {
		splits = append(splits, c.fallbackSplit())
	}
	splits = append(splits, c.PivotSplits()...)
	for i, s := range splits {
		splits[i].Score = c.merit(c.pseudocosts.expected(s, 0), c.pseudocosts.expected(s, 1))
	}
	slices.SortStableFunc(splits, byScore)
	return splits
}

func (c chooser) untried(s Split) choice {
	nodes := s.Nodes(c.node, c.Model)
	return choice{Split: s, cases: [2]outcome{{node: nodes[0], stretch: c.stretch}, {node: nodes[1], stretch: c.stretch}}}
}

// try bounds both cases of a split. final reports whether to look no further.
func (c chooser) try(s Split) (tried choice, final bool) {
	tried = c.untried(s)
	var gains [2]float64
	for side := range tried.cases {
		o := &tried.cases[side]
		switch v := c.Relax(o.node, bounding.NodeAccuracy); {
		case v.Refuted():
			step := c.ClosingStep(v)
			o.closing, o.stretch = &step, 1+c.slack // a guess: as far above 1 as the parent is below
		case v == bounding.Undecided:
			o.stretch = min(c.Stretch, 1) // it is infinite if the simplex method lost its way
		default:
			return tried, true
		}
		gains[side] = max(0, o.stretch-c.stretch)
		c.pseudocosts.learn(s, side, gains[side])
	}
	tried.merit = c.merit(gains[0], gains[1])
	return tried, tried.closes() || gains[0]+gains[1] > c.slack/2
}
