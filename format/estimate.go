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
)

// Estimator builds an instance from observed durations. The zero value is
// ready for [Estimator.Read].
type Estimator struct {
	names     []string // in order of first appearance
	durations map[string][]number.Decimal
	count     int
	// inSeconds is set if the files so far stated a unit of time.
	inSeconds bool
}

// Estimate says how well founded an estimated instance is.
type Estimate struct {
	// Jobs and Observations count the distinct jobs and their durations.
	Jobs, Observations int
	// SeenOnce counts the jobs with one observation, and so no deviation.
	SeenOnce int
}

// Read adds the observations in one file: a table of job and duration in which
// jobs repeat, or a JSON object that maps names to seconds. Durations of a
// known unit are held in seconds. After an error, nothing has been added.
func (e *Estimator) Read(r io.Reader, opts Options) error {
	return holdNotices(opts, func(opts Options) error { return e.read(r, opts) })
}

func (e *Estimator) read(r io.Reader, opts Options) error {
	log, err := readLog(r, opts)
	switch {
	case err != nil:
		return err
	case len(log.observations) == 0:
		return nil
	case e.count > 0 && log.inSeconds != e.inSeconds:
		return errors.New("some of the files state a unit of time and some do not; add --time-unit s, m or h")
	case e.count+len(log.observations) > maxPairs:
		return errObservations
	}
	if e.durations == nil {
		e.durations = map[string][]number.Decimal{}
	}
	for _, o := range log.observations {
		earlier, known := e.durations[o.job]
		if !known {
			e.names = append(e.names, o.job)
		}
		e.durations[o.job] = append(earlier, o.duration)
	}
	e.count, e.inSeconds = e.count+len(log.observations), log.inSeconds
	return nil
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
	if e.count == 0 {
		return Estimate{}, errors.New("there are no durations to estimate from")
	}
	if err := checkJobs(int64(len(e.names))); err != nil {
		return Estimate{}, err
	}
	summary := Estimate{Jobs: len(e.names), Observations: e.count}
	d := draft{gamma: new(0), machines: make([]robsched.Machine, 1), jobs: make([]draftJob, len(e.names))}
	low, high := exactShare(nominal), exactShare(worst)
	for j, name := range e.names {
		durations := e.durations[name]
		if len(durations) == 1 {
			summary.SeenOnce++
		}
		slices.SortFunc(durations, number.Decimal.Cmp)
		base := quantile(durations, low)
		d.jobs[j] = draftJob{name: name, nominal: d.single(base), deviation: d.single(quantile(durations, high).Sub(base))}
	}
	in, err := d.instance(opts)
	if err != nil {
		return Estimate{}, err
	}
	return summary, writeSpec(w, in.Spec(), opts.Gamma != nil, opts.Machines != 0 || len(opts.Speeds) > 0)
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
