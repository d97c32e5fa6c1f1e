// Package subsolvers has the parts of milp.Solve, a file or a few for each.
//
// A subsolver is a struct of parameters with a method Run. It sees the instance, the
// incumbent and a [Board], all through its [Worker]. It does not know which others run,
// nor what share of the cores it has: package portfolio decides both.
//
// Each asks whether a makespan fits, as one whole capacity for each machine type.
// Floating point chooses duals and branches. Only an integer argument refutes a
// node, and that argument is its step in the certificate.
package subsolvers

import (
	"math/rand/v2"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/localsearch"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/verify"
)

// Subsolver is one part of the portfolio.
type Subsolver interface {
	// Run works until the worker's meter stops, or until it can do no more.
	// Where a subsolver has several workers, each calls Run on the same value.
	Run(w *Worker)
}

// Incumbent is the best schedule and bound of a run. It credits the worker with each improvement.
type Incumbent interface {
	localsearch.Incumbent
	Schedule() robsched.Schedule
	// Prove raises the bound. The certificate is built only if it is asked for.
	Prove(bound robsched.Time, certificate func() *verify.Certificate)
	// Checks reports whether the checker takes a certificate, and true if none is wanted.
	Checks(certificate func() *verify.Certificate) bool
	// Credit reports progress that the bound does not show yet, as a part of the gap.
	Credit(part float64)
	// Expect reports how the work at hand looks.
	Expect(Outlook)
	// Notice passes a remark to the user.
	Notice(text string)
}

// Outlook is what a worker expects of the work at hand. The portfolio turns it into a share of the cores.
type Outlook int

// The outlooks.
const (
	// Usual work gets the share that the worker's results have earned.
	Usual Outlook = iota
	// Promising work shows no result for some time, but is likely to end with one.
	Promising
	// Decisive work is likely to settle the instance, or else others wait for it.
	Decisive
)

// Worker is one goroutine of a subsolver.
type Worker struct {
	Incumbent
	Problem *problem.Problem
	Meter   *workshare.Meter
	Board   *Board
	// Index is 0 for the first worker of a subsolver.
	Index int
	// Random is the worker's own stream.
	Random *rand.Rand
	// Certify is set if proofs must be recorded.
	Certify bool
}

// offer reports whether a schedule improves the incumbent.
func (w *Worker) offer(schedule robsched.Schedule) bool {
	better, _ := w.Offer(schedule) // subsolvers only build valid schedules
	return better
}

// suggest offers a schedule. If it is no better, it is left for local search to repair.
func (w *Worker) suggest(schedule robsched.Schedule) {
	if !w.offer(schedule) {
		w.Board.nearMiss.put(schedule)
	}
}

// gap returns that of the incumbent, as a part of the makespan.
func (w *Worker) gap() float64 { return gapBetween(w.Bracket()) }

func gapBetween(bound, makespan robsched.Time) float64 {
	return robsched.Progress{Makespan: makespan, LowerBound: bound}.Gap()
}

// target returns the makespan that part of the way from the bound to the incumbent. ok is false once they meet.
func (w *Worker) target(part float64) (target robsched.Time, ok bool) {
	bound, makespan := w.Bracket()
	if bound.Cmp(makespan) >= 0 {
		return target, false
	}
	return w.Problem.Between(bound, makespan, part), true
}

// reached reports whether the incumbent is no longer than the target.
func (w *Worker) reached(target robsched.Time) bool {
	_, makespan := w.Bracket()
	return makespan.Cmp(target) <= 0
}

func (w *Worker) newAnnealer() *localsearch.Annealer {
	return localsearch.NewAnnealer(w.Problem, w.Meter, w.Board.Rates, w.Random.Uint64())
}
