package incumbent

import (
	"context"
	"sync/atomic"
)

// Watcher gives a caller access to the holder of a run that has not returned.
type Watcher struct{ holder atomic.Pointer[Holder] }

type watcherKey struct{}

// Watch returns a context under which the first run to begin makes its holder known.
func Watch(ctx context.Context) (context.Context, *Watcher) {
	w := &Watcher{}
	return context.WithValue(ctx, watcherKey{}, w), w
}

// Holder returns the holder of the run, or nil if it has not begun.
func (w *Watcher) Holder() *Holder { return w.holder.Load() }

func (h *Holder) register(ctx context.Context) {
	if w, watched := ctx.Value(watcherKey{}).(*Watcher); watched {
		w.holder.CompareAndSwap(nil, h)
	}
}
