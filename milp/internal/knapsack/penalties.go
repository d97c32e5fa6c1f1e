package knapsack

import "github.com/robsched/robsched/milp/internal/reuse"

// Triple is three jobs. A set that has two or more of them pays the penalty.
type Triple struct {
	Jobs    [3]int32
	Penalty int32
}

// Penalties finds the triples that a set pays for.
type Penalties struct {
	partners [][]partner // by job
	held     []int32     // by job, all ones while the set has it
}

// partner is a triple as one of its jobs sees it.
type partner struct {
	others         [2]int32
	penalty, index int32
}

// Reset starts on some triples of so many jobs.
func (p *Penalties) Reset(jobs int, triples []Triple) {
	p.partners, p.held = reuse.Grown(p.partners[:cap(p.partners)], jobs), reuse.Grown(p.held, jobs)
	clear(p.held)
	for job := range p.partners {
		p.partners[job] = p.partners[job][:0]
	}
	for index, t := range triples {
		for i, job := range t.Jobs {
			p.partners[job] = append(p.partners[job], partner{[2]int32{t.Jobs[(i+1)%3], t.Jobs[(i+2)%3]}, t.Penalty, int32(index)})
		}
	}
}

// added returns what the job adds to the penalties of the set that is held.
func (p *Penalties) added(job int32) (penalty int32) {
	held := p.held
	for _, t := range p.partners[job] {
		penalty += t.penalty & (held[t.others[0]] ^ held[t.others[1]])
	}
	return penalty
}

// Hold sets whether every set that is listed has this job already.
func (p *Penalties) Hold(job int32, held bool) {
	if p.held[job] = 0; held {
		p.held[job] = -1
	}
}

// Paid appends to indices the triples that a set pays for, each plus an offset.
func (p *Penalties) Paid(indices, jobs []int32, offset int32) []int32 {
	for _, job := range jobs {
		for _, t := range p.partners[job] {
			if p.held[t.others[0]] != p.held[t.others[1]] {
				indices = append(indices, t.index+offset)
			}
		}
		p.held[job] = -1
	}
	for _, job := range jobs {
		p.held[job] = 0
	}
	return indices
}

// Forfeited returns the penalties of the triples that have two jobs open, of which a set takes just one.
// No set can pay those any more. A job's entry of open is 1 or 0, and 1 for those of the set.
func (p *Penalties) Forfeited(jobs []uint16, open []int32) (penalty int32) {
	const taken = 2
	for _, job := range jobs {
		open[job] = taken
	}
	for _, job := range jobs {
		for i := range p.partners[job] {
			t := &p.partners[job][i]
			penalty += t.penalty & (((open[t.others[0]] + open[t.others[1]]) ^ 1 - 1) >> 31) // where they add up to 1
		}
	}
	for _, job := range jobs {
		open[job] = 1
	}
	return penalty
}
