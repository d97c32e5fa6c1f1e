package workshare

import (
	"context"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestTurnsFollowShares(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var order []byte
	worker := func(name byte, share float64) func(*Meter) {
		return func(m *Meter) {
			for m.Steer(func() float64 { return share }); m.Running(); m.Spend(turn) {
				if order = append(order, name); len(order) == 9 {
					cancel()
				}
			}
		}
	}
	Run(ctx, 1, worker('a', 1), worker('b', 0.5))
	require.Equal(t, "ababaabaa", string(order))
}

func TestASteeredShareIsReadAtEachTurn(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var order []byte
	work := func(m *Meter, name byte) {
		for ; m.Running(); m.Spend(turn) {
			if order = append(order, name); len(order) == 9 {
				cancel()
			}
		}
	}
	Run(ctx, 1, func(m *Meter) { work(m, 'a') }, func(m *Meter) {
		m.Steer(func() float64 { return turn / float64(m.Total()) }) // 1, 1/2, 1/3
		work(m, 'b')
	})
	require.Equal(t, "abababaaa", string(order))
}

func TestCoresAreNotExceeded(t *testing.T) {
	var running, excess, finished atomic.Int32
	worker := func(m *Meter) {
		for range 200 {
			if running.Add(1) > 2 {
				excess.Add(1)
			}
			running.Add(-1)
			m.Spend(turn)
		}
		m.Idle()
		finished.Add(1)
	}
	Run(t.Context(), 2, worker, worker, worker, worker, worker)
	require.Equal(t, [2]int32{0, 5}, [2]int32{excess.Load(), finished.Load()})
}
