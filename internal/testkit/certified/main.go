// Command certified regenerates testdata/certified: small instances with their
// optimal results and certificates. Run it from the root of the repository:
//
//	go run ./internal/testkit/certified
package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/format"
	"github.com/robsched/robsched/gen"
	"github.com/robsched/robsched/milp"
	"github.com/robsched/robsched/verify"
)

const folder = "testdata/certified"

// shapes are tried with every family of every kind. For the last, seeds are
// passed over until the configuration LP is not tight and the proof has to branch.
var shapes = []struct {
	jobs, machines, gamma int
	branching             bool
}{{8, 3, 1, false}, {12, 4, 2, false}, {18, 4, 3, true}}

func main() {
	if err := regenerate(); err != nil {
		fmt.Fprintln(os.Stderr, "certified:", err)
		os.Exit(1)
	}
}

func regenerate() error {
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return err
	}
	for _, kind := range []robsched.Kind{robsched.Identical, robsched.Uniform, robsched.Unrelated} {
		for _, family := range gen.Families(kind) {
			for _, shape := range shapes {
				c := gen.Config{Family: family, Kind: kind, Jobs: shape.jobs, Machines: shape.machines, Gamma: shape.gamma}
				if err := write(c, shape.branching && family != gen.Planted); err != nil {
					return err
				}
			}
		}
	}
	for _, kind := range []robsched.Kind{robsched.Identical, robsched.Uniform, robsched.Unrelated} {
		if err := write(gen.Config{Family: gen.Independent, Kind: kind, Jobs: 10, Machines: 3}, false); err != nil {
			return err
		}
	}
	return nil
}

func write(c gen.Config, branching bool) error {
	const mostSeeds, mostSteps = 2000, 120
	for c.Seed = 1; c.Seed <= mostSeeds; c.Seed++ {
		in, err := gen.New(c)
		if err != nil {
			return err
		}
		result, certificate, err := milp.Certify(context.Background(), in, robsched.Options{Threads: 1})
		if err != nil {
			return err
		}
		splits := slices.ContainsFunc(certificate.Steps, func(s verify.Step) bool { return s.Rule == "job" || s.Rule == "pivot" })
		if in.Kind() != c.Kind || branching && !splits || len(certificate.Steps) > mostSteps {
			continue
		}
		result.Elapsed = 0 // so that the files change only when the solver does
		name := filepath.Join(folder, fmt.Sprintf("%s-%s-n%d-m%d-g%d", c.Kind, c.Family, c.Jobs, c.Machines, c.Gamma))
		for suffix, content := range map[string]func(io.Writer) error{
			".instance.json":    func(w io.Writer) error { return format.WriteInstance(w, in) },
			".result.json":      func(w io.Writer) error { return format.WriteResult(w, in, result) },
			".certificate.json": certificate.Write,
		} {
			var text bytes.Buffer
			if err := content(&text); err != nil {
				return err
			}
			if err := os.WriteFile(name+suffix, text.Bytes(), 0o644); err != nil {
				return err
			}
		}
		return nil
	}
	return fmt.Errorf("no seed suits %+v", c)
}
