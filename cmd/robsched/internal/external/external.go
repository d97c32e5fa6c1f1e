// Package external makes an algorithm of any program that reads an instance on
// standard input and prints {"assignment": [...]}.
package external

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/format"
)

// ErrStart is wrapped by the error of a program that could not be run at all.
var ErrStart = errors.New("cannot start the program")

const (
	maxOutput = 64 << 20
	// keptErrors is how much is kept of the end of standard error.
	keptErrors = 1 << 10
	// drainTime is how long the output may stay open after the program has
	// ended, as it does if a child inherited it.
	drainTime = time.Second
)

// Algorithm returns the algorithm that runs these words, with no shell. Its
// results hold only a schedule, unchecked. Of the options it obeys only the
// time limit. However a run ends, the program's processes end with it.
//
// The one word "-" stands for the program that started robsched, which is then
// asked over the standard streams.
func Algorithm(words []string) robsched.Algorithm {
	if len(words) == 1 && words[0] == "-" {
		return newCaller(os.Stdin, os.Stdout).solve
	}
	return func(ctx context.Context, in *robsched.Instance, opts robsched.Options) (*robsched.Result, error) {
		var input bytes.Buffer
		if err := format.WriteInstance(&input, in); err != nil {
			return nil, err
		}
		ctx, stop := context.WithCancelCause(ctx)
		defer stop(nil)
		if opts.TimeLimit > 0 {
			defer time.AfterFunc(opts.TimeLimit, func() {
				stop(fmt.Errorf("the program did not finish within the time limit of %v", opts.TimeLimit))
			}).Stop()
		}
		stdout, stderr := &capped{full: func() { stop(errors.New("the program printed more than 64 MiB")) }}, &tail{}
		cmd := exec.CommandContext(ctx, words[0], words[1:]...) //nolint:gosec // running the user's command is the purpose
		cmd.Stdin, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &input, stdout, stderr, drainTime

		endAll, err := start(cmd)
		if err != nil {
			return nil, fmt.Errorf("%w: %w", ErrStart, err)
		}
		err = cmd.Wait()
		endAll()
		if err != nil && !errors.Is(err, exec.ErrWaitDelay) {
			if err = fmt.Errorf("the program crashed: %w", err); ctx.Err() != nil {
				err = context.Cause(ctx)
			}
			return nil, stderr.explain(err)
		}
		claims, err := format.ReadResult(bytes.NewReader(stdout.data))
		if err != nil {
			return nil, stderr.explain(fmt.Errorf(`the program printed %.80q, not {"assignment": [...]}: %w`, stdout.data, err))
		}
		return &robsched.Result{Algorithm: words[0], Schedule: claims.Assignment}, nil
	}
}

// capped keeps up to maxOutput bytes.
type capped struct {
	data []byte
	full func()
}

func (c *capped) Write(p []byte) (int, error) {
	if len(c.data)+len(p) > maxOutput {
		c.full()
		return 0, bytes.ErrTooLarge
	}
	c.data = append(c.data, p...)
	return len(p), nil
}

// tail keeps the last keptErrors bytes.
type tail struct{ data []byte }

func (t *tail) Write(p []byte) (int, error) {
	t.data = append(t.data, p...)
	t.data = t.data[max(0, len(t.data)-keptErrors):]
	return len(p), nil
}

func (t *tail) explain(err error) error {
	if text := strings.TrimSpace(string(t.data)); text != "" {
		return fmt.Errorf("%w\nits standard error ended:\n%s", err, text)
	}
	return err
}
