package batch

import (
	"cmp"
	"context"
	"errors"
	"io"
	"runtime"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/cmd/robsched/internal/atomicfile"
	"github.com/robsched/robsched/format"
)

// Run does the pending runs, and calls finished, one call at a time, as each
// reaches the disk. It fails only if the log or a certificate cannot be
// written, or ctx ends. A run that ctx cuts short is not recorded.
func (b *Batch) Run(ctx context.Context, finished func(Record)) error {
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(b.Workers)
	var mu sync.Mutex
	var broken error // after a failed write, another would join onto a torn line
	for _, t := range b.pending {
		group.Go(func() error {
			if running.Err() != nil {
				return running.Err()
			}
			r, err := b.do(running, t)
			if err != nil {
				return err
			}
			mu.Lock()
			defer mu.Unlock()
			r.Finished = time.Now().UTC()
			if broken == nil {
				broken = appendRecord(b.log, r)
			}
			if broken != nil {
				return broken
			}
			if r.Outcome != nil {
				r.Assignment = nil
			}
			b.Records = append(b.Records, r)
			finished(r)
			return nil
		})
	}
	return group.Wait()
}

func (b *Batch) do(ctx context.Context, t task) (Record, error) {
	r := Record{
		Version: logVersion, Instance: b.fromLog(t.path), path: t.path,
		Algorithm: t.solver.Name, Settings: t.solver.Settings, Program: t.solver.Program, Release: b.Release,
	}
	var in *robsched.Instance
	var err error
	r.SHA256, err = readDigesting(t.path, func(file io.Reader) (err error) {
		in, err = b.Read(t.path, file, r.Settings)
		return err
	})
	if err != nil {
		r.Status, r.Error = BadInput, err.Error()
		return r, nil
	}
	cores := cmp.Or(r.Settings.Threads, max(1, runtime.GOMAXPROCS(0)/b.Workers))
	result, certificate, err := t.solver.Solve(ctx, in, cores)
	switch {
	case ctx.Err() != nil && (err != nil || !result.Optimal()):
		return r, ctx.Err()
	case errors.Is(err, robsched.ErrUnsupported):
		r.Status, r.Error = Unsupported, strings.Replace(err.Error(), robsched.ErrUnsupported.Error()+": ", "", 1)
		return r, nil
	case err != nil:
		r.Status, r.Error = Failed, err.Error()
		return r, nil
	}
	r.Status, r.Outcome = Feasible, outcomeOf(in, result, cores)
	if result.Optimal() {
		r.Status = Optimal
	}
	if certificate != nil {
		r.Certificate, err = b.saveCertificate(b.certificateStem(r), in, result, certificate)
	}
	return r, err
}

// saveCertificate writes the certificate and the result that it belongs to.
// It comes before the record, so that no record names a missing file.
func (b *Batch) saveCertificate(stem string, in *robsched.Instance, result *robsched.Result, c Certificate) (string, error) {
	err := atomicfile.Write(stem+resultSuffix, func(w io.Writer) error { return format.WriteResult(w, in, result) })
	if err != nil {
		return "", err
	}
	if err := atomicfile.Write(stem+certificateSuffix, c.Write); err != nil {
		return "", err
	}
	path, err := absolute(stem + certificateSuffix)
	return b.fromLog(path), err
}
