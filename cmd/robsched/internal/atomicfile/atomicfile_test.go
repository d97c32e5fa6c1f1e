package atomicfile_test

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched/cmd/robsched/internal/atomicfile"
)

func text(s string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return err
	}
}

func requireContent(t *testing.T, path, want string) {
	t.Helper()
	got, err := os.ReadFile(path)
	require.NoError(t, err)
	require.Equal(t, want, string(got))
}

func requireEntries(t *testing.T, dir string, want int) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	require.NoError(t, err)
	require.Len(t, entries, want)
}

func TestFailedWriteKeepsTheOldFile(t *testing.T) {
	dir := t.TempDir()
	path, failure := filepath.Join(dir, "plan.json"), errors.New("out of ink")
	require.NoError(t, atomicfile.Write(path, text("old")))
	err := atomicfile.Write(path, func(w io.Writer) error {
		require.NoError(t, text(strings.Repeat("new", 1<<16))(w))
		requireContent(t, path, "old")
		return failure
	})
	require.ErrorIs(t, err, failure)
	requireContent(t, path, "old")
	requireEntries(t, dir, 1)
}

func TestLinksAndPermissionsSurvive(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("links need privileges, and files have no modes")
	}
	dir := t.TempDir()
	file, link := filepath.Join(dir, "file"), filepath.Join(dir, "link")
	require.NoError(t, os.Symlink("file", link))
	require.NoError(t, atomicfile.Write(link, text("first")))
	require.NoError(t, os.Chmod(file, 0o600))
	require.NoError(t, atomicfile.Write(link, text("second")))
	requireContent(t, file, "second")
	info, err := os.Stat(file)
	require.NoError(t, err)
	require.Equal(t, os.FileMode(0o600), info.Mode())
	requireEntries(t, dir, 2)
}

func TestCheck(t *testing.T) {
	dir := t.TempDir()
	require.NoError(t, atomicfile.Check(filepath.Join(dir, strings.Repeat("n", 250))))
	requireEntries(t, dir, 0)
	require.ErrorContains(t, atomicfile.Check(dir), "it is a folder")
	require.ErrorContains(t, atomicfile.Check(""), "empty")
	missing := filepath.Join(dir, "missing", "plan.json")
	require.EqualError(t, atomicfile.Check(missing), "cannot write "+missing+": its folder does not exist")
}
