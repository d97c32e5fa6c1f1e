package format

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/format/internal/table"
	"github.com/robsched/robsched/format/internal/text"
)

// listedJob is an entry of a list of jobs. Its name or its type may be empty.
type listedJob struct {
	name, jobType string
	more          *jobExtras
}

// jobList is a list of jobs, and the machines if it restricts a job to some.
type jobList struct {
	jobs     []listedJob
	machines []robsched.Machine
}

// ReadJobs limits the estimate to the jobs in a list, in that order (--jobs). Call it
// after [Estimator.Read]. The list has one name a line, or is a table or JSON records
// with a column of names, of types or of both, or is an instance or a file of timings.
//
// A job takes the history of its name, or else of its type, which then joins its
// name: "C7 (Hip replacement)". One with neither gets the mean times of the others.
// It keeps its labels and allowed machines, which are among the machines of opts if it has any.
func (e *Estimator) ReadJobs(r io.Reader, opts Options) error {
	return holdNotices(opts, func(opts Options) error {
		src, err := load(r, opts)
		if err != nil {
			return err
		}
		list, err := e.readList(src, opts)
		if err == nil && len(list.jobs) == 0 {
			err = errors.New("the list has no jobs")
		}
		if err = cmp.Or(err, checkJobs(int64(len(list.jobs)))); err == nil {
			e.list = list
		}
		return err
	})
}

func (e *Estimator) readList(src source, opts Options) (list jobList, err error) {
	var names []string
	opts.InputFormat = ""
	switch f, _ := detect(src, opts); {
	case json.Unmarshal([]byte(src.text), &names) == nil:
	case f == instanceFamily:
		d, err := parseJSON(src.text)
		if err != nil {
			return list, err
		}
		for _, job := range d.jobs {
			list.jobs = append(list.jobs, listedJob{name: job.name, more: job.more})
		}
		if d.restricted() {
			for _, m := range d.machines {
				list.machines = append(list.machines, robsched.Machine{Name: m.Name})
			}
		}
		return list, nil
	case e.startsWithJob(src.text):
		names = strings.Split(src.text, "\n")
	case f == timingFamily:
		var timings Estimator
		log, err := readTimings(src.text, opts)
		if err = cmp.Or(err, timings.add(log)); err != nil {
			return list, err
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
			return list, err
		}
		return listOfTable(t, opts)
	}
	for _, name := range names {
		if name = text.Trim(name); name != "" {
			list.jobs = append(list.jobs, listedJob{name: name})
		}
	}
	return list, nil
}

func listOfTable(t *table.Table, opts Options) (list jobList, err error) {
	var r *roster
	if slices.ContainsFunc(t.Records, hasLimits) {
		if r, err = newRoster(t, false, opts); err != nil {
			return list, err
		}
		if err = checkSize(len(t.Records), len(r.names)); err != nil {
			return list, err
		}
		for _, name := range r.names {
			list.machines = append(list.machines, robsched.Machine{Name: name})
		}
	}
	for j, record := range t.Records {
		job := listedJob{record.Job, record.Type, labelled(record.Labels)}
		if hasLimits(record) {
			machines, err := r.allowed(record, false)
			if err != nil {
				return list, fmt.Errorf("%s: %s: %w", t.Place(record.Line), jobLabel(record.Job, j), err)
			}
			job.more = &jobExtras{labels: record.Labels}
			for i := 0; i < len(machines) && len(machines) < len(r.names); i++ {
				job.more.machines = append(job.more.machines, r.names[machines[i]])
			}
		}
		list.jobs = append(list.jobs, job)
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
	if e.list.jobs == nil {
		for series := range c.names {
			seriesOf = append(seriesOf, series)
		}
		return c.names, seriesOf, nil
	}
	var numbers table.Numbering
	used, byType := map[int]bool{}, 0
	for _, job := range e.list.jobs {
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
