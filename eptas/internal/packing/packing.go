// Package packing is the approximation scheme for machines of few types with
// capacities. It either proves that the jobs do not fit, or fits them with
// each capacity exceeded by no more than a given slack.
//
// Jobs are big or small for each class of machines. Whole variables send
// machines along paths of rounded big sizes (the configuration ILP in arc-flow
// form), and fractional ones send jobs to classes. A matching makes those
// whole, and the small jobs are filled in greedily. The proof of each step is
// in docs/proofs.md.
package packing

import (
	"context"
	"errors"
	"slices"

	"github.com/robsched/robsched"
)

const (
	// maxVariables is the size of model that [Problem.Fits] allows. A variable
	// takes up to a kilobyte in HiGHS.
	maxVariables = 4_000_000
	// headroom is what a solve may use beyond that, since a caller checks one
	// guess and then solves for its neighbours.
	headroom = maxVariables / 2
	// coarseLevels is how many coarse models may come before the full one.
	coarseLevels = 8
	// smallModel is the number of variables below which a finer model, with its
	// stronger LP, costs less than the MILP of this one.
	smallModel = 1000
	// quickModel is about the most variables in a model of a quick solve.
	quickModel = 100_000
)

// Class is one way to use a machine.
type Class struct {
	// Pool is the index of the machines that may take this class.
	Pool int
	// Threshold is the caller's label for the class.
	Threshold int64
	Capacity  int64
	// Slack is how far a load may exceed Capacity.
	Slack int64
	// Size is negative for a forbidden job.
	Size func(job int) int64
}

// Problem asks for a class for each machine and a machine for each job. With
// one class a pool, it is the paper's Problem 3.
type Problem struct {
	Jobs int
	// Pools lists interchangeable machines. Together they are numbered from 0
	// with no gaps, and each pool has a class.
	Pools   [][]int
	Classes []Class
	// Accept, if set, judges each rounded schedule in place of the slacks. It must
	// accept every schedule that is within them. It is also shown a rough
	// rounding of each LP, before any branching.
	Accept func(robsched.Schedule, robsched.Stage) (bool, error)
	// Built, if set, is told the number of variables of each model.
	Built func(variables int)
	// Quick leaves the question open rather than start a long search.
	Quick bool
	// AsWritten solves the full model alone, with only the rows that the proof needs.
	AsWritten bool
}

// Outcome has a schedule or a rejection. It has neither if floating point, the
// size of the model or Problem.Quick left the question open.
type Outcome struct {
	Schedule robsched.Schedule
	// Rejection, if set, says that no schedule is within the capacities.
	Rejection robsched.Proof
	// Stage says whether a coarse model or the full one answered.
	Stage robsched.Stage
	// ClassOf gives the class of each machine that has a job.
	ClassOf []int
	// Big and Small count the jobs that Schedule placed each way.
	Big, Small int
	// final says that no finer model is to be tried.
	final bool
}

// Fits reports whether the full model would fit in memory.
func (p *Problem) Fits(ctx context.Context) (bool, error) {
	_, err := newLayout(ctx, p, p.slacks(0), maxVariables)
	if errors.Is(err, errTooLarge) {
		return false, nil
	}
	return err == nil, err
}

// Solve runs the scheme with slacks of 1/2, 1/4, ... of the capacities, and at
// last with the slacks asked for. Every one of these models is a relaxation
// and every schedule is checked in integers, so the first to answer is right,
// and the last is sure to answer. If ctx ends first, Solve returns its error.
func (p *Problem) Solve(ctx context.Context) (Outcome, error) {
	full := p.slacks(0)
	for level := 1; level <= coarseLevels && !p.AsWritten; level++ {
		slacks := p.slacks(level)
		if slices.Equal(slacks, full) {
			break
		}
		if outcome, err := p.solveWith(ctx, slacks, robsched.StageCoarseModel); err != nil || outcome.final {
			return outcome, err
		}
	}
	return p.solveWith(ctx, full, robsched.StageFullModel)
}

// slacks raises each slack to capacity / 2^level. Level 0 leaves them as they are.
func (p *Problem) slacks(level int) []int64 {
	slacks := make([]int64, len(p.Classes))
	for k, class := range p.Classes {
		slacks[k] = class.Slack
		if level > 0 {
			slacks[k] = max(class.Slack, class.Capacity>>level)
		}
	}
	return slacks
}

func (p *Problem) solveWith(ctx context.Context, slacks []int64, stage robsched.Stage) (Outcome, error) {
	limit := maxVariables + headroom
	if p.Quick {
		limit = quickModel
	}
	l, err := newLayout(ctx, p, slacks, limit)
	if errors.Is(err, errTooLarge) {
		return Outcome{final: true}, nil
	}
	if err != nil {
		return Outcome{}, err
	}
	if l.hasHomelessJob() {
		return Outcome{Rejection: robsched.ProofExact, Stage: stage, final: true}, nil
	}
	m, err := newModel(ctx, p, l)
	if err != nil {
		return Outcome{}, err
	}
	if p.Built != nil {
		p.Built(m.system.Variables())
	}
	outcome, err := m.solve(ctx, stage)
	if outcome.Schedule != nil || outcome.Rejection != "" {
		outcome.Stage, outcome.final = stage, true
	}
	return outcome, err
}

// solve goes from the LP to a dive to the MILP solver, as far as it must and may.
func (m *model) solve(ctx context.Context, stage robsched.Stage) (Outcome, error) {
	p, small := m.problem, m.system.Variables() < smallModel
	answer, err := m.system.Relaxed(ctx)
	if err != nil || answer.Rejection != "" {
		return Outcome{Rejection: answer.Rejection}, err
	}
	if p.Accept != nil {
		outcome, err := m.round(answer.Values, (*rounding).runRoughly, stage)
		if err != nil || outcome.Schedule != nil || p.Quick && !small {
			return outcome, err
		}
	}
	answer, err = m.system.Dive(ctx, answer.Values)
	if err == nil && answer.Open {
		if p.Quick || small && stage == robsched.StageCoarseModel {
			return Outcome{}, nil
		}
		answer, err = m.system.Whole(ctx)
	}
	if err != nil || answer.Rejection != "" {
		return Outcome{Rejection: answer.Rejection}, err
	}
	return m.round(answer.Values, (*rounding).run, stage)
}

// round returns the schedule that method makes of a solution, if it is accepted.
func (m *model) round(values []float64, method func(*rounding) bool, stage robsched.Stage) (Outcome, error) {
	r := newRounding(m, values)
	if !method(r) {
		return Outcome{}, nil
	}
	if accepted, err := m.problem.accepts(r.Schedule, r.ClassOf, stage); !accepted || err != nil {
		return Outcome{}, err
	}
	return r.Outcome, nil
}

func (p *Problem) accepts(schedule robsched.Schedule, classOf []int, stage robsched.Stage) (bool, error) {
	if p.Accept != nil {
		return p.Accept(schedule, stage)
	}
	loads := make([]int64, len(classOf))
	for job, machine := range schedule {
		class := &p.Classes[classOf[machine]]
		size := class.Size(job)
		if loads[machine] += size; size < 0 || loads[machine] > class.Capacity+class.Slack {
			return false, nil
		}
	}
	return true, nil
}
