package dualapprox

import (
	"fmt"
	"sync"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/incumbent"
)

// Record is what a search has found, and what that took. It is safe for
// concurrent use, since the work on a guess may outlast a stopped search.
type Record struct {
	instance *robsched.Instance
	holder   *incumbent.Holder

	mu sync.Mutex
	// best is the least makespan offered, if any.
	best       *robsched.Time
	statistics robsched.Statistics
	// exactStage and solverStage gave the highest bound of each kind.
	exactStage, solverStage robsched.Stage
}

// NewRecord returns a record that passes its schedules and bounds on to holder.
func NewRecord(in *robsched.Instance, holder *incumbent.Holder) *Record {
	return &Record{instance: in, holder: holder}
}

// Offer keeps a schedule if it is the best so far, and returns its makespan.
// A method may call it with schedules that do not answer the guess.
func (r *Record) Offer(schedule robsched.Schedule, stage robsched.Stage) (robsched.Time, error) {
	e, err := r.instance.Evaluate(schedule)
	if err != nil {
		return robsched.Time{}, fmt.Errorf("internal error: %w", err)
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.best == nil || e.Makespan.Cmp(*r.best) < 0 {
		r.best, r.statistics.Stage = &e.Makespan, stage
		_, err = r.holder.Offer(schedule)
	}
	return e.Makespan, err
}

// CountOutline notes that an outline was tried.
func (r *Record) CountOutline() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.statistics.Outlines++
}

// CountModel notes that a model of this many variables was built.
func (r *Record) CountModel(variables int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.statistics.LargestModel = max(r.statistics.LargestModel, variables)
}

func (r *Record) countGuess() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.statistics.Guesses++
}

// raise records a bound, which is above all before it.
func (r *Record) raise(bound robsched.Time, proof robsched.Proof, stage robsched.Stage) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if proof == robsched.ProofExact {
		r.exactStage = stage
	} else {
		r.solverStage = stage
	}
	r.holder.Raise(bound, proof)
}

func (r *Record) makespan() *robsched.Time {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.best
}

// Result returns the best schedule and bound, with their statistics.
func (r *Record) Result() (*robsched.Result, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	result, err := r.holder.Result()
	if err != nil {
		return nil, err
	}
	statistics := r.statistics
	if statistics.BoundStage = r.solverStage; result.BoundProof == robsched.ProofExact {
		statistics.BoundStage = r.exactStage
	}
	result.Statistics = &statistics
	return result, nil
}
