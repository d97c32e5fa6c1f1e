package cli

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// repeatWindow is how long a further signal counts as the same one. Wrappers
// such as timeout(1) signal both the process and its group.
const repeatWindow = time.Second

// watchSignals returns a context that ends at Ctrl-C or SIGTERM. A later
// signal has its usual effect, so that a user is never stuck.
func watchSignals(parent context.Context) (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(parent, os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, func() { time.AfterFunc(repeatWindow, stop) })
	return ctx, stop
}

// await runs work that takes no context, such as reading standard input, and
// gives up on it once ctx ends.
func await[T any](ctx context.Context, work func() (T, error)) (T, error) {
	type outcome struct {
		value T
		err   error
	}
	done := make(chan outcome, 1)
	go func() {
		value, err := work()
		done <- outcome{value, err}
	}()
	select {
	case o := <-done:
		return o.value, o.err
	case <-ctx.Done():
		var none T
		return none, errInterrupted
	}
}
