package branching

import (
	"github.com/robsched/robsched/verify"
)

// Proof is the refutation of one node: its own steps, then those of its two
// cases if the last step is a split. A nil proof records nothing.
type Proof struct {
	Steps []verify.Step
	cases *[2]Proof
}

// A certificate must stay within the limits of its reader.
const (
	maxProofBytes = 240 << 20
	maxProofSteps = 3_900_000
)

// size returns at least the bytes that the step takes in a file.
func size(step verify.Step) int64 {
	const perIndex, perStep = 8, 64
	bytes := int64(perStep + perIndex*(len(step.Machines)+len(step.Jobs)))
	for _, weight := range step.Weights {
		for bytes += 2; weight >= 10; weight /= 10 {
			bytes++
		}
	}
	for _, g := range step.Groups {
		bytes += int64(perStep + perIndex*(len(g.Machines)+len(g.Jobs)))
	}
	for _, o := range step.OddSets {
		bytes += int64(perStep + perIndex*len(o.Jobs))
	}
	for _, e := range step.Exclude {
		bytes += int64(perStep + perIndex*(len(e.Machines)+len(e.Jobs)))
	}
	return max(bytes, maxProofBytes/maxProofSteps)
}

// Flatten appends the steps in the order of a certificate.
func (p *Proof) Flatten(steps []verify.Step) []verify.Step {
	if p == nil {
		return steps
	}
	steps = append(steps, p.Steps...)
	if p.cases != nil {
		steps = p.cases[1].Flatten(p.cases[0].Flatten(steps))
	}
	return steps
}
