package cli

import (
	"strconv"
	"strings"
	"sync"
	"time"
)

const (
	// A run that ends within progressDelay shows no progress at all.
	progressDelay = 300 * time.Millisecond
	redrawEvery   = 100 * time.Millisecond
	// Plain lines come no closer than plainEvery, and no further apart than plainHeartbeat.
	plainEvery     = time.Second
	plainHeartbeat = 30 * time.Second
)

// progress shows the state of a long run on standard error: one live line on a
// terminal, and a plain line now and then elsewhere.
type progress struct {
	mu       sync.Mutex
	describe func() string
	stop     func()
}

// startProgress begins the display. total, if not 0, is the time limit, shown
// beside the elapsed time. The caller must call stop, and may do so twice.
func (a *app) startProgress(total time.Duration) *progress {
	p := &progress{describe: func() string { return "working" }, stop: func() {}}
	if a.quiet {
		return p
	}
	quit, ended := make(chan struct{}), make(chan struct{})
	p.stop = sync.OnceFunc(func() {
		close(quit)
		<-ended
		a.clearStatus()
	})
	go func() {
		defer close(ended)
		p.show(a, total, quit)
	}()
	return p
}

// set gives the current state. describe is called only when a line is drawn,
// from another goroutine, so it must capture values that do not change.
func (p *progress) set(describe func() string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.describe = describe
}

func (p *progress) state() string {
	p.mu.Lock()
	describe := p.describe
	p.mu.Unlock()
	return describe()
}

func (p *progress) show(a *app, total time.Duration, quit <-chan struct{}) {
	began, live := time.Now(), a.isTerminal(a.stderr)
	wait, every := plainEvery, plainEvery
	if live {
		wait, every = progressDelay, redrawEvery
	}
	var shown string
	var shownAt time.Time
	for ; ; wait = every {
		select {
		case <-quit:
			return
		case <-time.After(wait):
		}
		state, elapsed := p.state(), time.Since(began)
		switch {
		case live && total > 0:
			a.status(bar(float64(elapsed)/float64(total), 12) + " " + tenths(elapsed) + " of " + formatLimit(total) + "  " + state)
		case live:
			a.status(tenths(elapsed) + "  " + state)
		case state != shown || time.Since(shownAt) >= plainHeartbeat:
			a.line(tenths(elapsed) + "  " + state)
			shown, shownAt = state, time.Now()
		}
	}
}

// bar draws a fraction from 0 to 1 as "[###-----]".
func bar(fraction float64, length int) string {
	full := max(0, min(length, int(fraction*float64(length))))
	return "[" + strings.Repeat("#", full) + strings.Repeat("-", length-full) + "]"
}

func tenths(d time.Duration) string {
	if d >= 2*time.Minute {
		return d.Round(time.Second).String()
	}
	return strconv.FormatFloat(d.Seconds(), 'f', 1, 64) + "s"
}
