package external

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/format"
	"github.com/robsched/robsched/internal/detach"
)

// caller is a program that stays alive between instances. It is sent one line
// {"instance": {...}} for each, and answers with one line {"assignment": [...]}
// or {"error": "..."}.
type caller struct {
	// turn is held from a question to its answer, even one that comes too
	// late, so that no answer is taken for that of the next question.
	turn      sync.Mutex
	answers   *bufio.Scanner
	questions io.Writer
}

func newCaller(answers io.Reader, questions io.Writer) *caller {
	c := &caller{answers: bufio.NewScanner(answers), questions: questions}
	c.answers.Buffer(nil, maxOutput)
	return c
}

func (c *caller) solve(ctx context.Context, in *robsched.Instance, opts robsched.Options) (*robsched.Result, error) {
	var instance bytes.Buffer
	if err := format.WriteInstance(&instance, in); err != nil {
		return nil, err
	}
	if opts.TimeLimit > 0 {
		var stop context.CancelFunc
		ctx, stop = context.WithTimeoutCause(ctx, opts.TimeLimit, fmt.Errorf("no answer came within the time limit of %v", opts.TimeLimit))
		defer stop()
	}
	answer, err := detach.Run(ctx, func() ([]byte, error) { return c.ask(ctx, instance.Bytes()) })
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	} else if err != nil {
		return nil, err
	}
	var refusal struct{ Error string }
	if json.Unmarshal(answer, &refusal) == nil && refusal.Error != "" {
		return nil, errors.New(refusal.Error)
	}
	claims, err := format.ReadResult(bytes.NewReader(answer))
	if err != nil {
		return nil, fmt.Errorf(`the answer was %.80q, not {"assignment": [...]}: %w`, answer, err)
	}
	return &robsched.Result{Algorithm: "-", Schedule: claims.Assignment}, nil
}

func (c *caller) ask(ctx context.Context, instance json.RawMessage) ([]byte, error) {
	c.turn.Lock()
	defer c.turn.Unlock()
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err := json.NewEncoder(c.questions).Encode(map[string]json.RawMessage{"instance": instance}); err != nil {
		return nil, err
	}
	if !c.answers.Scan() {
		return nil, errors.Join(errors.New("standard input ended without an answer"), c.answers.Err())
	}
	return bytes.Clone(c.answers.Bytes()), nil
}
