package exact

import (
	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/verify"
)

// proof is the refutation of one node: its own steps, then those of its two
// cases if the last step is a split. A nil proof records nothing.
type proof struct {
	steps []verify.Step
	cases *[2]proof
}

// A certificate must stay within the limits of its reader.
const (
	maxProofBytes = 240 << 20
	maxProofSteps = 3_900_000
)

// size returns at least the bytes that the step takes in a file.
func size(step verify.Step) int64 {
	const perIndex, perStep = 8, 64
	bytes := int64(perStep + perIndex*len(step.Machines))
	for _, weight := range step.Weights {
		for bytes += 2; weight >= 10; weight /= 10 {
			bytes++
		}
	}
	for _, e := range step.Exclude {
		bytes += int64(perStep + perIndex*(len(e.Machines)+len(e.Jobs)))
	}
	return max(bytes, maxProofBytes/maxProofSteps)
}

// closing returns the step that states the worker's verdict.
func (w *worker) closing(v verdict) verify.Step {
	if v == overloaded {
		return verify.Step{Rule: "overload"}
	}
	return verify.Step{Rule: "weights", Weights: w.wholeWeights()}
}

func (w *worker) wholeWeights() []int64 {
	weights := make([]int64, len(w.weights))
	for job, weight := range w.weights {
		weights[job] = int64(weight)
	}
	return weights
}

func (p *proof) flatten(steps []verify.Step) []verify.Step {
	steps = append(steps, p.steps...)
	if p.cases != nil {
		steps = p.cases[1].flatten(p.cases[0].flatten(steps))
	}
	return steps
}

// refutation is a lower bound with what proves it.
type refutation struct {
	bound robsched.Time
	model *model // nil for the loads as they are
	proof *proof
}

func (r refutation) certificate(p *problem.Problem) *verify.Certificate {
	in := p.Instance
	c := &verify.Certificate{
		Version: 1, Jobs: in.Jobs(), Machines: in.Machines(), Gamma: in.Gamma(),
		Fingerprint: verify.Fingerprint(in), Bound: r.bound.String(),
	}
	units, same := make([]string, len(p.Types)), true
	for k, t := range p.Types {
		divisor := int64(1)
		if r.model != nil {
			divisor = r.model.types[k].divisor
		}
		units[k] = in.Time(t.Machines[0], divisor).String()
		same = same && units[k] == units[0]
	}
	if c.Units = units[:1]; !same {
		c.Units = perMachine(p, units)
	}
	if r.proof != nil {
		c.Steps = r.proof.flatten(nil)
	}
	return c
}

func perMachine[T any](p *problem.Problem, byType []T) []T {
	values := make([]T, p.Machines)
	for machine, k := range p.TypeOf {
		values[machine] = byType[k]
	}
	return values
}
