package cli

import (
	"bytes"
	"context"
	"io"
	"os"
	"path/filepath"
	"slices"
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

Each FILE is a table of job and duration in which jobs repeat, or a JSON object
that maps names to seconds, as pytest-split writes. A folder stands for the
.json, .csv, .tsv, .xlsx and .test_durations files in it.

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
	flags.Lookup("machines").Usage = "number of machines"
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
	paths, err := observationFiles(args)
	if err != nil {
		return err
	}
	if err := a.checkOutputs(paths, f.output); err != nil {
		return err
	}
	var estimator format.Estimator
	for _, path := range paths {
		opts.Notice = a.noticeAbout(path)
		if _, err := readInput(ctx, a, path, func(r io.Reader) (any, error) { return nil, estimator.Read(r, opts) }); err != nil {
			return err
		}
	}
	// Built in memory first, so that bad input and a failed write get their own exit codes.
	var instance bytes.Buffer
	opts.Notice = a.notice
	estimate, err := estimator.Write(&instance, f.nominal, f.worst, opts)
	if err != nil {
		return badInput(err)
	}
	if err := a.writeOutput(f.output, func(w io.Writer) error { _, err := instance.WriteTo(w); return err }); err != nil {
		return err
	}
	once := report.Count(estimate.SeenOnce, "job") + " seen only once"
	if estimate.SeenOnce > 0 {
		once += ", and so given no deviation"
	}
	a.noticef("%s from %s; %s", report.Count(estimate.Jobs, "job"), report.Count(estimate.Observations, "duration"), once)
	return nil
}

// observationFiles replaces each folder by the files in it.
func observationFiles(args []string) ([]string, error) {
	var paths []string
	for _, arg := range args {
		if info, err := os.Stat(arg); arg == standardStream || err != nil || !info.IsDir() {
			paths = append(paths, arg)
			continue
		}
		entries, err := os.ReadDir(arg)
		if err != nil {
			return nil, badInput(err)
		}
		before := len(paths)
		for _, e := range entries {
			extension := strings.ToLower(filepath.Ext(e.Name()))
			if !e.IsDir() && slices.Contains([]string{".json", ".csv", ".tsv", ".xlsx", ".test_durations"}, extension) {
				paths = append(paths, filepath.Join(arg, e.Name()))
			}
		}
		if len(paths) == before {
			return nil, usagef("%s: the folder has no .json, .csv, .tsv, .xlsx or .test_durations file", arg)
		}
	}
	return paths, nil
}
