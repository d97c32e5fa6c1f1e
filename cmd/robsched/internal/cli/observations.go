package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/robsched/robsched/format"
)

// readObservations reads what observationFiles found. The notices are for the
// caller to print once all is well, so that a refusal is one line.
func (a *app) readObservations(ctx context.Context, paths []string, optional map[string]bool, opts format.Options) (*format.Estimator, []string, error) {
	var estimator format.Estimator
	var notices []string
	accounted := map[string]bool{}
	for _, path := range paths {
		opts.Notice = func(text string) {
			// Files of one kind have the same columns, which need telling once.
			if !accounted[text] {
				accounted[text] = strings.HasPrefix(text, "columns: ") || strings.HasPrefix(text, "durations were converted")
				notices = append(notices, inputName(path)+": "+text)
			}
		}
		_, err := readInput(ctx, a, path, func(r io.Reader) (any, error) { return nil, estimator.Read(r, opts) })
		if optional[path] && errors.Is(err, format.ErrUnknownFormat) {
			notices = append(notices, path+": passed over, as it holds no durations in a known format")
		} else if err != nil {
			return nil, nil, err
		}
	}
	return &estimator, notices, nil
}

var (
	// A file with such a name, directly in a folder, must hold observations.
	observationExtensions = []string{".json", ".csv", ".tsv", ".xlsx", ".test_durations"}
	// These often hold other things.
	possibleExtensions = []string{".xml", ".log", ".jsonl", ".ndjson"}
)

// observationFiles replaces each folder by the files in it, at any depth but not in
// hidden folders. Those that are optional may be passed over if they fit no format.
func observationFiles(args []string) (paths []string, optional map[string]bool, err error) {
	optional = map[string]bool{}
	for _, arg := range args {
		if info, err := os.Stat(arg); arg == standardStream || err != nil || !info.IsDir() {
			paths = append(paths, arg)
			continue
		}
		before := len(paths)
		err := fs.WalkDir(os.DirFS(arg), ".", func(name string, e fs.DirEntry, err error) error {
			unpacked, packed := strings.CutSuffix(strings.ToLower(name), ".gz")
			usual := slices.Contains(observationExtensions, filepath.Ext(unpacked))
			switch path := filepath.Join(arg, name); {
			case err != nil:
				return fmt.Errorf("%s: %w", arg, err)
			case e.IsDir() && name != "." && strings.HasPrefix(e.Name(), "."):
				return fs.SkipDir
			case !e.IsDir() && (usual || slices.Contains(possibleExtensions, filepath.Ext(unpacked))):
				paths, optional[path] = append(paths, path), !usual || packed || strings.Contains(name, "/")
			}
			return nil
		})
		if err != nil {
			return nil, nil, badInput(err)
		}
		if len(paths) == before {
			return nil, nil, usagef("%s: the folder has no file that ends in %s", arg, strings.Join(slices.Concat(observationExtensions, possibleExtensions), ", "))
		}
	}
	return paths, optional, nil
}
