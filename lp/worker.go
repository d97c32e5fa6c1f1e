package lp

import (
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// request is one solve. The worker owns solution and err until it closes done.
type request struct {
	update        *update
	opts          Options
	columns, rows int
	integer       bool
	boundedBelow  bool
	deadline      time.Time // zero for none

	stop   atomic.Bool
	news   chan struct{} // signals new events
	mu     sync.Mutex
	events []event
	best   Solution // the outcome if the solve is abandoned

	done     chan struct{}
	solution *Solution
	err      error
}

// event is a better point and its objective, or else a better bound.
type event struct {
	values []float64
	number float64
}

func newRequest(u *update, m *Model, opts Options) *request {
	integer := len(m.integers) > 0
	return &request{
		update: u, opts: opts, columns: m.Columns(), rows: m.Rows(),
		integer: integer, boundedBelow: m.boundedBelow(),
		news: make(chan struct{}, 1), done: make(chan struct{}), best: *unsolved(Stopped),
	}
}

// report queues a point, which may be nil, and a bound, if either is an
// improvement. It never blocks HiGHS.
func (r *request) report(values []float64, objective, bound float64) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if values != nil && objective < r.best.Objective {
		r.best.Values, r.best.Objective = values, objective
		r.post(event{values, objective})
	}
	if bound > r.best.Bound && finite(bound) {
		r.best.Bound = bound
		r.post(event{nil, bound})
	}
}

func (r *request) post(e event) {
	r.events = append(r.events, e)
	select {
	case r.news <- struct{}{}:
	default:
	}
}

// relay hands the queued events to the callbacks, and returns the best that
// they have been shown.
func (r *request) relay() *Solution {
	r.mu.Lock()
	events, best := r.events, r.best
	r.events = nil
	r.mu.Unlock()
	for _, e := range events {
		switch {
		case e.values != nil && r.opts.Improved != nil:
			r.opts.Improved(slices.Clone(e.values), e.number)
		case e.values == nil && r.opts.Progress != nil:
			r.opts.Progress(e.number)
		}
	}
	return &best
}

// worker is the thread of one HiGHS instance. The task scheduler of HiGHS is
// thread-local, so an instance is created, run and destroyed on one thread.
type worker struct {
	requests chan *request
	last     *request
}

func startWorker(lib *native) *worker {
	requests := make(chan *request, 1)
	go func() {
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		s := newSession(lib)
		defer s.destroy()
		for r := range requests {
			r.solution, r.err = s.solve(r)
			close(r.done)
		}
	}()
	return &worker{requests: requests}
}

func (w *worker) submit(r *request) {
	w.last = r
	w.requests <- r
}

// release lets the thread end as soon as HiGHS hands it back.
func (w *worker) release() {
	if w.last != nil {
		w.last.stop.Store(true)
	}
	close(w.requests)
}
