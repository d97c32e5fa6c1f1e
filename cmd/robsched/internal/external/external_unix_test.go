//go:build unix

package external

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/format"
	"github.com/robsched/robsched/internal/testkit/oracle"
)

var twoJobs = oracle.Identical(1, 2, [2]int64{3, 4}, [2]int64{5, 0})

func script(t *testing.T, limit time.Duration, text string, args ...string) (*robsched.Result, error) {
	t.Helper()
	return Algorithm(append([]string{"sh", "-c", text, "sh"}, args...))(t.Context(), twoJobs, robsched.Options{TimeLimit: limit})
}

func TestProgramGetsTheInstance(t *testing.T) {
	path := filepath.Join(t.TempDir(), "seen.json")
	result, err := script(t, 0, `cat >"$1"; echo chatter >&2; echo '{"assignment": [1, 0]}'`, path)
	require.NoError(t, err)
	assert.Equal(t, robsched.Schedule{1, 0}, result.Schedule)
	seen, err := format.ReadInstanceFile(path, format.Options{})
	require.NoError(t, err)
	assert.Equal(t, "7", oracle.Optimum(seen).String())
}

func TestMisbehaviour(t *testing.T) {
	for text, want := range map[string]string{
		`echo '{"assignment": [0, 0]}'; echo oops >&2; exit 7`: "crashed: exit status 7\nits standard error ended:\noops",
		`kill -KILL $$`:                   "crashed: signal: killed",
		`echo hello`:                      `printed "hello\n"`,
		`true`:                            `printed ""`,
		`echo '{"assignment": [0, 0.5]}'`: "assignment",
		`yes`:                             "more than 64 MiB",
	} {
		_, err := script(t, 0, text)
		assert.ErrorContains(t, err, want, text)
	}
	_, err := Algorithm([]string{filepath.Join(t.TempDir(), "absent")})(t.Context(), twoJobs, robsched.Options{})
	assert.ErrorIs(t, err, ErrStart)
}

// The child inherits the writing end of a pipe, which therefore stays open for as long as it lives.
func TestChildrenAreEnded(t *testing.T) {
	for ending, want := range map[string]string{"wait": "did not finish", "exit 1": "crashed", `echo '{"assignment": [0, 1]}'`: ""} {
		fifo := filepath.Join(t.TempDir(), "alive")
		require.NoError(t, syscall.Mkfifo(fifo, 0o600))
		ended := make(chan string)
		go func() {
			data, _ := os.ReadFile(fifo)
			ended <- string(data)
		}()
		limit := time.Minute
		if ending == "wait" {
			limit = 2 * time.Second
		}
		_, err := script(t, limit, `exec 3>"$1"; sleep 100 & printf started >&3; `+ending, fifo)
		if want == "" {
			require.NoError(t, err)
		} else {
			require.ErrorContains(t, err, want)
		}
		select {
		case text := <-ended:
			assert.Equal(t, "started", text)
		case <-time.After(30 * time.Second):
			t.Fatalf("a child outlived a program that ends in %q", ending)
		}
	}
}
