package cli

import (
	"errors"
	"io"
	"strings"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/format"
)

// witnessFiles names the instance, its optimal schedule, the certificate, and
// the schedule of the audited algorithm.
func witnessFiles(path string) []string {
	if path == "" {
		return nil
	}
	stem := strings.TrimSuffix(path, ".json")
	return []string{path, stem + ".result.json", stem + ".certificate.json", stem + ".audited.result.json"}
}

// deliverAudit prints the report even if the witness cannot be written. The
// report then shows the instance itself.
func (a *app) deliverAudit(found *findings, f *auditFlags) error {
	err := a.writeWitness(found, witnessFiles(f.witness))
	write := found.writeText
	if f.json {
		write = found.writeJSON
	}
	return errors.Join(err, a.writeOutput(standardStream, write))
}

func (a *app) writeWitness(found *findings, paths []string) error {
	var writers []func(io.Writer) error
	switch v := found.Violation; {
	case paths == nil:
	case v != nil:
		audited := &robsched.Result{Algorithm: found.subject, Schedule: v.Schedule, Makespan: v.Makespan, BoundProof: robsched.ProofExact}
		writers = append(writers,
			func(w io.Writer) error { return format.WriteInstance(w, v.Instance) },
			func(w io.Writer) error { return format.WriteResult(w, v.Instance, v.Optimum) },
			v.Certificate.Write,
			func(w io.Writer) error { return format.WriteResult(w, v.Instance, audited) })
	case found.Failure != nil:
		writers = append(writers, func(w io.Writer) error { return format.WriteInstance(w, found.Failure.Instance) })
	}
	for i, write := range writers {
		if err := a.writeOutput(paths[i], write); err != nil {
			return err
		}
	}
	found.files = paths[:len(writers)]
	return nil
}
