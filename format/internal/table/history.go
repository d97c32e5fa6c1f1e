package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/robsched/robsched/format/internal/sheet"
	"github.com/robsched/robsched/format/internal/text"
)

// The headers of a run and of a job's type, best first. They matter only in a
// log or a list, and there take only columns that have no other role.
var (
	runHeaders = []func(string) bool{
		oneOf(`(ci|test)?(run|build|pipeline)(id|no|nr|number)?`),
		oneOf(`(run|build|surgery|operation|procedure|case|op)?date|dateof(surgery|operation)|day|night|shift`),
	}
	typeHeaders = []func(string) bool{
		oneOf(`(procedure|surgery|operation)(name|type)?`),
		oneOf(`(job|task|test|case)?(type|kind|category)`),
	}
)

// adopt gives a role to the best of the unused columns, unless the user has decided it.
func (r *reader) adopt(role role, headers []func(string) bool) {
	if _, decided := r.named[role]; decided {
		return
	}
	unused := r.unused()
	for _, matches := range headers {
		if at := slices.IndexFunc(unused, func(c heading) bool { return matches(text.Fold(c.text)) }); at >= 0 {
			unused[at].role, unused[at].rank = role, usual
			r.header.columns[role] = unused[at]
			return
		}
	}
}

func isTypeHeader(c heading) bool {
	return slices.ContainsFunc(typeHeaders, func(matches func(string) bool) bool { return matches(text.Fold(c.text)) })
}

// headsList reports whether a row is the header of a list of jobs. Below the
// first row, one word such as "test" may as well be a job.
func (h *header) headsList(isFirst bool) bool {
	words := 0
	for _, c := range h.headings {
		if c.rank != unknown || isTypeHeader(c) {
			words++
		}
	}
	return (h.has(job) || h.has(jobType) || slices.ContainsFunc(h.headings, isTypeHeader)) && (isFirst || words > 1)
}

// readList reads the names, types and machines of jobs. Where no column has names, the types are the names.
func (r *reader) readList(rows sheet.Rows) (*Table, error) {
	h := r.header
	for _, role := range [...]role{job, jobType, allowed, fixed, excluded} {
		if name := r.named[role]; name != "" && !h.has(role) {
			return nil, fmt.Errorf("the header has no column %s, which --jobs-column %s= names", text.Quote(name), roleNames[role])
		}
	}
	name, named := h.columns[job], h.columns[job].rank == chosen
	if !named {
		name = heading{}
		for _, c := range h.headings {
			if c.role == job && c.rank > name.rank && !isTypeHeader(c) {
				name = c
			}
		}
	}
	h.columns = [roles]heading{job: name, jobType: h.columns[jobType], allowed: h.columns[allowed], fixed: h.columns[fixed], excluded: h.columns[excluded]}
	if !h.has(job) {
		r.adopt(job, typeHeaders)
	}
	r.adopt(jobType, typeHeaders)
	if !h.has(job) {
		h.columns[job], h.columns[jobType] = h.columns[jobType], heading{}
	}
	r.carrier = r.newCarrier()
	err := rows(func(row sheet.Row) error {
		record := Record{Line: row.Line, Job: r.nameIn(row), Type: text.Name(r.cell(row, jobType).Text)}
		switch {
		case row.Line <= h.line || record.Job == "" && record.Type == "":
		case r.cell(row, job).Kind == sheet.Formula || r.cell(row, jobType).Kind == sheet.Formula:
			return fmt.Errorf("%s: a cell %w", r.Place(row.Line), errFormula)
		case r.Totals != keepTotals && record.Type == "" && labelLikelihood(record.Job) == certain:
			r.Notify("%s: left out %s as a total; --totals keep takes it as a job", r.Place(row.Line), text.Quote(record.Job))
		case len(r.Records) == r.MaxJobs:
			return fmt.Errorf("%s: the list is above the limit of %d jobs", r.Place(row.Line), r.MaxJobs)
		default:
			record.Limits, record.Labels = r.limitsIn(row), r.carrier.labelsIn(row)
			r.Records = append(r.Records, record)
		}
		return nil
	})
	if err == nil && len(r.Records) == 0 {
		err = errors.New("the list has a header but no jobs")
	}
	err = cmp.Or(err, r.settleLabels())
	r.Account = r.account()
	return &r.Table, err
}
