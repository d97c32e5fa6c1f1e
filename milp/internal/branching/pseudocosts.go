package branching

import (
	"math"
)

// pseudocosts records how much the stretch rose for each unit by which a split
// moved the fractional solution: the pseudocosts of branch and bound.
type pseudocosts struct {
	overall [2][2]tally // by rule and case
	bySplit map[splitKey]*[2]tally
}

// splitKey names like splits at different nodes: by job, or by the machine whose pivot is split.
type splitKey struct{ rule, subject int32 }

const (
	jobRule = iota
	pivotRule
)

type tally struct{ gain, moved, count float64 }

func (t *tally) add(gain, moved float64) {
	t.gain, t.moved, t.count = t.gain+gain, t.moved+moved, t.count+1
}

// origin is the split that made a node, kept until the node's stretch is known.
type origin struct {
	key            splitKey
	side           int
	moved, stretch float64
}

// learn records the stretch of a node; that of a refuted one is above 1.
func (e *pseudocosts) learn(o *origin, stretch float64) {
	if o == nil || o.moved <= 0 || o.stretch >= 1 || math.IsInf(stretch, 0) {
		return
	}
	if e.bySplit == nil {
		e.bySplit = map[splitKey]*[2]tally{}
	}
	if e.bySplit[o.key] == nil {
		e.bySplit[o.key] = new([2]tally)
	}
	gain := max(0, stretch-o.stretch)
	e.bySplit[o.key][o.side].add(gain, o.moved)
	e.overall[o.key.rule][o.side].add(gain, o.moved)
}

// expected returns the likely rise in the stretch for one case of a split.
func (e *pseudocosts) expected(s Split, side int) float64 {
	// A typical rate counts as three observations of the rule, and the rule's as one of this split.
	rate := [2]float64{jobRule: 0.01, pivotRule: 0.2}[s.key.rule]
	blend := func(t tally, trust float64) {
		if t.count > 0 {
			rate = (float64(rate*trust) + float64(t.gain/t.moved*t.count)) / (trust + t.count)
		}
	}
	blend(e.overall[s.key.rule][side], 3)
	if own := e.bySplit[s.key]; own != nil {
		blend(own[side], 1)
	}
	return rate * s.moved[side]
}

// choose picks the split for the current node, which has a free job, and says
// which of its cases is likelier to hold a schedule.
func (w *Searcher) choose() (best Split, likelier int) {
	if n := w.Node; n.Loose || n.Depth == 0 && w.Stretch < looseStretch {
		n.Loose = true
		if s, ok := w.conflictSplit(); ok {
			return s, 0
		}
	}
	splits := w.jobSplits()
	if len(splits) == 0 {
		splits = append(splits, w.fallbackSplit())
	}
	splits = append(splits, w.PivotSplits()...)
	slack, most := max(1-w.Stretch, 1e-9), -1.0
	for _, s := range splits {
		first, second := w.pseudocosts.expected(s, 0), w.pseudocosts.expected(s, 1)
		merit := (first + slack/1000) * (second + slack/1000)
		if merit > most {
			best, most, likelier = s, merit, 0
			if s.lean < 0.5 {
				likelier = 1
			}
		}
	}
	return best, likelier
}
