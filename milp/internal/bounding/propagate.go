package bounding

import (
	"github.com/robsched/robsched/milp/internal/subproblem"
	"github.com/robsched/robsched/verify"
)

// Propagate bans each free job from the machines where it does not fit beside
// the pinned ones. That may pin more jobs, so it repeats. It returns the node
// that results, which is then current, and false if that is overloaded.
func (b *Bounder) Propagate(n *subproblem.Node, record func(func() verify.Step)) (*subproblem.Node, bool) {
	for b.Enter(n) {
		narrowed, exclusions, pins := n.Narrowed(), []verify.Exclusion(nil), false
		for i, c := range n.Classes {
			unfit := b.unfit(i)
			if len(unfit) == 0 {
				continue
			}
			narrowed.Classes[i].Allowed = c.Allowed.Without(unfit...)
			exclusions = append(exclusions, exclusion(c.Machines, unfit))
			for _, job := range unfit {
				b.Homes[job]--
				pins = pins || b.Homes[job] <= 1 || n.Loose
			}
		}
		if !pins { // the knapsacks see to the rest, with no step in the proof
			for _, e := range exclusions {
				for _, job := range e.Jobs {
					b.Homes[job]++
				}
			}
			return n, true
		}
		record(func() verify.Step {
			return verify.Step{Rule: "exclude", Weights: make([]int64, b.Model.Jobs), Exclude: exclusions}
		})
		n = narrowed
	}
	return n, false
}

// unfit returns the free jobs of a class that its pinned jobs leave no room for.
func (b *Bounder) unfit(index int) []int32 {
	c, pinned := &b.Node.Classes[index], b.Classes[index].Pinned
	if len(pinned) == 0 {
		return nil
	}
	t := &b.Model.Types[c.Kind]
	room, threshold := t.Room(pinned, b.Model.Gamma, b.Capacities[c.Kind])
	var unfit []int32
	for _, job := range b.Free {
		if c.Allowed.Has(job) && t.Adding(job, threshold) > room {
			unfit = append(unfit, job)
		}
	}
	b.Work += int64(2 * len(b.Free))
	return unfit
}

func exclusion(machines []int, jobs []int32) verify.Exclusion {
	e := verify.Exclusion{Machines: machines, Jobs: make([]int, len(jobs))}
	for i, job := range jobs {
		e.Jobs[i] = int(job)
	}
	return e
}
