package format

import (
	"errors"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/format/internal/number"
	"github.com/robsched/robsched/format/internal/table"
	"github.com/robsched/robsched/format/internal/text"
)

// readTable reads a table of jobs, or a log of their durations.
func readTable(src source, opts Options, log bool) (*table.Table, error) {
	settings := table.Options{
		Delimiter: opts.Delimiter, Decimal: opts.Decimal, Sheet: opts.Sheet, Columns: opts.Columns,
		Totals: opts.Totals, Clock: opts.Clock, TimeUnit: opts.TimeUnit,
		Log: log, Classical: opts.Gamma != nil && *opts.Gamma == 0,
		MaxJobs: maxJobs, MaxRows: maxPairs, Notify: opts.notify,
	}
	if src.workbook != nil {
		return table.ReadWorkbook(src.workbook, settings)
	}
	t, err := table.ReadText(src.text, settings)
	if errors.Is(err, table.ErrNoHeader) {
		switch start := text.Trim(src.text); {
		case strings.HasPrefix(start, "//") || strings.HasPrefix(start, "/*"):
			err = errors.New("the file begins with a comment, which JSON does not allow")
		case start[0] == '[':
			err = errors.New(`the file is a JSON list; an instance is an object, with its list under "jobs"`)
		case start[0] == '<':
			err = errors.New("the file is HTML or XML; save the table as xlsx or CSV")
		}
	}
	return t, err
}

func parseTable(src source, opts Options) (*draft, error) {
	t, err := readTable(src, opts, false)
	if err != nil {
		return nil, err
	}
	if t.ByMachine {
		return draftByMachine(t, opts)
	}
	d := &draft{jobs: make([]draftJob, len(t.Records))}
	lines := make(map[string]int, len(t.Records))
	for j, record := range t.Records {
		if first, taken := lines[record.Job]; taken && record.Job != "" {
			return nil, fmt.Errorf("%s: %s: duplicate name, first on %s; for repeated observations, use robsched estimate",
				t.Place(record.Line), jobLabel(record.Job, j), t.Place(first))
		}
		lines[record.Job] = record.Line
		d.jobs[j] = draftJob{name: record.Job, nominal: d.single(record.Nominal), deviation: d.single(record.Deviation)}
	}
	return d, nil
}

// draftByMachine numbers jobs and machines in order of first appearance, and
// forbids the pairs that have no row.
func draftByMachine(t *table.Table, opts Options) (*draft, error) {
	d := &draft{advice: "; to ignore its column of machines, add --column machine="}
	jobs, machines := map[string]int{}, map[string]int{}
	for _, record := range t.Records {
		if _, known := jobs[record.Job]; !known {
			jobs[record.Job] = len(d.jobs)
			d.jobs = append(d.jobs, draftJob{name: record.Job})
		}
		if _, known := machines[record.Machine]; !known {
			machines[record.Machine] = len(d.machines)
			d.machines = append(d.machines, robsched.Machine{Name: record.Machine})
		}
		if err := checkSize(len(jobs), len(machines)); err != nil {
			return nil, fmt.Errorf("%s: %w", t.Place(record.Line), err)
		}
	}
	for j := range d.jobs {
		d.jobs[j].nominal, d.jobs[j].deviation = d.list(len(machines), number.None), d.list(len(machines), number.Decimal{})
	}
	for _, record := range t.Records {
		job, i := d.jobs[jobs[record.Job]], machines[record.Machine]
		if d.at(job.nominal)[i] != number.None {
			return nil, fmt.Errorf("%s: %s: duplicate row for machine %s", t.Place(record.Line), jobLabel(job.name, 0), text.Quote(record.Machine))
		}
		d.at(job.nominal)[i], d.at(job.deviation)[i] = record.Nominal, record.Deviation
	}
	if len(jobs) == len(t.Records) && len(machines) > 1 {
		opts.notify("each job has a row for one machine only, so there is nothing to choose%s", d.advice)
	}
	noteLookalikes("jobs", maps.Keys(jobs), opts)
	noteLookalikes("machines", maps.Keys(machines), opts)
	return d, nil
}

// noteLookalikes warns of a slip in typing that would add a job or a machine.
func noteLookalikes(what string, names iter.Seq[string], opts Options) {
	seen := map[string]string{}
	for _, name := range slices.Sorted(names) {
		key := text.Skeleton(name)
		if other, ok := seen[key]; ok {
			opts.notify("%s and %s are taken as two %s", text.Quote(other), text.Quote(name), what)
			return
		}
		seen[key] = name
	}
}
