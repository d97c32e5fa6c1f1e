package cli

import (
	"context"
	"errors"
	"io"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/cmd/robsched/internal/report"
	"github.com/robsched/robsched/format"
	"github.com/robsched/robsched/verify"
)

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
func (a *app) deliver(ctx context.Context, s solution, path string, f *solveFlags) error {
	s.title, s.notes = title(path), f.instance.notes
	s.reading, _ = f.instance.options() // reading the instance has validated them
	var certificateErr error
	if s.certificate != nil {
		certificateErr = a.writeOutput(f.certificate, s.certificate.Write)
	}
	err := errors.Join(certificateErr, a.deliverAll(&f.outputs, s.write, func(w io.Writer) error {
		if f.certificate == standardStream {
			return nil
		}
		return s.writeTable(w, a.columns(a.stdout), a.style(a.stdout))
	}))
	if err == nil && ctx.Err() != nil {
		return &exitError{exitInterrupted, errors.New("interrupted; the best result so far was written")}
	}
	return withCode(exitFailure, err)
}

func (s solution) write(w io.Writer, kind string) error {
	switch kind {
	case "csv":
		return format.WriteScheduleCSV(w, s.in, s.result)
	case "xlsx":
		return format.WriteScheduleXLSXWithNotes(w, s.in, s.result, s.notes)
	case "svg", "png", "pdf", "html":
		e, err := s.in.Evaluate(s.result.Schedule)
		if err != nil {
			return err
		}
		plan := report.Plan{Title: s.title, Notes: s.notes, Instance: s.in, Evaluation: e, Bound: s.result.LowerBound, BoundBasis: report.Floating, Deadline: s.result.Deadline}
		if s.result.BoundProof == robsched.ProofExact {
			plan.BoundBasis = report.Derived
		}
		if s.result.Count != nil {
			plan.Count, plan.CountBasis, plan.Bound, plan.BoundBasis = s.result.Count, report.Derived, robsched.Time{}, report.NoBound
		}
		return plan.Write(w, report.Format(kind))
	}
	return format.WriteResultWithReading(w, s.in, s.result, s.reading)
}
