package cli

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/robsched/robsched/internal/detach"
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
	value, err := detach.Run(ctx, work)
	if err != nil && errors.Is(err, ctx.Err()) {
		err = errInterrupted
	}
	return value, err
}
