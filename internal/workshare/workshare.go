// Package workshare shares a fixed number of cores among the workers of a
// portfolio. Workers take turns by the work that they report, not by the
// clock, so on one core a run is repeatable.
package workshare

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// turn is the work after which a worker offers its core to the others. Work is
// counted in rough nanoseconds.
const turn = 500_000

// nap is how long an idle worker sleeps when no other wants its core.
const nap = 100 * time.Microsecond

// Meter counts the work of one worker.
type Meter struct {
	ctx     context.Context
	budget  *budget // nil without a limit
	team    *team
	wake    chan struct{}
	total   int64
	pending int64
	steer   func() float64
	claim   float64
	virtual float64 // work divided by share; the worker with the least runs next
	stopped bool
	idle    bool
}

// budget is the work that all the meters of a run may still report.
type budget struct {
	left atomic.Int64
	stop func()
	// outer is the budget of the run that this one is a part of, or nil.
	outer *budget
}

type budgetKey struct{}

func (b *budget) spend(work int64) {
	for ; b != nil; b = b.outer {
		if b.left.Add(-work) <= 0 {
			b.stop()
		}
	}
}

// WithLimit returns a context whose meters call stop once they have together
// reported the given work.
func WithLimit(ctx context.Context, work int64, stop func()) context.Context {
	b := &budget{stop: stop}
	b.outer, _ = ctx.Value(budgetKey{}).(*budget)
	b.left.Store(work)
	return context.WithValue(ctx, budgetKey{}, b)
}

// Alone returns a meter that shares nothing and stops when ctx ends.
func Alone(ctx context.Context) *Meter {
	budget, _ := ctx.Value(budgetKey{}).(*budget)
	return &Meter{ctx: ctx, budget: budget, stopped: ctx.Err() != nil}
}

// Spend records work, waits if it is another worker's turn, and reports
// whether the run goes on.
func (m *Meter) Spend(work int64) bool {
	m.total += work
	if m.pending += work; m.pending >= turn {
		m.virtual += float64(m.pending) / m.Share()
		if m.budget != nil && !m.idle {
			m.budget.spend(m.pending)
		}
		m.pending = 0
		if m.team != nil {
			m.team.yield(m)
		}
		m.stopped = m.ctx.Err() != nil
	}
	return !m.stopped
}

// Idle gives up the rest of the turn, for a worker that has nothing to do just now.
func (m *Meter) Idle() bool { return m.Wait(turn - m.pending) }

// Wait leaves the others the time that so much work would take, and reports whether the run goes on.
func (m *Meter) Wait(work int64) bool {
	if m.team == nil || m.team.allIdle() {
		time.Sleep(nap)
	}
	if m.budget != nil { // waiting is cheap, but a run in which all workers wait must end too
		m.budget.spend(m.pending + turn/100)
	}
	m.total -= work
	m.idle = true
	defer func() { m.idle = false }()
	return m.Spend(work)
}

// Running reports whether the run went on at the last change of turn.
func (m *Meter) Running() bool { return !m.stopped }

// Total returns all the work recorded.
func (m *Meter) Total() int64 { return m.total }

// Share returns the worker's claim on the cores, relative to the others'.
func (m *Meter) Share() float64 {
	if m.steer == nil {
		return max(1, m.claim)
	}
	return max(m.steer(), m.claim)
}

// Steer has the meter ask for the worker's share at each turn. Until then that is 1.
func (m *Meter) Steer(share func() float64) { m.steer = share }

// Claim keeps the worker's share at least this high, until release is called.
func (m *Meter) Claim(share float64) (release func()) {
	before := m.claim
	m.claim = max(before, share)
	return func() { m.claim = before }
}

type team struct {
	mu      sync.Mutex
	waiting []*Meter
}

// Run runs the workers, at most cores at a time and starting in the order
// given, and returns when all have ended.
func Run(ctx context.Context, cores int, workers ...func(*Meter)) {
	t := &team{}
	var group sync.WaitGroup
	for _, worker := range workers {
		m := Alone(ctx)
		m.team, m.wake = t, make(chan struct{}, 1)
		t.waiting = append(t.waiting, m)
		group.Go(func() {
			<-m.wake
			defer t.pass(nil)
			if ctx.Err() == nil {
				worker(m)
			}
		})
	}
	for range min(cores, len(workers)) {
		t.pass(nil)
	}
	group.Wait()
}

func (t *team) allIdle() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return !slices.ContainsFunc(t.waiting, func(m *Meter) bool { return !m.idle })
}

func (t *team) yield(m *Meter) {
	t.pass(m)
	<-m.wake
}

// pass gives a free core to the worker that is furthest behind, after adding
// the one that gave it up, if any, to the queue.
func (t *team) pass(from *Meter) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if from != nil {
		t.waiting = append(t.waiting, from)
	}
	if len(t.waiting) == 0 {
		return
	}
	next := 0
	for i, m := range t.waiting {
		if m.virtual < t.waiting[next].virtual {
			next = i
		}
	}
	t.waiting[next].wake <- struct{}{}
	t.waiting = slices.Delete(t.waiting, next, next+1)
}
