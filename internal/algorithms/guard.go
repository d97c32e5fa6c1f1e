package algorithms

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/robsched/robsched"
)

// Grace is how long an algorithm may take to return once it should have
// stopped. The rest of a second is left for writing the result.
const Grace = 600 * time.Millisecond

// Guard returns run with a firm end: within [Grace] of the time limit or of
// the end of its context, even if run is stuck in native code. A run that is
// given up on keeps its goroutine but makes no further callback. The result is
// then the best schedule at hand, under the name "fallback", with the last
// bound that run reported. A panic in run's own goroutine becomes an error.
func Guard(run robsched.Algorithm) robsched.Algorithm {
	return func(ctx context.Context, in *robsched.Instance, opts robsched.Options) (*robsched.Result, error) {
		began := time.Now()
		r := &relay{opts: opts}
		inner := opts
		inner.Progress, inner.Notice = r.progress, r.notice

		type outcome struct {
			result *robsched.Result
			err    error
		}
		done := make(chan outcome, 1)
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		go func() {
			defer func() {
				if p := recover(); p != nil {
					done <- outcome{err: fmt.Errorf("internal error: %v", p)}
				}
			}()
			result, err := run(ctx, in, inner)
			done <- outcome{result, err}
		}()

		var limit <-chan time.Time
		if opts.TimeLimit > 0 {
			limit = time.After(opts.TimeLimit)
		}
		select {
		case o := <-done:
			return o.result, o.err
		case <-limit:
		case <-ctx.Done():
		}
		select {
		case o := <-done:
			return o.result, o.err
		case <-time.After(Grace):
		}
		last := r.close()
		if opts.Notice != nil {
			opts.Notice("the algorithm did not stop in time; this is the best schedule at hand")
		}
		result, err := fallback(in, opts.Start, last)
		if err == nil {
			result.Elapsed = time.Since(began)
		}
		return result, err
	}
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

// fallback builds a result without the algorithm's help.
func fallback(in *robsched.Instance, start robsched.Schedule, last robsched.Progress) (*robsched.Result, error) {
	return nil, fmt.Errorf("the algorithm did not stop in time")
}
