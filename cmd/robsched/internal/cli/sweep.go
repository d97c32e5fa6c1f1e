package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/cmd/robsched/internal/algorithms"
	"github.com/robsched/robsched/cmd/robsched/internal/report"
	"github.com/robsched/robsched/cmd/robsched/internal/sweep"
)

const (
	defaultSweepEnd  = 10
	defaultSweepTime = 10 * time.Second
)

// sweepFlags are the flags of sweep.
type sweepFlags struct {
	instance  instanceFlags
	solver    solverFlags
	outputs   outputs
	gammas    gammaRange
	algorithm string
	json      bool
}

func (a *app) sweepCommand() *cobra.Command {
	f := sweepFlags{solver: solverFlags{timeLimit: defaultSweepTime}}
	cmd := &cobra.Command{
		Use:   "sweep FILE",
		Short: "Solve for each gamma in a range, to help choose one",
		Long: `For each gamma, show the optimum, that plan's makespan if nothing overruns, and
the worst case of the plan made for gamma 0. The second tells what protection
costs, and the third what going without it risks.

Each solve starts from the last, and has --time-limit to itself. An optimum that
is not proven in time is shown as an interval. The gamma in FILE is not used.`,
		Example: `  robsched sweep jobs.csv --machines 4
  robsched sweep instance.json --gamma 0..20:5 --time-limit 30s -o sweep.svg
  robsched sweep instance.json --gamma 0,1,2,4,8 --json`,
		Args: needArgs("FILE"),
		RunE: func(cmd *cobra.Command, args []string) error { return a.sweep(cmd.Context(), args[0], &f) },
	}
	f.instance.addWithoutGamma(cmd)
	f.solver.add(cmd)
	f.outputs.add(cmd, "the sweep", "json", "csv", "svg", "png", "html")
	addAlgorithm(cmd, &f.algorithm, algorithms.Default)
	a.addQuiet(cmd)
	cmd.Flags().VarP(&f.gammas, "gamma", "g",
		"FROM..TO, FROM..TO:STEP, a list such as 0,2,5, or N for 0..N (default from 0 to one above the jobs a machine, at most 10)")
	cmd.Flags().BoolVar(&f.json, "json", false, "print JSON instead of a table")
	return cmd
}

func (a *app) sweep(ctx context.Context, path string, f *sweepFlags) error {
	entry, err := algorithms.Lookup(f.algorithm)
	if err != nil {
		return err
	}
	opts, err := f.solver.options()
	if err != nil {
		return err
	}
	if err := a.prepare(&f.outputs, f.json, []string{path}); err != nil {
		return err
	}
	f.instance.base.Gamma = new(0)
	in, err := a.readInstance(ctx, path, &f.instance)
	if err != nil {
		return err
	}
	gammas := []int(f.gammas)
	if gammas == nil {
		for gamma := range 1 + min(defaultSweepEnd, in.Jobs(), (in.Jobs()+in.Machines()-1)/in.Machines()+1) {
			gammas = append(gammas, gamma)
		}
	}

	display, noticed := a.startProgress(0), map[string]bool{}
	var stage string // solves follow one another, so only their callbacks' copies are shared
	opts.Progress = func(p robsched.Progress) {
		stage := stage
		display.set(func() string { return stage + "  " + describeProgress(p) })
	}
	opts.Notice = func(text string) {
		if !noticed[text] {
			noticed[text] = true
			a.notice(text)
		}
	}
	rows, failure := sweep.Run(ctx, algorithms.Guard(entry.Run), in, gammas, opts, func(gamma int) {
		text := fmt.Sprintf("gamma %d of %d", gamma, gammas[len(gammas)-1])
		stage = text
		display.set(func() string { return text })
	})
	display.stop()
	if len(rows) == 0 {
		return failure
	}
	if err := a.deliverSweep(report.Sweep{Title: title(path), Instance: in, Rows: rows, Notes: f.instance.notes}, &f.outputs); err != nil {
		return withCode(exitFailure, err)
	}
	if failure == nil && ctx.Err() != nil {
		return &exitError{exitInterrupted, errors.New("interrupted; the rows so far were written")}
	}
	return failure
}

func (a *app) deliverSweep(s report.Sweep, out *outputs) error {
	return a.deliverAll(out, func(w io.Writer, format string) error {
		switch format {
		case "csv":
			return sweep.WriteCSV(w, s.Rows)
		case "svg", "png", "html":
			return s.Write(w, report.Format(format))
		}
		return sweep.WriteJSON(w, s.Rows)
	}, func(w io.Writer) error {
		headings, rows := s.Table()
		lines := align(append([][]string{headings}, rows...), strings.Repeat("r", len(headings)))
		lines[0] = a.style(a.stdout).bold(lines[0])
		lines = append(lines, "")
		for _, entry := range s.Key() {
			lines = append(lines, fmt.Sprintf("%-12s  %s", entry[0], entry[1]))
		}
		_, err := fmt.Fprintf(w, "%s\n\n%s\n", report.Size(s.Instance), strings.Join(lines, "\n"))
		return err
	})
}
