package algorithms

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/robsched/robsched"
)

const (
	// Grace is how long an algorithm may run past its time limit. The rest of
	// a second is left for the fallback and for writing the result.
	Grace = 700 * time.Millisecond
	// cancelGrace is longer: who presses Ctrl-C wants the best schedule more
	// than a prompt end, and can press it again.
	cancelGrace = 3 * time.Second
)

// Guard returns run with a firm end, even if run is stuck in native code. A
// run that is given up on keeps its goroutine but makes no further callback.
// The result is then the best schedule at hand, under the name "fallback", with
// the last bound that run reported. A panic in run's own goroutine becomes an error.
func Guard(run robsched.Algorithm) robsched.Algorithm {
	return func(ctx context.Context, in *robsched.Instance, opts robsched.Options) (*robsched.Result, error) {
		began := time.Now()
		r := &relay{opts: opts}
		inner := opts
		inner.Progress, inner.Notice = r.progress, r.notice
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		done := launch(ctx, run, in, inner)

		var limit, overdue, ignored <-chan time.Time
		if opts.TimeLimit > 0 {
			limit = time.After(opts.TimeLimit)
		}
		for ended, waiting := ctx.Done(), true; waiting; {
			select {
			case o := <-done:
				return o.result, o.err
			case <-ended:
				ended, ignored = nil, time.After(cancelGrace)
			case <-limit:
				// Timed from now, so that a process suspended past its limit still gets its grace.
				overdue = time.After(Grace)
			case <-overdue:
				waiting = false
			case <-ignored:
				waiting = false
			}
		}
		cancel()
		last := r.close()
		if opts.Notice != nil {
			opts.Notice("the algorithm did not stop in time, so this is a quick schedule in place of its own")
		}
		result, err := fallback(context.WithoutCancel(ctx), in, opts.Start, last.LowerBound)
		if err == nil {
			result.Elapsed = time.Since(began)
		}
		return result, err
	}
}

type outcome struct {
	result *robsched.Result
	err    error
}

func launch(ctx context.Context, run robsched.Algorithm, in *robsched.Instance, opts robsched.Options) <-chan outcome {
	done := make(chan outcome, 1)
	go func() {
		defer func() {
			if p := recover(); p != nil {
				done <- outcome{err: fmt.Errorf("internal error: %v", p)}
			}
		}()
		result, err := run(ctx, in, opts)
		done <- outcome{result, err}
	}()
	return done
}

// relay passes callbacks on until it is closed, and remembers the last progress.
type relay struct {
	opts   robsched.Options
	mu     sync.Mutex
	last   robsched.Progress
	closed bool
}

func (r *relay) progress(p robsched.Progress) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.last = p
	if !r.closed && r.opts.Progress != nil {
		r.opts.Progress(p)
	}
}

func (r *relay) notice(text string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if !r.closed && r.opts.Notice != nil {
		r.opts.Notice(text)
	}
}

func (r *relay) close() robsched.Progress {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.closed = true
	return r.last
}
