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
	for _, t := range p[job] { // a branch here would often be guessed wrong
		penalty += t.penalty * int32((set[t.a>>6]>>(t.a&63)^set[t.b>>6]>>(t.b&63))&1)
	}
	return penalty
}

// joining adds some jobs to a set, and returns by how much that raises its penalties.
func (p partners) joining(set, jobs jobBits) (penalty int64) {
	for job := range jobs.all {
		penalty += int64(p.added(set, job))
		set.flip(job)
	}
	return penalty
}
