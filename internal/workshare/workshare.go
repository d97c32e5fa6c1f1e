// Package workshare shares a fixed number of cores among the members of a
// portfolio. Members take turns by the work that they report, not by the
// clock, so on one core a run is repeatable.
package workshare

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// turn is the work after which a member offers its core to the others. Work is
// counted in rough nanoseconds.
const turn = 500_000

// nap is how long an idle member sleeps when no other wants its core.
const nap = 100 * time.Microsecond

// Meter counts the work of one member.
type Meter struct {
	ctx     context.Context
	budget  *budget // nil without a limit
	team    *team
	wake    chan struct{}
	total   int64
	pending int64
	share   float64
	steer   func() float64
	virtual float64 // work divided by share; the member with the least runs next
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
	return &Meter{ctx: ctx, budget: budget, share: 1, stopped: ctx.Err() != nil}
}

// Spend records work, waits if it is another member's turn, and reports
// whether the run goes on.
func (m *Meter) Spend(work int64) bool {
	m.total += work
	if m.pending += work; m.pending >= turn {
		if m.steer != nil {
			m.share = m.steer()
		}
		m.virtual += float64(m.pending) / m.share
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

// Idle gives up the rest of the turn, for a member that has nothing to do just now.
func (m *Meter) Idle() bool {
	if m.team == nil || m.team.allIdle() {
		time.Sleep(nap)
	}
	if m.budget != nil { // waiting is cheap, but a run in which all members wait must end too
		m.budget.spend(m.pending + turn/100)
	}
	m.total -= turn - m.pending
	m.idle = true
	defer func() { m.idle = false }()
	return m.Spend(turn - m.pending)
}

// Running reports whether the run went on at the last change of turn.
func (m *Meter) Running() bool { return !m.stopped }

// Total returns all the work recorded.
func (m *Meter) Total() int64 { return m.total }

// SetShare sets the member's claim on the cores relative to the others. It starts at 1.
func (m *Meter) SetShare(share float64) { m.share = share }

// Share returns the member's claim on the cores.
func (m *Meter) Share() float64 { return m.share }

// Steer has the meter ask for the member's share at each turn from now on.
func (m *Meter) Steer(share func() float64) { m.steer = share }

type team struct {
	mu      sync.Mutex
	waiting []*Meter
}

// Run runs the members, at most cores at a time and starting in the order
// given, and returns their work when all have ended.
func Run(ctx context.Context, cores int, members ...func(*Meter)) int64 {
	t := &team{}
	var work atomic.Int64
	var group sync.WaitGroup
	for _, member := range members {
		m := Alone(ctx)
		m.team, m.wake = t, make(chan struct{}, 1)
		t.waiting = append(t.waiting, m)
		group.Go(func() {
			<-m.wake
			defer t.pass(nil)
			if ctx.Err() == nil {
				member(m)
				work.Add(m.total)
			}
		})
	}
	for range min(cores, len(members)) {
		t.pass(nil)
	}
	group.Wait()
	return work.Load()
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

// pass gives a free core to the member that is furthest behind, after adding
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
