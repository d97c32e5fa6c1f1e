// Package detach keeps a time limit through work that is slow to notice it.
package detach

import "context"

// Run returns what work returns, or the error of ctx as soon as that ends.
// It keeps a time limit through steps that take seconds on the largest models.
// The work must itself stop soon after ctx, and change nothing that the caller
// reads after an error.
func Run[T any](ctx context.Context, work func() (T, error)) (T, error) {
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
		return none, ctx.Err()
	}
}
