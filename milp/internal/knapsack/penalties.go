package knapsack

import (
	"slices"

	"github.com/robsched/robsched/milp/internal/reuse"
)

// Triple is three jobs. A set that has two or more of them pays the penalty.
type Triple struct {
	Jobs    [3]int32
	Penalty int32
}

// Penalties finds the triples that a set pays for.
type Penalties struct {
	partners     [][]partner // by job
	held         []int32     // by job, all ones while the set has it
	prepaid, net []int32     // by job, the penalties that Prepay took off its weight, and what that left
}

// partner is a triple as one of its jobs sees it.
type partner struct {
	others         [2]int32
	penalty, index int32
}

// Reset starts on some triples of so many jobs.
func (p *Penalties) Reset(jobs int, triples []Triple) {
	p.partners, p.held = reuse.Grown(p.partners[:cap(p.partners)], jobs), reuse.Grown(p.held, jobs)
	p.prepaid, p.net = reuse.Grown(p.prepaid, jobs), reuse.Grown(p.net, jobs)
	p.Release()
	for job := range p.partners {
		p.partners[job] = p.partners[job][:0]
	}
	for index, t := range triples {
		for i, job := range t.Jobs {
			p.partners[job] = append(p.partners[job], partner{[2]int32{t.Jobs[(i+1)%3], t.Jobs[(i+2)%3]}, t.Penalty, int32(index)})
		}
	}
}

// Added returns what the job adds to the penalties of the set that is held, beyond those that are prepaid.
func (p *Penalties) Added(job int32) int32 {
	held, penalty := p.held, -p.prepaid[job]
	for _, t := range p.partners[job] {
		penalty += t.penalty & (held[t.others[0]] ^ held[t.others[1]])
	}
	return penalty
}

// Hold puts a job into the set that each listed set joins, until Release.
func (p *Penalties) Hold(job int32) { p.held[job] = -1 }

// Release undoes Hold and Prepay.
func (p *Penalties) Release() {
	clear(p.held)
	clear(p.prepaid)
}

// Prepay returns the items' weights less the penalties that they are sure to add to the set that is held, so
// that a table has those in its bound. Of two items in a triple, the first pays. The result lasts until the next call.
func (p *Penalties) Prepay(items []Item, weights []int32) []int32 {
	const earlier = 1 // in place of 0, for the items that have had their turn
	for _, item := range items {
		if job := item.Job; !item.Forced {
			var sure int32
			for _, t := range p.partners[job] {
				if p.held[t.others[0]]+p.held[t.others[1]] == -1 {
					sure += t.penalty
				}
			}
			p.prepaid[job] = min(sure, weights[job]) // in a table, a negative weight means no set
			p.net[job], p.held[job] = weights[job]-p.prepaid[job], earlier
		}
	}
	for _, item := range items {
		if !item.Forced {
			p.held[item.Job] = 0
		}
	}
	return p.net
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
			off := (open[t.others[0]] + open[t.others[1]]) ^ 1 // 0 where one is covered and one stays open
			penalty += t.penalty & ((off - 1) >> 31)
		}
	}
	for _, job := range jobs {
		open[job] = 1
	}
	return penalty
}

// SolvePenalised is like Solve for sets that pay penalties. The problem's table must fit the memory at every stage.
// Of the sets that begin with the same job it keeps the heaviest, so that they differ widely. ok is false if Going ends it.
func (s *Solver) SolvePenalised(p *Problem, weights []int32, penalties *Penalties, known int32, want int) (best int32, ok bool) {
	v := &s.pivots // its sets hold the endings, whose item is their first job
	s.problem, s.endings, s.byPivots, v.sets = p, s.endings[:0], true, v.sets[:0]
	if p.Capacity < 0 {
		return None, true
	}
	s.Remember(p, weights)
	ok = s.List(penalties, max(known+1, -MaxTotal), func(jobs []int32, weight int32) bool {
		e := ending{weight: weight, item: -1, layer: int32(len(v.sets))}
		if v.sets = append(v.sets, jobs...); len(jobs) > 0 {
			e.item = jobs[0]
		}
		for _, item := range p.Items[:p.opening] {
			if item.Forced {
				v.sets = append(v.sets, item.Job)
			}
		}
		e.at = int32(len(v.sets))
		s.endings = append(slices.DeleteFunc(s.endings, func(other ending) bool { return other.item == e.item }), e)
		slices.SortFunc(s.endings, heavierFirst)
		if known, s.lister.floor = s.endings[0].weight, weight+1; len(s.endings) >= want {
			s.endings = s.endings[:max(1, want)]
			s.lister.least = s.endings[len(s.endings)-1].weight + 1
		}
		s.Work += int64(50 + 5*len(s.endings))
		return true
	})
	s.endings = s.endings[:min(want, len(s.endings))]
	return known, ok
}
