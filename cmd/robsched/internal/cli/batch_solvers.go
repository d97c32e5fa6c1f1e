package cli

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/cmd/robsched/internal/algorithms"
	"github.com/robsched/robsched/cmd/robsched/internal/batch"
	"github.com/robsched/robsched/cmd/robsched/internal/external"
)

// gammaList is a flag that takes what a [gammaRange] does, except that one
// number stands for itself. It may be repeated.
type gammaList []int

func (g *gammaList) Type() string   { return "LIST" }
func (g *gammaList) String() string { return (*gammaRange)(g).String() }

func (g *gammaList) Set(text string) error {
	if gamma, err := strconv.Atoi(text); err == nil && gamma >= 0 {
		*g = append(*g, gamma)
		return nil
	}
	var more gammaRange
	err := more.Set(text)
	*g = append(*g, more...)
	return err
}

// epsilonList is a flag that takes numbers with commas between them. It may be repeated.
type epsilonList []float64

func (e *epsilonList) Type() string   { return "LIST" }
func (e *epsilonList) String() string { return strings.Trim(fmt.Sprint([]float64(*e)), "[]") }

func (e *epsilonList) Set(text string) error {
	for part := range strings.SplitSeq(text, ",") {
		var epsilon fractionValue
		if err := epsilon.Set(strings.TrimSpace(part)); err != nil || epsilon == 0 {
			return errors.New("use numbers above 0, such as 0.5,0.25")
		}
		*e = append(*e, float64(epsilon))
	}
	return nil
}

// batchSolvers returns each algorithm and program, once for each gamma and epsilon.
func (a *app) batchSolvers(f *batchFlags) ([]batch.Solver, error) {
	opts, err := f.solver.options()
	if err != nil {
		return nil, err
	}
	opts.Notice = a.noticeOnce()
	var solvers []batch.Solver
	for _, name := range f.algorithms {
		entry, err := algorithms.Lookup(strings.TrimSpace(name))
		if err != nil {
			return nil, err
		}
		epsilons := f.epsilons
		if !entry.Scheme || epsilons == nil {
			epsilons = epsilonList{algorithms.DefaultEpsilon}
		}
		for _, opts.Epsilon = range epsilons {
			solvers = append(solvers, builtinSolver(entry, opts, f.certificates != "" && entry.Name == algorithms.Default))
		}
	}
	if f.certificates != "" && !slices.ContainsFunc(solvers, func(s batch.Solver) bool { return s.Settings.Certificate }) {
		return nil, usagef("only %s writes certificates; add it to --algorithm", algorithms.Default)
	}
	for _, command := range f.commands {
		solver, err := programSolver(command, opts.TimeLimit)
		if err != nil {
			return nil, usagef("--command: %w", err)
		}
		solvers = append(solvers, solver)
	}
	var all []batch.Solver
	for _, reading := range readings(&f.instance, f.gammas) {
		for _, solver := range solvers {
			solver.Settings.Reading = reading
			all = append(all, solver)
		}
	}
	return all, nil
}

func builtinSolver(entry algorithms.Entry, opts robsched.Options, certify bool) batch.Solver {
	s := batch.Settings{
		TimeLimit: opts.TimeLimit.Seconds(), WorkLimit: opts.WorkLimit, Gap: opts.Gap, Threads: opts.Threads, Seed: opts.Seed, Certificate: certify,
	}
	if entry.Scheme {
		s.Epsilon, s.AsWritten = opts.Epsilon, opts.AsWritten
	}
	solve := func(ctx context.Context, in *robsched.Instance, cores int) (*robsched.Result, batch.Certificate, error) {
		opts := opts
		opts.Threads = cores
		if !certify {
			result, err := algorithms.Guard(entry.Run)(ctx, in, opts)
			return result, nil, err
		}
		return algorithms.Certify(ctx, in, opts)
	}
	return batch.Solver{Name: entry.Name, Settings: s, Solve: solve}
}

var namedCommand = regexp.MustCompile(`(?s)^([\pL\pN_+.-]+)=(.*)`)

// programSolver runs CMD or NAME=CMD. It takes only the schedule from the
// program, and computes the makespan itself.
func programSolver(command string, limit time.Duration) (batch.Solver, error) {
	name := command
	if match := namedCommand.FindStringSubmatch(command); match != nil {
		name, command = match[1], match[2]
	}
	words, err := external.Split(command)
	if err != nil {
		return batch.Solver{}, err
	}
	if _, err := exec.LookPath(words[0]); err != nil {
		return batch.Solver{}, fmt.Errorf("%w: %w", external.ErrStart, err)
	}
	solve := func(ctx context.Context, in *robsched.Instance, _ int) (*robsched.Result, batch.Certificate, error) {
		began := time.Now()
		result, err := external.Algorithm(words)(ctx, in, robsched.Options{TimeLimit: limit})
		if err != nil {
			return nil, nil, err
		}
		result.Elapsed = time.Since(began)
		cost, err := in.Evaluate(result.Schedule)
		if err != nil {
			return nil, nil, fmt.Errorf("the schedule is invalid: %w", err)
		}
		result.Makespan, result.BoundProof = cost.Makespan, robsched.ProofExact
		return result, nil, nil
	}
	settings := batch.Settings{TimeLimit: limit.Seconds(), Command: command}
	return batch.Solver{Name: name, Settings: settings, Program: batch.DigestFiles(words), Solve: solve}, nil
}

// readings returns, for each gamma, the given flags that decide which instance a file stands for.
func readings(f *instanceFlags, gammas []int) []map[string]string {
	given := map[string]string{}
	f.cmd.Flags().Visit(func(flag *pflag.Flag) {
		if _, forTables := flag.Annotations[tableFlag]; forTables || flag.Name == "machines" || flag.Name == "speeds" {
			given[flag.Name] = flag.Value.String()
		}
	})
	if files := f.files(); files != nil { // an edited list makes other instances
		given["machines"] += " " + fmt.Sprintf("%.12s", batch.DigestFiles(files))
	}
	batch.SortColumns(given)
	if gammas == nil {
		return []map[string]string{given}
	}
	var all []map[string]string
	for _, gamma := range gammas {
		given["gamma"] = strconv.Itoa(gamma)
		all = append(all, maps.Clone(given))
	}
	return all
}
