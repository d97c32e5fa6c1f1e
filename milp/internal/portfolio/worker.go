package portfolio

import (
	"errors"
	"math/rand/v2"
	"sync/atomic"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/incumbent"
	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/subsolvers"
	"github.com/robsched/robsched/verify"
)

// entry is a subsolver that takes part in a run, with what it has achieved.
type entry struct {
	name      string
	subsolver subsolvers.Subsolver
	share     share
	reserve   bool

	started                 atomic.Bool
	work, schedules, bounds atomic.Int64
}

// account is one worker's view of the incumbent. It implements [subsolvers.Incumbent].
type account struct {
	*incumbent.Holder
	run     *run
	entry   *entry
	meter   *workshare.Meter
	credit  credit
	outlook subsolvers.Outlook
	counted int64 // of the meter's work
}

// work runs one worker of a subsolver. A panic in it ends the run, and loses nothing that was found before.
func (r *run) work(e *entry, index int, stream uint64, meter *workshare.Meter) {
	defer r.survive(e.name)
	if e.reserve && !r.awaitStall(meter) {
		return
	}
	e.started.Store(true)
	if !e.reserve {
		defer r.active.Add(-1)
	}
	a := &account{Holder: r.holder, run: r, entry: e, meter: meter, credit: credit{parts: mostCredit}}
	if e.reserve {
		a.credit.parts = trialCredit
	}
	defer a.count()
	meter.Steer(a.share)
	e.subsolver.Run(&subsolvers.Worker{
		Incumbent: a, Problem: r.problem, Meter: meter, Board: r.board,
		Index: index, Random: rand.New(rand.NewPCG(r.seed, stream)), Certify: r.certify,
	})
}

// awaitStall reports false if the run ends first.
func (r *run) awaitStall(meter *workshare.Meter) bool {
	const interval = 20e6
	for meter.Wait(interval) {
		if r.active.Load() == 0 || r.watch.stalled(gapOf(r.holder), r.total()) {
			return true
		}
	}
	return false
}

func gapOf(h *incumbent.Holder) float64 {
	bound, makespan := h.Bracket()
	return robsched.Progress{Makespan: makespan, LowerBound: bound}.Gap()
}

// count adds the work since the last call to the subsolver's.
func (a *account) count() {
	a.entry.work.Add(a.meter.Total() - a.counted)
	a.counted = a.meter.Total()
}

func (a *account) share() float64 {
	a.count()
	return a.entry.share.of(a.credit.at(a.meter.Total()), a.outlook)
}

func (a *account) Offer(schedule robsched.Schedule) (bool, error) {
	before := gapOf(a.Holder)
	better, err := a.Holder.Offer(schedule)
	if better {
		a.entry.schedules.Add(1)
		a.narrowed(before)
	}
	return better, err
}

func (a *account) Prove(bound robsched.Time, certificate func() *verify.Certificate) {
	before := gapOf(a.Holder)
	if a.Holder.Prove(bound, certificate) {
		a.entry.bounds.Add(1)
		a.narrowed(before)
	}
}

func (a *account) narrowed(before float64) {
	if before > 0 {
		a.Credit(1 - gapOf(a.Holder)/before)
	}
}

func (a *account) Credit(part float64) { a.credit.earn(part, a.meter.Total()) }

func (a *account) Expect(outlook subsolvers.Outlook) {
	if !a.entry.reserve { // on trial, only results count
		a.outlook = outlook
	}
}

func (a *account) Checks(certificate func() *verify.Certificate) bool {
	if !a.run.certify {
		return true
	}
	_, err := certificate().Check(a.run.ctx, a.run.problem.Instance)
	if errors.Is(err, verify.ErrRefuted) {
		panic(err)
	}
	return err == nil
}
