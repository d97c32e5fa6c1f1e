//go:build !windows

package lp

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"
)

// sandbox gives the test an empty cache folder and a python3 whose pip runs the
// script, with the target folder in $target and a real library in $library.
func sandbox(t *testing.T, script string) (home string) {
	t.Helper()
	lib, err := Load()
	require.NoError(t, err)
	folder := t.TempDir()
	python := fmt.Sprintf(`#!/bin/sh
PATH=/usr/bin:/bin library='%s'
case "$*" in *--version) exit 0 ;; esac
[ "$PIP_REQUIRE_VIRTUALENV" = true ] && exit 3
while [ "$1" != --target ]; do shift; done
target=$2
[ "$3" = highsbox==1.15.1 ] || exit 1
%s
`, lib.Path, script)
	require.NoError(t, os.WriteFile(filepath.Join(folder, "python3"), []byte(python), 0o755))
	for _, name := range []string{"PATH", "HOME", "XDG_CACHE_HOME"} {
		t.Setenv(name, folder)
	}
	t.Setenv(pathVariable, "")
	home, err = cacheFolder()
	require.NoError(t, err)
	return home
}

func unpack() string {
	return `mkdir -p "$target/highsbox/highs_dist/lib" && ln -s "$library" "$target/highsbox/highs_dist/` + libraryNames()[0] + `"`
}

func requireOnly(t *testing.T, parent string, want ...string) {
	t.Helper()
	got, err := filepath.Glob(filepath.Join(parent, "*"))
	require.NoError(t, err)
	require.Equal(t, want, got)
}

func TestSetupAtOnceAndAgain(t *testing.T) {
	home := sandbox(t, unpack())
	var group errgroup.Group
	libs := make([]Library, 4)
	for i := range libs {
		group.Go(func() (err error) {
			libs[i], err = Setup(t.Context(), nil)
			return err
		})
	}
	require.NoError(t, group.Wait())
	requireOnly(t, filepath.Dir(home), home)

	t.Setenv("PATH", "") // a second run needs no pip
	var log strings.Builder
	lib, err := Setup(t.Context(), &log)
	require.NoError(t, err)
	require.Empty(t, log.String())
	require.Equal(t, filepath.Join(home, libraryNames()[0]), lib.Path)
	require.Equal(t, []Library{lib, lib, lib, lib}, libs)
}

func TestSetupReplacesADamagedInstallation(t *testing.T) {
	home := sandbox(t, unpack())
	path := filepath.Join(home, libraryNames()[0])
	require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o755))
	require.NoError(t, os.WriteFile(path, []byte("not a library"), 0o644))
	lib, err := Setup(t.Context(), nil)
	require.NoError(t, err)
	require.Equal(t, path, lib.Path)
	requireOnly(t, filepath.Dir(home), home)
}

func TestAFailedInstallationLeavesNothing(t *testing.T) {
	home := sandbox(t, unpack()+"; echo retrying; echo 'ERROR: no network' >&2; exit 1")
	var log strings.Builder
	require.EqualError(t, install(t.Context(), &log), "pip failed (exit status 1): ERROR: no network")
	requireOnly(t, filepath.Dir(home))

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := Setup(ctx, nil)
	require.ErrorIs(t, err, context.Canceled)

	t.Setenv("PATH", "")
	require.ErrorContains(t, install(t.Context(), &log), "no Python with pip")
	requireOnly(t, filepath.Dir(home))
}

func TestSetupWithOnlyUV(t *testing.T) {
	home := sandbox(t, unpack())
	folder := os.Getenv("PATH")
	require.NoError(t, os.Rename(filepath.Join(folder, "python3"), filepath.Join(folder, "uv")))
	require.NoError(t, install(t.Context(), io.Discard))
	requireOnly(t, filepath.Dir(home), home)
}

func TestSetupWherePipRequiresAVirtualEnvironment(t *testing.T) {
	home := sandbox(t, unpack())
	t.Setenv("PIP_REQUIRE_VIRTUALENV", "true")
	require.NoError(t, install(t.Context(), io.Discard))
	requireOnly(t, filepath.Dir(home), home)
}

func TestALibraryThatDoesNotLoadIsRemoved(t *testing.T) {
	home := sandbox(t, "library=/bin/sh; "+unpack())
	for range 2 {
		err := install(t.Context(), io.Discard)
		require.ErrorContains(t, err, "the library does not load, and was removed: cannot use "+home)
		requireOnly(t, filepath.Dir(home))
		require.NoError(t, os.MkdirAll(filepath.Join(home, "lib"), 0o755)) // next, over a damaged installation
	}
}

func TestTheVariableIsFinal(t *testing.T) {
	lib, err := Load()
	require.NoError(t, err)
	for _, path := range []string{lib.Path, filepath.Dir(lib.Path)} {
		t.Setenv(pathVariable, path)
		named, err := Setup(t.Context(), nil)
		require.NoError(t, err)
		require.Equal(t, lib.Version, named.Version)
	}
	for _, path := range []string{filepath.Join(t.TempDir(), "missing"), t.TempDir(), "doc.go"} {
		t.Setenv(pathVariable, path)
		_, err := Setup(t.Context(), nil)
		require.ErrorIs(t, err, ErrUnavailable)
		require.ErrorContains(t, err, pathVariable)
		require.ErrorContains(t, err, path)
		_, err = Solve(t.Context(), &Model{}, Options{})
		require.ErrorIs(t, err, ErrUnavailable)
	}
}

func TestTheCurrentFolderIsNeverSearched(t *testing.T) {
	home := sandbox(t, unpack())
	_, err := Setup(t.Context(), nil)
	require.NoError(t, err)
	t.Chdir(home)
	for _, name := range []string{"HOME", "XDG_CACHE_HOME", "CONDA_PREFIX"} {
		t.Setenv(name, ".")
	}
	lib, _ := Load() // succeeds only where the system has a library
	require.True(t, lib.Path == "" || filepath.IsAbs(lib.Path) && !strings.HasPrefix(lib.Path, home), lib.Path)
}

func TestVersions(t *testing.T) {
	for v, usable := range map[version]bool{
		{1, 9, 0}: false, {1, 10, 0}: true, {1, 14, 0}: false, {1, 15, 1}: true, {2, 10, 0}: false,
	} {
		require.Equal(t, usable, v.check() == nil, v)
	}
}
