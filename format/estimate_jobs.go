package format

import (
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"strings"

	"github.com/robsched/robsched/format/internal/table"
	"github.com/robsched/robsched/format/internal/text"
)

// listedJob is an entry of a list of jobs. Either part may be empty.
type listedJob struct{ name, jobType string }

// ReadJobs limits the estimate to the jobs in a list, in that order (--jobs). Call it
// after [Estimator.Read]. The list has one name a line, or is a table or JSON records
// with a column of names, of types or of both, or is an instance or a file of timings.
//
// A job takes the history of its name, or else of its type, which then joins its
// name: "C7 (Hip replacement)". One with neither gets the mean times of the others.
func (e *Estimator) ReadJobs(r io.Reader, opts Options) error {
	return holdNotices(opts, func(opts Options) error {
		src, err := load(r, opts)
		if err != nil {
			return err
		}
		list, err := e.readList(src, opts)
		if err == nil && len(list) == 0 {
			err = errors.New("the list has no jobs")
		}
		if err = cmp.Or(err, checkJobs(int64(len(list)))); err == nil {
			e.list = list
		}
		return err
	})
}

func (e *Estimator) readList(src source, opts Options) (list []listedJob, err error) {
	var names []string
	opts.InputFormat = ""
	switch f, _ := detect(src, opts); {
	case json.Unmarshal([]byte(src.text), &names) == nil:
	case f == instanceFamily:
		d, err := parseJSON(src.text)
		if err != nil {
			return nil, err
		}
		for _, job := range d.jobs {
			list = append(list, listedJob{name: job.name})
		}
		return list, nil
	case e.startsWithJob(src.text):
		names = strings.Split(src.text, "\n")
	case f == timingFamily:
		var timings Estimator
		log, err := readTimings(src.text, opts)
		if err = cmp.Or(err, timings.add(log)); err != nil {
			return nil, err
		}
		names = timings.catalogue(Options{}).names
	default:
		t, err := readTable(src, opts, listOfJobs)
		if errors.Is(err, table.ErrNoHeader) && src.workbook == nil && f != recordFamily {
			names = strings.Split(src.text, "\n")
			break
		}
		if errors.Is(err, table.ErrNoHeader) {
			err = errors.New(`no column names the jobs or their types; head one "job" or "type", or add --jobs-column job=HEADER`)
		}
		if err != nil {
			return nil, err
		}
		for _, record := range t.Records {
			list = append(list, listedJob{record.Job, record.Type})
		}
		return list, nil
	}
	for _, name := range names {
		if name = text.Trim(name); name != "" {
			list = append(list, listedJob{name: name})
		}
	}
	return list, nil
}

// startsWithJob reports whether the first line is a known job, and so no header.
func (e *Estimator) startsWithJob(src string) bool {
	first, _, _ := strings.Cut(text.Trim(src), "\n")
	_, known := e.observations[observedJob{name: text.Trim(first)}]
	return known
}

// listed returns the name and the series of each job to estimate. A job without a history has the series -1.
func (e *Estimator) listed(c *catalogue, opts Options) (names []string, seriesOf []int, err error) {
	if e.list == nil {
		for series := range c.names {
			seriesOf = append(seriesOf, series)
		}
		return c.names, seriesOf, nil
	}
	var numbers table.Numbering
	used, byType := map[int]bool{}, 0
	for _, job := range e.list {
		name := cmp.Or(job.name, job.jobType)
		series := c.find(name)
		if series < 0 && job.jobType != "" && job.name != "" {
			if series = c.lookUp(job.jobType); series >= 0 {
				name += " (" + job.jobType + ")" // for whoever looks the job up again
				byType++
			}
		}
		names, seriesOf, used[series] = append(names, numbers.Next(name)), append(seriesOf, series), true
	}
	if len(used) == 1 && used[-1] {
		return nil, nil, c.errNoMatch(names[0])
	}
	if byType > 0 {
		opts.notify("jobs that took the history of their type, which is now part of their names: %d", byType)
	}
	unlisted := 0
	for series := range c.names {
		if !used[series] {
			unlisted++
		}
	}
	if unlisted > 0 {
		opts.notify("jobs of the history that are not listed, and were left out: %d", unlisted)
	}
	return names, seriesOf, nil
}
