// Package timing reads the files in which test runners record how long each
// test took. Each reader makes one pass, and gives durations in seconds.
package timing

import (
	"errors"
	"fmt"

	"github.com/robsched/robsched/format/internal/number"
	"github.com/robsched/robsched/format/internal/text"
)

// MaxObservations limits the durations of one file, and of one estimate.
const MaxObservations = 10_000_000

// ErrTooMany is the error for passing [MaxObservations].
var ErrTooMany = fmt.Errorf("the durations are above the limit of %d", MaxObservations)

// Log is one file of observed durations.
type Log struct {
	Observations []Observation
	// Skipped and Untimed count what was left out: tests that did not run, and
	// entries without a duration.
	Skipped, Untimed int
	// Remarks say what was assumed.
	Remarks []string
}

// Observation is one run of one job.
type Observation struct {
	// Group is a class or package that is needed only where names collide.
	Group, Job string
	// Run and Type are what a table says of the day and of the kind of job, if anything.
	Run, Type string
	Duration  number.Decimal
}

// add takes a duration as it is written.
func (l *Log) add(job, duration string) error {
	if job == "" {
		return errors.New("the name of a job is empty")
	}
	if len(l.Observations) == MaxObservations {
		return ErrTooMany
	}
	d, err := number.Parse(duration)
	if err != nil {
		return fmt.Errorf("job %s: the duration %s %w", text.Quote(job), shorten(duration), err)
	}
	l.Observations = append(l.Observations, Observation{Job: job, Duration: d})
	return nil
}

func shorten(s string) string {
	quoted := text.Quote(s)
	return quoted[1 : len(quoted)-1]
}

func (l *Log) remark(count int, format string) {
	if count > 0 {
		l.Remarks = append(l.Remarks, fmt.Sprintf(format, count))
	}
}
