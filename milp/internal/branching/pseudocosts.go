package branching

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

// learn records the rise in the stretch for one case of a split.
func (e *pseudocosts) learn(s Split, side int, gain float64) {
	if s.moved[side] <= 0 {
		return
	}
	if e.bySplit == nil {
		e.bySplit = map[splitKey]*[2]tally{}
	}
	if e.bySplit[s.key] == nil {
		e.bySplit[s.key] = new([2]tally)
	}
	e.bySplit[s.key][side].add(gain, s.moved[side])
	e.overall[s.key.rule][side].add(gain, s.moved[side])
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
