package verify

import "errors"

// partner is a triple as one of its jobs sees it.
type partner struct {
	a, b    int
	penalty int32
}

// partners lists the triples of each job.
type partners [][]partner

// newPartners also returns the sum of the penalties, which with the total weight must not pass 2^29.
func newPartners(triples []Triple, jobs int, weight int64) (p partners, sum int64, err error) {
	errOverflow := errors.New("overflow: its weights and penalties must be from 0 up, and add up to at most 2^29")
	if weight > maxCoverWeight {
		return nil, 0, errOverflow
	}
	p = make(partners, jobs)
	for _, t := range triples {
		if len(t.Jobs) != 3 || checkIndices("", jobs, t.Jobs...) != nil {
			return nil, 0, errors.New("a triple must have three distinct jobs of the instance")
		}
		if t.Penalty < 0 || t.Penalty > maxCoverWeight-weight-sum {
			return nil, 0, errOverflow
		}
		for i, job := range t.Jobs {
			p[job] = append(p[job], partner{t.Jobs[(i+1)%3], t.Jobs[(i+2)%3], int32(t.Penalty)})
		}
		sum += t.Penalty
	}
	return p, sum, nil
}

// added returns the penalties of the triples in which the job is the second of the set.
func (p partners) added(set jobBits, job int) (penalty int32) {
	for _, t := range p[job] {
		if set.has(t.a) != set.has(t.b) {
			penalty += t.penalty
		}
	}
	return penalty
}

// joined returns the penalties of the triples that have one job in each of two sets.
func (p partners) joined(set, others jobBits) (penalty int64) {
	for job := range set.all {
		for _, t := range p[job] {
			if others.has(t.a) != others.has(t.b) && !set.has(t.a) && !set.has(t.b) {
				penalty += int64(t.penalty)
			}
		}
	}
	return penalty
}
