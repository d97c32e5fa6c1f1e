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
	"github.com/robsched/robsched/format"
	"github.com/robsched/robsched/verify"
)

// solveFlags are the flags of solve.
type solveFlags struct {
	instance                      instanceFlags
	solver                        solverFlags
	outputs                       outputs
	algorithm, start, certificate string
	json                          bool
}

func (a *app) solveCommand() *cobra.Command {
	var f solveFlags
	var list strings.Builder
	for _, e := range algorithms.All() {
		fmt.Fprintf(&list, "\n  %-14s %s", e.Name, e.Summary)
	}
	cmd := &cobra.Command{
		Use:   "solve FILE",
		Short: "Find the schedule with the shortest worst case",
		Long: `Find the schedule with the shortest worst case, and a lower bound on the optimum.

FILE is JSON, CSV, TSV, xlsx, a list or matrix of times, or the timings of a test
run; - reads standard input.
At the time limit, or at Ctrl-C, the best result so far is written.

Algorithms:` + list.String(),
		Example: `  robsched solve jobs.csv --machines 4 --gamma 2
  robsched solve instance.json --time-limit 10s -o plan.json -o plan.xlsx
  robsched solve instance.json -o plan.json --certificate proof.json
  robsched solve instance.json --algorithm eptas --epsilon 0.25 --json`,
		Args: needArgs("FILE"),
		RunE: func(cmd *cobra.Command, args []string) error { return a.solve(cmd.Context(), args[0], &f) },
	}
	f.instance.add(cmd)
	f.solver.add(cmd)
	f.outputs.add(cmd, "the result", "json", "csv", "xlsx", "svg", "png", "html")
	addAlgorithm(cmd, &f.algorithm, algorithms.Default)
	a.addQuiet(cmd)
	flags := cmd.Flags()
	flags.Var((*fileValue)(&f.start), "start", "improve on the schedule in this `RESULT` file")
	flags.Var((*fileValue)(&f.certificate), "certificate", "write a proof of the lower bound to `FILE`, for verify")
	flags.BoolVar(&f.json, "json", false, "print the result as JSON instead of a table")
	return cmd
}

func (a *app) solve(ctx context.Context, path string, f *solveFlags) error {
	began := time.Now()
	entry, opts, err := a.planSolve(path, f)
	if err != nil {
		return err
	}
	in, start, err := a.readProblem(ctx, path, f)
	if err != nil {
		return err
	}
	opts.Start = start
	if opts.TimeLimit > 0 && isRegular(path) {
		// Reading a file counts against the limit; waiting for a pipe does not. Writing counts too.
		const writingPerJob = 500 * time.Nanosecond
		left := opts.TimeLimit - time.Since(began)
		opts.TimeLimit = max(left-min(time.Duration(in.Jobs())*writingPerJob, left/4), time.Millisecond)
	}

	display := a.startProgress(f.solver.timeLimit)
	opts.Notice = a.notice
	opts.Progress = func(p robsched.Progress) { display.set(func() string { return describeProgress(p) }) }
	s, solving := solution{in: in, title: title(path), notes: f.instance.notes}, time.Now()
	s.reading, _ = f.instance.options() // reading the instance has validated them
	if f.certificate != "" {
		s.result, s.certificate, err = algorithms.Certify(ctx, in, opts)
	} else {
		s.result, err = algorithms.Guard(entry.Run)(ctx, in, opts)
	}
	display.stop()
	if err != nil {
		return err
	}

	switch {
	case ctx.Err() != nil:
		s.stopped = "interrupted"
	case opts.TimeLimit > 0 && time.Since(solving) >= opts.TimeLimit:
		s.stopped = "time limit reached"
	case opts.WorkLimit > 0 && entry.Exact && s.result.Gap() > opts.Gap:
		s.stopped = "work limit reached"
	}
	if err := a.deliver(s, f); err != nil {
		return withCode(exitFailure, err)
	}
	if ctx.Err() != nil {
		return &exitError{exitInterrupted, errors.New("interrupted; the best result so far was written")}
	}
	return nil
}

// planSolve finds every fault that needs no reading and no solving.
func (a *app) planSolve(path string, f *solveFlags) (entry algorithms.Entry, opts robsched.Options, err error) {
	if entry, err = algorithms.Lookup(f.algorithm); err != nil {
		return entry, opts, err
	}
	if opts, err = f.solver.options(); err != nil {
		return entry, opts, err
	}
	if f.certificate != "" && entry.Name != algorithms.Default {
		return entry, opts, usagef("only --algorithm %s writes a certificate; to certify the result of %s, pass it as --start",
			algorithms.Default, entry.Name)
	}
	if err := a.prepare(&f.outputs, f.json, []string{path}, f.certificate); err != nil {
		return entry, opts, err
	}
	// The result may replace --start: that is how a run is continued.
	return entry, opts, a.checkOutputs([]string{f.start}, f.certificate)
}

// readProblem returns the instance, and the schedule of --start if there is one.
func (a *app) readProblem(ctx context.Context, path string, f *solveFlags) (*robsched.Instance, robsched.Schedule, error) {
	if f.start == "" {
		in, err := a.readInstance(ctx, path, &f.instance)
		return in, nil, err
	}
	in, claims, err := a.readSolved(ctx, path, f.start, &f.instance)
	if err != nil {
		return nil, nil, err
	}
	if _, err := in.Evaluate(claims.Assignment); err != nil {
		return nil, nil, usagef("--start %s: %w", f.start, err)
	}
	return in, claims.Assignment, nil
}

func describeProgress(p robsched.Progress) string {
	low, high := report.Bracket(p.LowerBound, p.Makespan)
	return fmt.Sprintf("makespan %s  bound %s  gap %s", high, low, report.Percent(p.Gap()))
}

// solution is a result with what its outputs need.
type solution struct {
	in          *robsched.Instance
	result      *robsched.Result
	certificate *verify.Certificate
	title       string
	notes       []string
	reading     format.Options
	// stopped says why the run ended early, if it did.
	stopped string
}

// deliver writes the certificate, then the files, then standard output, which
// a closed pipe can make the last thing that the process does.
func (a *app) deliver(s solution, f *solveFlags) error {
	var certificateErr error
	if s.certificate != nil {
		certificateErr = a.writeOutput(f.certificate, s.certificate.Write)
	}
	return errors.Join(certificateErr, a.deliverAll(&f.outputs, s.write, func(w io.Writer) error {
		if f.certificate == standardStream {
			return nil
		}
		return s.writeTable(w, a.columns(a.stdout), a.style(a.stdout))
	}))
}

func (s solution) write(w io.Writer, kind string) error {
	switch kind {
	case "csv":
		return format.WriteScheduleCSV(w, s.in, s.result)
	case "xlsx":
		return format.WriteScheduleXLSXWithNotes(w, s.in, s.result, s.notes)
	case "svg", "png", "html":
		e, err := s.in.Evaluate(s.result.Schedule)
		if err != nil {
			return err
		}
		plan := report.Plan{Title: s.title, Notes: s.notes, Instance: s.in, Evaluation: e, Bound: s.result.LowerBound, BoundBasis: report.Floating}
		if s.result.BoundProof == robsched.ProofExact {
			plan.BoundBasis = report.Derived
		}
		return plan.Write(w, report.Format(kind))
	}
	return format.WriteResultWithReading(w, s.in, s.result, s.reading)
}
