package gen

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/robsched/robsched"
)

// Formula is a Boolean formula in conjunctive normal form.
type Formula struct {
	// Variables is their number. They are numbered from 1.
	Variables int
	// Clauses holds literals: v for variable v, and -v for its negation. A
	// clause may have any length; an empty one cannot be satisfied.
	Clauses [][]int
}

// Instance returns the construction of section 3 of the paper: unrelated
// machines and gamma 1, with optimum 1 if f is satisfiable and 2 if not.
//
// Each literal has a machine, named like "x3=true". The job of a variable
// takes 1 on either of its machines, and so blocks the value not chosen. The
// job of a clause takes 0, may overrun by 1, and runs on a machine of one of
// its literals. The variables' jobs come first. The job of an empty clause
// may overrun by 2 instead, on the machines of the first variable, and all such
// jobs fit on the one that is left free.
func (f Formula) Instance() (*robsched.Instance, error) {
	if err := f.validate(); err != nil {
		return nil, err
	}
	machines := 2 * f.Variables
	spec := robsched.Spec{Gamma: 1}
	add := func(name string, nominal, deviation int64, literals ...int) {
		job := forbiddenJob(machines)
		job.Name = name
		for _, literal := range literals {
			job.Nominal[machineOf(literal)], job.Deviation[machineOf(literal)] = nominal, deviation
		}
		spec.Jobs = append(spec.Jobs, job)
	}
	for v := 1; v <= f.Variables; v++ {
		name := "x" + strconv.Itoa(v)
		spec.Machines = append(spec.Machines, robsched.Machine{Name: name + "=false"}, robsched.Machine{Name: name + "=true"})
		add(name, 1, 0, v, -v)
	}
	for i, clause := range f.Clauses {
		if name := "clause" + strconv.Itoa(i+1); len(clause) == 0 {
			add(name, 0, 2, 1, -1)
		} else {
			add(name, 0, 1, clause...)
		}
	}
	return robsched.New(spec)
}

// Assignment turns a schedule of makespan 1 for [Formula.Instance] into values
// that satisfy f. The value of variable v is at index v-1.
func (f Formula) Assignment(s robsched.Schedule) ([]bool, error) {
	in, err := f.Instance()
	if err != nil {
		return nil, err
	}
	e, err := in.Evaluate(s)
	if err != nil {
		return nil, err
	}
	if e.Makespan.Cmp(robsched.NewTime(1, 1)) != 0 {
		return nil, fmt.Errorf("the schedule has makespan %v; only makespan 1 gives a satisfying assignment", e.Makespan)
	}
	values := make([]bool, f.Variables)
	for i := range values {
		values[i] = s[i] == machineOf(-(i + 1))
	}
	return values, nil
}

func machineOf(literal int) int {
	if literal > 0 {
		return 2*literal - 1
	}
	return -2*literal - 2
}

func (f Formula) validate() error {
	if err := checkFormulaSize(f.Variables, len(f.Clauses)); err != nil {
		return err
	}
	for i, clause := range f.Clauses {
		for _, literal := range clause {
			if err := f.checkLiteral(literal); err != nil {
				return fmt.Errorf("clause %d: %w", i+1, err)
			}
		}
	}
	return nil
}

func (f Formula) checkLiteral(literal int) error {
	if literal == 0 || literal < -f.Variables || literal > f.Variables {
		return fmt.Errorf("the literal %d names no variable from 1 to %d", literal, f.Variables)
	}
	return nil
}

func checkFormulaSize(variables, clauses int) error {
	if variables < 1 {
		return errors.New("the formula needs at least one variable")
	}
	// The first two tests keep the sum and product in the third from overflowing.
	if variables > maxMachines || clauses > maxJobs || checkSize(variables+clauses, 2*variables, robsched.Unrelated) != nil {
		return fmt.Errorf("%d variables and %d clauses pass the limit of %d jobs or %d pairs of a job and a machine",
			variables, clauses, maxJobs, maxPairs)
	}
	return nil
}
