package format

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"strings"
	"time"

	"github.com/robsched/robsched/format/internal/number"
)

// durationLog is one file of observed durations.
type durationLog struct {
	observations []observation
	// inSeconds is false if the file does not state its unit.
	inSeconds bool
}

type observation struct {
	job      string
	duration number.Decimal
}

var errObservations = fmt.Errorf("the durations are above the limit of %d", maxPairs)

func readLog(r io.Reader, opts Options) (*durationLog, error) {
	src, err := load(r, opts)
	if err != nil {
		return nil, err
	}
	log := &durationLog{inSeconds: true}
	inner, isList := strings.CutPrefix(strings.TrimSpace(src.text), "[")
	inner = strings.TrimSpace(inner)
	switch {
	case src.isJSON():
		return log, readDocument(src.text, log.readObject)
	case isList && strings.IndexAny(inner, "[]{") == 0:
		return log, readDocument(src.text, log.readPairs)
	}
	return log, log.readTable(src, opts)
}

func (l *durationLog) readTable(src source, opts Options) error {
	t, err := readTable(src, opts, true)
	if err != nil {
		return err
	}
	l.inSeconds = t.Unit != 0
	names := map[string]bool{}
	l.observations = make([]observation, len(t.Records))
	for i, record := range t.Records {
		duration := record.Nominal
		if l.inSeconds {
			if duration, err = duration.Seconds(t.Unit); err != nil {
				return fmt.Errorf("%s: %s: the duration in seconds %w", t.Place(record.Line), jobLabel(record.Job, i), err)
			}
		}
		l.observations[i] = observation{record.Job, duration}
		names[record.Job] = true
	}
	noteLookalikes("jobs", maps.Keys(names), opts)
	if l.inSeconds && t.Unit != time.Second {
		opts.notify("durations were converted to seconds")
	}
	return nil
}

// readObject reads names with their seconds, each a number or a list of them.
func (l *durationLog) readObject(r jsonReader) error {
	return r.Object(func(job string) error {
		if r.Peek() == '[' {
			return r.List(func() error { return l.readOne(r, job) })
		}
		return l.readOne(r, job)
	})
}

// readPairs reads a list of [name, seconds].
func (l *durationLog) readPairs(r jsonReader) error {
	return r.List(func() error {
		var job string
		entries := 0
		err := r.List(func() (err error) {
			if entries++; entries > 1 {
				return l.readOne(r, job)
			}
			job, err = r.Text()
			return err
		})
		if err == nil && entries != 2 {
			err = fmt.Errorf("expected a name and its seconds, found a list of %d", entries)
		}
		return err
	})
}

func (l *durationLog) readOne(r jsonReader, job string) error {
	if job == "" {
		return errors.New("the name of a job is empty")
	}
	if len(l.observations) == maxPairs {
		return errObservations
	}
	duration, err := r.decimal("the duration")
	if err != nil {
		return fmt.Errorf("%s: %w", jobLabel(job, 0), err)
	}
	l.observations = append(l.observations, observation{job, duration})
	return nil
}
