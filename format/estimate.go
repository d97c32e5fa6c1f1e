package format

import (
	"errors"
	"fmt"
	"io"
	"math/big"
	"slices"
	"strconv"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/format/internal/number"
	"github.com/robsched/robsched/format/internal/table"
	"github.com/robsched/robsched/format/internal/text"
	"github.com/robsched/robsched/format/internal/timing"
)

// Estimator builds an instance from observed durations. The zero value is
// ready for [Estimator.Read].
type Estimator struct {
	jobs      []observedJob // in order of first appearance
	durations map[observedJob][]number.Decimal
	count     int
	leftOut   int
	// inSeconds is set if the files so far stated a unit of time.
	inSeconds bool
}

// observedJob is a name, and the class or package that a table gave beside it.
type observedJob struct{ group, name string }

// Estimate says how well founded an estimated instance is.
type Estimate struct {
	// Jobs and Observations count the distinct jobs and their durations.
	Jobs, Observations int
	// SeenOnce counts the jobs with one observation, and so no deviation.
	SeenOnce int
	// LeftOut counts the skipped tests and the entries without a duration.
	LeftOut int
}

// Read adds the observations in one file: a table of job and duration in which
// jobs repeat, JSON records, JUnit XML, the output of go test -json, or names
// with their seconds as JSON or as lines. Durations of a known unit are held in
// seconds. After an error, nothing has been added.
func (e *Estimator) Read(r io.Reader, opts Options) error {
	return holdNotices(opts, func(opts Options) error { return e.read(r, opts) })
}

func (e *Estimator) read(r io.Reader, opts Options) error {
	src, err := load(r, opts)
	if err != nil {
		return err
	}
	f, err := detect(src, opts)
	if err != nil {
		return err
	}
	log, err := readLog(src, f, opts)
	if err != nil {
		return err
	}
	return e.add(log)
}

func (e *Estimator) add(log durationLog) error {
	switch {
	case len(log.Observations) == 0:
		log.inSeconds = e.inSeconds
	case e.count > 0 && log.inSeconds != e.inSeconds:
		return errors.New("some of the files state a unit of time and some do not; add --time-unit s, m or h")
	case e.count+len(log.Observations) > timing.MaxObservations:
		return timing.ErrTooMany
	}
	if e.durations == nil {
		e.durations = map[observedJob][]number.Decimal{}
	}
	for _, o := range log.Observations {
		job := observedJob{o.Group, o.Job}
		earlier, known := e.durations[job]
		if !known {
			e.jobs = append(e.jobs, job)
		}
		e.durations[job] = append(earlier, o.Duration)
	}
	e.count, e.leftOut, e.inSeconds = e.count+len(log.Observations), e.leftOut+log.Skipped+log.Untimed, log.inSeconds
	return nil
}

// pooled returns the names of the jobs, and a copy of the durations of each. If any
// name occurs in two groups, in whatever files, every name is joined to its group.
func (e *Estimator) pooled(opts Options) (names []string, durations map[string][]number.Decimal) {
	groups, qualify := map[string]string{}, false
	for _, job := range e.jobs {
		if job.group == "" {
			continue
		}
		if _, qualify = groups[job.name]; qualify {
			opts.notify("%s occurs in several classes or packages, so each name includes its own; --column group= pools them instead", text.Quote(job.name))
			break
		}
		groups[job.name] = job.group
	}
	durations = make(map[string][]number.Decimal, len(e.jobs))
	for _, job := range e.jobs {
		name := job.name
		if qualify {
			name = table.Qualify(job.group, name)
		}
		if durations[name] == nil {
			names = append(names, name)
		}
		durations[name] = append(durations[name], e.durations[job]...)
	}
	return names, durations
}

// Write writes the JSON instance file. A job's nominal time is the quantile
// nominal of its durations (--nominal-quantile, usually 0.5), and its deviation
// reaches to the quantile worst (--worst-quantile, usually 1). Quantiles are
// interpolated linearly between observations. Gamma and the machines come from
// opts; what opts leaves out, the file leaves to its reader.
func (e *Estimator) Write(w io.Writer, nominal, worst float64, opts Options) (Estimate, error) {
	if ordered := 0 <= nominal && nominal <= worst && worst <= 1; !ordered {
		return Estimate{}, fmt.Errorf("--nominal-quantile is %v and --worst-quantile is %v; both must lie from 0 to 1, the second at or above the first", nominal, worst)
	}
	d, summary, err := e.draft(nominal, worst, opts)
	if err != nil {
		return Estimate{}, err
	}
	withMachines := opts.Machines != 0 || len(opts.Speeds) > 0 || len(opts.MachineNames) > 0
	d.classical, d.machines = true, make([]robsched.Machine, 1) // stand-ins, which are not written
	in, err := d.instance(opts)
	if err != nil {
		return Estimate{}, err
	}
	return summary, writeSpec(w, in.Spec(), opts.Gamma != nil, withMachines)
}

func (e *Estimator) draft(nominal, worst float64, opts Options) (*draft, Estimate, error) {
	switch {
	case e.count == 0 && e.leftOut > 0:
		return nil, Estimate{}, fmt.Errorf("there are no durations: every entry is a skipped test, or the duration is missing (%d)", e.leftOut)
	case e.count == 0:
		return nil, Estimate{}, errors.New("there are no durations to estimate from")
	}
	names, pooled := e.pooled(opts)
	if err := checkJobs(int64(len(names))); err != nil {
		return nil, Estimate{}, err
	}
	summary := Estimate{Jobs: len(names), Observations: e.count, LeftOut: e.leftOut}
	d := &draft{jobs: make([]draftJob, len(names))}
	low, high := exactShare(nominal), exactShare(worst)
	for j, name := range names {
		durations := pooled[name]
		if len(durations) == 1 {
			summary.SeenOnce++
		}
		slices.SortFunc(durations, number.Decimal.Cmp)
		base := quantile(durations, low)
		d.jobs[j] = draftJob{name: name, nominal: d.single(base), deviation: d.single(quantile(durations, high).Sub(base))}
	}
	return d, summary, nil
}

// exactShare returns the decimal that q was written as, so that 0.9 is 9/10.
func exactShare(q float64) *big.Rat {
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(q, 'f', 15, 64))
	return r
}

// quantile returns the value at position q*(n-1) of n sorted ones.
func quantile(sorted []number.Decimal, q *big.Rat) number.Decimal {
	position := new(big.Int).Mul(q.Num(), big.NewInt(int64(len(sorted)-1)))
	position, remainder := position.QuoRem(position, q.Denom(), new(big.Int))
	i := position.Int64()
	if remainder.Sign() == 0 {
		return sorted[i]
	}
	r := sorted[i+1].Sub(sorted[i]).Rat()
	r.Mul(r, new(big.Rat).SetFrac(remainder, q.Denom())).Add(r, sorted[i].Rat())
	between, _ := number.FromRat(r) // in range, as it lies between two numbers that are
	return between
}
