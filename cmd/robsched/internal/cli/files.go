package cli

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/robsched/robsched/cmd/robsched/internal/atomicfile"
)

// standardStream, as a file name, means standard input or standard output.
const standardStream = "-"

// inputName is how messages refer to an input.
func inputName(path string) string {
	if path == standardStream {
		return "standard input"
	}
	return path
}

// isRegular reports whether path is a file on disk, which can be read without waiting, and again.
func isRegular(path string) bool {
	info, err := os.Stat(path)
	return path != standardStream && err == nil && info.Mode().IsRegular()
}

// readInput parses a file, or standard input for "-". Its error is bad input,
// and begins with the file's name.
func readInput[T any](ctx context.Context, a *app, path string, parse func(io.Reader) (T, error)) (T, error) {
	if path == standardStream {
		if a.stdinTaken {
			var none T
			return none, usagef("only one input can come from standard input")
		}
		a.stdinTaken = true
	}
	value, err := await(ctx, func() (none T, err error) {
		if path == standardStream {
			return parse(a.stdin)
		}
		f, err := os.Open(path)
		if err != nil {
			return none, err
		}
		defer func() { _ = f.Close() }()
		return parse(f)
	})
	if err == nil || errors.Is(err, errInterrupted) {
		return value, err
	}
	if onPath := (*fs.PathError)(nil); errors.As(err, &onPath) {
		err = onPath.Err
	}
	return value, badInput(fmt.Errorf("%s: %w", inputName(path), err))
}

// checkOutputs makes sure, before any long work, that every output can be
// written and would replace neither an input nor another output. Empty names
// are passed over.
func (a *app) checkOutputs(inputs []string, outputs ...string) error {
	for i, out := range outputs {
		if out == "" {
			continue
		}
		for _, other := range outputs[:i] {
			if other == out && out != os.DevNull || sameFile(other, out) {
				return usagef("two outputs would both go to %s", out)
			}
		}
		if out == standardStream {
			continue
		}
		for _, in := range inputs {
			if sameFile(in, out) || in == standardStream && a.stdinIs(out) {
				return usagef("%s is an input; writing there would replace it", out)
			}
		}
		if err := atomicfile.Check(out); err != nil {
			return badInput(err)
		}
	}
	return nil
}

// sameFile reports whether two names lead to one regular file, present or future.
func sameFile(a, b string) bool {
	if a == "" || b == "" || a == standardStream || b == standardStream {
		return false
	}
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	if errA == nil || errB == nil {
		return errA == nil && errB == nil && infoA.Mode().IsRegular() && os.SameFile(infoA, infoB)
	}
	dirA, errA := os.Stat(filepath.Dir(a))
	dirB, errB := os.Stat(filepath.Dir(b))
	return errA == nil && errB == nil && os.SameFile(dirA, dirB) && filepath.Base(a) == filepath.Base(b)
}

// stdinIs reports whether standard input is redirected from the file at path.
func (a *app) stdinIs(path string) bool {
	f, ok := a.stdin.(*os.File)
	if !ok {
		return false
	}
	in, errIn := f.Stat()
	out, errOut := os.Stat(path)
	return errIn == nil && errOut == nil && in.Mode().IsRegular() && os.SameFile(in, out)
}

// writeOutput writes a file atomically, or standard output for "" and "-".
func (a *app) writeOutput(path string, write func(io.Writer) error) error {
	if path != "" && path != standardStream {
		return atomicfile.Write(path, write)
	}
	a.clearStatus()
	out := bufio.NewWriterSize(a.stdout, 64<<10)
	if err := write(out); err != nil {
		return err
	}
	return out.Flush()
}

// fileValue is a flag that takes a file name. It refuses an empty one, which a
// script's unset variable would otherwise turn into a flag silently ignored.
type fileValue string

func (f *fileValue) Type() string   { return "FILE" }
func (f *fileValue) String() string { return string(*f) }

func (f *fileValue) Set(path string) error {
	if path == "" {
		return errors.New("the file name is empty")
	}
	*f = fileValue(path)
	return nil
}
