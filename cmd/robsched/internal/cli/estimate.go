package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/robsched/robsched/cmd/robsched/internal/report"
	"github.com/robsched/robsched/format"
)

// estimateFlags are the flags of estimate.
type estimateFlags struct {
	instance       instanceFlags
	nominal, worst float64
	output         string
}

func (a *app) estimateCommand() *cobra.Command {
	f := estimateFlags{nominal: 0.5, worst: 1}
	cmd := &cobra.Command{
		Use:   "estimate FILE...",
		Short: "Build an instance from observed durations",
		Long: `Build a JSON instance from observed durations. A job's nominal time is the median
of its durations, and its deviation reaches to the maximum.

Each FILE is a table of job and duration in which jobs repeat, JUnit XML, the
output of go test -json, lines of name:seconds, JSON records, or a JSON object
that maps names to seconds, as pytest-split writes. A folder stands for such
files in it, at any depth. Skipped tests and rows without a duration are left out.

--machines and --gamma are stored if given; otherwise solve asks for them.`,
		Example: `  robsched estimate history.csv -o instance.json
  robsched estimate timings/*.json --worst-quantile 0.95 -o tests.json
  robsched estimate timings | robsched solve - --machines 4 --gamma 3`,
		Args: func(cmd *cobra.Command, args []string) error { return needArgs("FILE")(cmd, args[:min(1, len(args))]) },
		RunE: func(cmd *cobra.Command, args []string) error { return a.estimate(cmd.Context(), args, &f) },
	}
	f.instance.add(cmd)
	a.addQuiet(cmd)
	flags := cmd.Flags()
	flags.Lookup("gamma").Usage = "how many jobs may overrun"
	flags.Lookup("machines").Usage = "the number `N` of machines, or their names with commas"
	flags.Var((*fractionValue)(&f.nominal), "nominal-quantile", "the quantile that is a job's nominal time")
	flags.Var((*fractionValue)(&f.worst), "worst-quantile", "the quantile that its deviation reaches to")
	flags.VarP((*fileValue)(&f.output), "output", "o", "write the instance to `FILE` instead of standard output")
	return cmd
}

func (a *app) estimate(ctx context.Context, args []string, f *estimateFlags) error {
	opts, err := f.instance.options()
	if err != nil {
		return err
	}
	if f.output != "" {
		if err := (&outputs{paths: []string{f.output}, formats: []string{"json"}}).validate(true); err != nil {
			return err
		}
	}
	paths, optional, err := observationFiles(args)
	if err != nil {
		return err
	}
	if err := a.checkOutputs(paths, f.output); err != nil {
		return err
	}
	var estimator format.Estimator
	// Notices wait for success, so that a refusal is one line.
	var notices []string
	accounted := map[string]bool{}
	for _, path := range paths {
		opts.Notice = func(text string) {
			// Files of one kind have the same columns, which need telling once.
			if !accounted[text] {
				accounted[text] = strings.HasPrefix(text, "columns: ")
				notices = append(notices, inputName(path)+": "+text)
			}
		}
		_, err := readInput(ctx, a, path, func(r io.Reader) (any, error) { return nil, estimator.Read(r, opts) })
		if optional[path] && errors.Is(err, format.ErrUnknownFormat) {
			notices = append(notices, path+": passed over, as it holds no durations in a known format")
		} else if err != nil {
			return err
		}
	}
	// Built in memory first, so that bad input and a failed write get their own exit codes.
	var instance bytes.Buffer
	opts.Notice = func(text string) { notices = append(notices, text) }
	estimate, err := estimator.Write(&instance, f.nominal, f.worst, opts)
	if err != nil {
		return badInput(err)
	}
	if err := a.writeOutput(f.output, func(w io.Writer) error { _, err := instance.WriteTo(w); return err }); err != nil {
		return err
	}
	for _, text := range notices {
		a.notice(text)
	}
	once := report.Count(estimate.SeenOnce, "job") + " seen only once"
	if estimate.SeenOnce > 0 {
		once += ", and so given no deviation"
	}
	if estimate.LeftOut > 0 {
		once += "; " + strconv.Itoa(estimate.LeftOut) + " left out, as skipped or without a duration"
	}
	a.noticef("%s from %s; %s", report.Count(estimate.Jobs, "job"), report.Count(estimate.Observations, "duration"), once)
	return nil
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
