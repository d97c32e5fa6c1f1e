package format

import (
	"errors"
	"io"

	"github.com/robsched/robsched"
)

// Estimator builds an instance from observed durations. The zero value is
// ready for [Estimator.Read].
type Estimator struct{}

// Estimate says how well founded an estimated instance is.
type Estimate struct {
	// Jobs and Observations count the distinct jobs and their durations.
	Jobs, Observations int
	// SeenOnce counts the jobs with one observation, and so no deviation.
	SeenOnce int
}

// Read adds the observations in one file: a table of job and duration in which
// jobs repeat, or a JSON object that maps names to seconds.
func (e *Estimator) Read(io.Reader, Options) error { return errors.ErrUnsupported }

// Write writes the JSON instance file. A job's nominal time is the quantile
// nominal of its durations (--nominal-quantile, usually 0.5), and its deviation
// reaches to the quantile worst (--worst-quantile, usually 1). Gamma and the
// machines come from opts; what opts leaves out, the file leaves to its reader.
func (e *Estimator) Write(w io.Writer, nominal, worst float64, opts Options) (Estimate, error) {
	return Estimate{}, errors.ErrUnsupported
}

// WriteScheduleCSV writes the schedule as a table with one row a job.
func WriteScheduleCSV(w io.Writer, in *robsched.Instance, result *robsched.Result) error {
	return errors.ErrUnsupported
}

// WriteScheduleXLSX writes the schedule as a workbook.
func WriteScheduleXLSX(w io.Writer, in *robsched.Instance, result *robsched.Result) error {
	return errors.ErrUnsupported
}
