package eptas

import (
	"context"
	"iter"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/eptas/internal/packing"
	"github.com/robsched/robsched/internal/dualapprox"
)

// Outline is the EPTAS of section 5 of the paper, within 1 + epsilon of the
// optimum on identical machines. It is [PTAS] with restricted outlines, whose
// counts are 0 or powers of two. Each machine gets a clone to make up for that,
// and dummy jobs block as many clones as there are machines too many.
//
// With Options.AsWritten, to reject a guess takes log(m)^O(log(1/epsilon)/epsilon)
// outlines, which suits about ten jobs. Otherwise the scheme branches on the
// counts as [PTAS] does. Each count is then exact, so no clone is needed.
func Outline(ctx context.Context, in *robsched.Instance, opts robsched.Options) (*robsched.Result, error) {
	return outlineScheme.run(ctx, in, opts, new(coverage))
}

var outlineScheme = scheme{
	name: "eptas-outline", analysis: outlineAnalysis, check: requireKind("eptas-outline", "identical", robsched.Identical),
	withShortCuts: byCounts,
	asWritten: variant{
		largest: func(s step) *packing.Problem {
			r := newRounded(s)
			return r.clonedProblem(r.widest())
		},
		decide: func(ctx context.Context, s step) (dualapprox.Verdict, error) {
			r := newRounded(s)
			return firstAccepted(ctx, r.restrictedOutlines(), func(counts outline) (dualapprox.Verdict, error) {
				s.record.CountOutline()
				verdict, err := s.pack(ctx, r.clonedProblem(counts))
				if verdict.Schedule != nil {
					verdict.Schedule = r.normalize(verdict.Schedule)
				}
				return verdict, err
			})
		},
	},
}

// restrictedOutlines yields the outlines of powers of two that cover at least half the machines.
func (r *rounded) restrictedOutlines() iter.Seq[outline] {
	choices := []int{0}
	for count := 1; count <= r.machines; count *= 2 {
		choices = append(choices, count)
	}
	return r.outlines(choices, (r.machines+1)/2)
}

// clonedProblem is the paper's I2 for a restricted outline. The original
// machines come first, and then their clones in the same order.
func (r *rounded) clonedProblem(counts outline) *packing.Problem {
	p, machines := &packing.Problem{}, 0
	for _, clone := range []bool{false, true} {
		for i, count := range counts {
			if count > 0 {
				addMachines(p, r.class(r.thresholds[i], clone), machines, count)
				machines += count
			}
		}
	}
	p.Jobs = r.Jobs + max(0, machines-r.machines)
	return p
}

// normalize is the step in the proof of Lemma 7. It moves the jobs that share
// a clone with a dummy job to the clone's original, and forgets those clones.
// No two dummy jobs share a clone, so the real number of machines is left.
func (r *rounded) normalize(cloned robsched.Schedule) robsched.Schedule {
	dummies := cloned[r.Jobs:]
	originals := (r.machines + len(dummies)) / 2
	blocked := make([]bool, 2*originals)
	for _, machine := range dummies {
		blocked[machine] = true
	}
	target, kept := make([]int, len(blocked)), 0
	for machine := range target {
		if blocked[machine] {
			target[machine] = machine - originals
		} else {
			target[machine] = kept
			kept++
		}
	}
	r.coverage.dummies += len(dummies)
	schedule := make(robsched.Schedule, r.Jobs)
	for job := range schedule {
		schedule[job] = target[cloned[job]]
		if blocked[cloned[job]] {
			r.coverage.moved++
		}
	}
	return schedule
}
