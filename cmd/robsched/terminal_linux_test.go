package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

// onTerminal runs robsched on a pseudo-terminal of 60 columns, and returns all that it wrote.
func onTerminal(t *testing.T, env string, args ...string) string {
	t.Helper()
	screen, err := os.OpenFile("/dev/ptmx", os.O_RDWR|unix.O_NOCTTY, 0)
	require.NoError(t, err)
	fd := int(screen.Fd())
	require.NoError(t, unix.IoctlSetPointerInt(fd, unix.TIOCSPTLCK, 0))
	require.NoError(t, unix.IoctlSetWinsize(fd, unix.TIOCSWINSZ, &unix.Winsize{Row: 24, Col: 60}))
	number, err := unix.IoctlGetInt(fd, unix.TIOCGPTN)
	require.NoError(t, err)
	tty, err := os.OpenFile(fmt.Sprint("/dev/pts/", number), os.O_RDWR|unix.O_NOCTTY, 0)
	require.NoError(t, err)

	dir := t.TempDir()
	require.NoError(t, writeInstances(dir))
	cmd := command(t, dir, args...)
	cmd.Stdout, cmd.Stderr, cmd.Env = tty, tty, append(os.Environ(), "TERM=xterm", "NO_COLOR=", env)
	require.NoError(t, cmd.Start())
	require.NoError(t, tty.Close())
	written, _ := io.ReadAll(screen) // the end of a terminal reads as an error
	require.NoError(t, cmd.Wait())
	require.NoError(t, screen.Close())
	return string(written)
}

func TestColour(t *testing.T) {
	require.Contains(t, onTerminal(t, "NO_COLOR=", "solve", "small.json"), "\x1b[32moptimal")
	for _, env := range []string{"NO_COLOR=1", "TERM=dumb"} {
		require.NotRegexp(t, "\x1b\\[[0-9]*m", onTerminal(t, env, "solve", "small.json"), env)
	}
}

func TestLiveProgressStaysOnOneLine(t *testing.T) {
	t.Parallel()
	written := onTerminal(t, "NO_COLOR=1", "solve", "hard.json", "--time-limit", "1", "--threads", "1")
	progress, _, erased := strings.Cut(written, "\r\x1b[K90 jobs")
	require.True(t, erased, "%q", written)
	require.Contains(t, progress, "s of 1s")
	for line := range strings.SplitSeq(strings.ReplaceAll(progress, "\x1b[K", ""), "\r") {
		require.Less(t, len(line), 60)
		require.NotContains(t, line, "\n")
	}
}
