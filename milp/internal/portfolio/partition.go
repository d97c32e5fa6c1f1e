package portfolio

import (
	"math/rand/v2"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/branching"
	"github.com/robsched/robsched/milp/internal/partition"
	"github.com/robsched/robsched/verify"
)

// suitsPartitioning reports whether the instance is number partitioning.
func (s *solver) suitsPartitioning() bool {
	t := &s.problem.Types[0]
	const mostPairs = 1 << 24 // peeling goes over the jobs once for each machine
	return s.problem.Alike() && s.problem.Machines > 1 &&
		s.problem.Jobs > 0 && t.Deviation[t.Order[0]] == 0 && s.problem.Jobs*s.problem.Machines <= mostPairs
}

// partition is the member for number partitioning. It looks for a perfect split
// and for a proof in turn, with ever more effort.
func (s *solver) partition(meter *workshare.Meter, stream uint64) {
	t := &s.problem.Types[0]
	p := partition.Problem{
		Machines: s.problem.Machines, Meter: meter,
		Bracket: func() (int64, int64) {
			bound, makespan := s.holder.Bracket()
			return max(0, s.problem.Capacities(bound)[0]), s.problem.Capacities(makespan)[0]
		},
		Found: func(machines []int) {
			schedule := make(robsched.Schedule, s.problem.Jobs)
			for place, machine := range machines {
				schedule[t.Order[place]] = machine
			}
			s.offer(schedule)
		},
		Refuted: func(capacity int64) {
			s.raise(refutation{bound: s.problem.Beyond([]int64{capacity}), proof: &branching.Proof{Steps: []verify.Step{{Rule: "partition"}}}})
		},
	}
	for _, job := range t.Order {
		if t.Nominal[job] > 0 {
			p.Numbers = append(p.Numbers, t.Nominal[job])
		}
	}
	const (
		fineGrained = 1 << 15 // from this capacity on, the other members are of little use
		firstSets   = 1 << 15
		mostSets    = 1 << 19 // well within the limit of a certificate
	)
	share := leastShare
	if bound, _ := p.Bracket(); bound >= fineGrained {
		share = 8
	}
	random := rand.New(rand.NewPCG(s.seed, stream))
	for work, sets := int64(3e6), firstSets; meter.Spend(1e5) && len(p.Numbers) > 0; work, sets = min(2*work, 1e9), 2*sets {
		meter.SetShare(share)
		p.Peel(work, random)
		if sets > mostSets {
			sets, share = 2*mostSets, max(share/2, leastShare)
		} else if len(p.Numbers) <= partition.MaxJobs {
			p.Optimise(sets)
		}
	}
}
