package lp

import (
	"math"
	"runtime"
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

	stop atomic.Bool
	news chan struct{} // signals a change of best
	mu   sync.Mutex
	best Solution // what the callbacks have shown so far

	done     chan struct{}
	solution *Solution
	err      error
}

func newRequest(u *update, m *Model, opts Options) *request {
	integer := len(m.integers) > 0
	return &request{
		update: u, opts: opts, columns: m.Columns(), rows: m.Rows(),
		integer: integer, boundedBelow: integer && m.boundedBelow(),
		news: make(chan struct{}, 1), done: make(chan struct{}), best: *unsolved(Stopped),
	}
}

func (r *request) latest() *Solution {
	r.mu.Lock()
	defer r.mu.Unlock()
	best := r.best
	return &best
}

// report records a point, which may be nil, and a bound. It never blocks HiGHS.
func (r *request) report(values []float64, objective, bound float64) {
	r.mu.Lock()
	defer r.mu.Unlock()
	changed := false
	if values != nil && objective < r.best.Objective {
		r.best.Values, r.best.Objective, changed = values, objective, true
	}
	if bound > r.best.Bound && !math.IsInf(bound, 1) {
		r.best.Bound, changed = bound, true
	}
	if changed {
		select {
		case r.news <- struct{}{}:
		default:
		}
	}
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
