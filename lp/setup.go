package lp

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"time"
)

// Setup makes HiGHS available and loads it. Unless it is already there, Setup
// installs version 1.15.1 into the user's cache folder, from the Python package
// highsbox, with pip or uv. It changes no Python environment. If that fails, a
// library of the system serves instead, where there is one. If ROBSCHED_HIGHS is
// set, Setup only loads that.
//
// An installation appears whole or not at all, so Setup may be repeated,
// interrupted or run by several processes at once. It tells log, which may be
// nil, what it is doing.
func Setup(ctx context.Context, log io.Writer) (Library, error) {
	if os.Getenv(pathVariable) != "" {
		return Load()
	}
	if log == nil {
		log = io.Discard
	}
	err := install(ctx, log)
	if ctx.Err() != nil {
		return Library{}, ctx.Err()
	}
	lib, loadErr := Load()
	switch {
	case err == nil:
		return lib, loadErr
	case loadErr != nil:
		return Library{}, fmt.Errorf("cannot install HiGHS: %w; a library from elsewhere can be named in %s", err, pathVariable)
	}
	_, _ = fmt.Fprintf(log, "Cannot install HiGHS %s: %v. Using %s.\n", pinnedVersion, err, lib.Path)
	return lib, nil
}

func install(ctx context.Context, log io.Writer) error {
	home, err := cacheFolder()
	if err != nil {
		return err
	}
	if _, err := openIn(home); err == nil {
		return nil
	}
	if runtime.GOOS == "windows" && runtime.GOARCH == "arm64" {
		return errors.New("it has no wheel for Windows on arm64; use the amd64 build of robsched")
	}
	_, _ = fmt.Fprintf(log, "Installing HiGHS %s into %s\n", pinnedVersion, home)
	if err := os.MkdirAll(filepath.Dir(home), 0o755); err != nil {
		return err
	}
	staging, err := os.MkdirTemp(filepath.Dir(home), "installing-")
	if err != nil {
		return err
	}
	defer func() {
		_ = os.RemoveAll(staging)         // what stays behind is never read
		_ = os.Remove(filepath.Dir(home)) // only if it is empty
	}()
	if err := download(ctx, staging); err != nil {
		return err
	}
	return publish(filepath.Join(staging, "package", "highsbox", "highs_dist"), home, filepath.Join(staging, "damaged"))
}

// publish renames a complete installation to home. A rename never replaces a
// folder, so the first process wins. A home that does not load, whether it is
// old or the fresh one, is moved to the trash.
func publish(fresh, home, trash string) error {
	if _, err := os.Stat(fresh); err != nil {
		return fmt.Errorf("the package lacks HiGHS: %w", err)
	}
	moveErr := os.Rename(fresh, home) // whoever succeeded, the test is whether home now loads
	_, err := openIn(home)
	if err != nil && moveErr != nil {
		moveErr = errors.Join(os.Rename(home, trash+"-old"), os.Rename(fresh, home))
		if _, err = openIn(home); err != nil && moveErr != nil {
			return fmt.Errorf("cannot replace %s: %s", home, strings.ReplaceAll(moveErr.Error(), "\n", "; "))
		}
	}
	if err == nil {
		return nil
	}
	if moveErr := os.Rename(home, trash); moveErr != nil && !errors.Is(moveErr, fs.ErrNotExist) {
		return fmt.Errorf("the library does not load (%w), and cannot be removed: %w", err, moveErr)
	}
	return fmt.Errorf("the library does not load, and was removed: %w", err)
}

// download has pip or uv unpack the wheel into staging/package.
func download(ctx context.Context, staging string) error {
	name, install, err := findInstaller(ctx, staging)
	if err != nil {
		return err
	}
	output, err := runIn(ctx, staging, append(install, "--quiet", "--no-deps", "--only-binary=:all:",
		"--target", filepath.Join(staging, "package"), "highsbox=="+pinnedVersion))
	if err == nil {
		return nil
	}
	if name == "pip" { // it ends with the cause, whereas uv spreads that over its lines
		output = output[bytes.LastIndexByte(output, '\n')+1:]
	}
	return fmt.Errorf("%s failed (%w): %s", name, err, bytes.Join(bytes.Fields(output), []byte(" ")))
}

// findInstaller returns pip or uv, with the start of its command to install.
func findInstaller(ctx context.Context, folder string) (name string, install []string, err error) {
	works := func(command string) bool {
		_, err := runIn(ctx, folder, strings.Fields(command+" --version"))
		return err == nil
	}
	for _, pip := range []string{"python3 -m pip", "python -m pip", "py -m pip", "pip3", "pip"} {
		if works(pip) {
			return "pip", strings.Fields(pip + " install --no-input --disable-pip-version-check --no-user --no-compile"), nil
		}
	}
	if works("uv") {
		return "uv", strings.Fields("uv pip install --no-cache"), nil
	}
	return "", nil, errors.New("found no Python with pip, and no uv, on the PATH")
}

// runIn runs a command in a folder of ours, since Python imports modules from
// the folder where it starts.
func runIn(ctx context.Context, folder string, command []string) ([]byte, error) {
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	cmd.Dir = folder
	// The rule guards Python's environments, and none is touched. pip knows it
	// by two names, and a variable outranks its configuration files.
	cmd.Env = append(cmd.Environ(), "PIP_REQUIRE_VIRTUALENV=0", "PIP_REQUIRE_VENV=0")
	cmd.WaitDelay = time.Second // a child of a killed wrapper script may hold the pipe open
	output, err := cmd.CombinedOutput()
	return bytes.TrimSpace(output), err
}
