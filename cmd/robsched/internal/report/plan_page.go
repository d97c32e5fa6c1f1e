package report

import (
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/robsched/robsched"
)

func (p Plan) writePage(w io.Writer, chart *scene) error {
	doc := newPage(p.Title, Subtitle(p.Instance))
	doc.add(`<dl class="figures">`)
	for _, f := range p.headline() {
		doc.add(`<div><dt>%s</dt><dd>%s</dd></div>`, f[0], f[1])
	}
	doc.add("</dl>\n<p>%s</p>\n<figure>%s</figure>", strings.Join(p.statements(), " "), markup(chart.markup()))
	p.machineTable(doc)
	if labels := p.Instance.LabelNames(); len(labels) > 0 {
		p.jobTable(doc, labels)
	}
	doc.notes(p.Notes)

	if len(p.Findings) > 0 {
		var rows [][]markup
		for _, f := range p.Findings {
			rows = append(rows, []markup{tag("%s", f.Claim), tag("%s", f.Outcome), tag("%s", f.Detail)})
		}
		doc.add(`<details class="claims"><summary>What was checked in the result file</summary>`)
		doc.table([]string{"", "", "names"}, []string{"claim", "outcome", "detail"}, rows)
		doc.add(`</details>`)
	}
	return doc.finish(w)
}

// headline returns the figures at the top of the page, each after its name.
func (p Plan) headline() (figures [][2]string) {
	u, e := p.units(), p.Evaluation
	var nominal robsched.Time
	for _, cost := range e.Machines {
		if cost.Nominal.Cmp(nominal) > 0 {
			nominal = cost.Nominal
		}
	}
	if p.Count != nil {
		figures = append(figures, [2]string{"machines", strconv.Itoa(p.Count.Needed)})
	}
	low, high := u.Bracket(p.Bound, e.Makespan)
	figures = append(figures, [2]string{"worst-case makespan", high}, [2]string{"if nothing overruns", u.named(u.Loads(e).Short(nominal))})
	if p.BoundBasis != NoBound {
		claimed := map[BoundBasis]string{Claimed: "claimed "}[p.BoundBasis]
		figures = append(figures, [2]string{claimed + "lower bound", low}, [2]string{claimed + "gap", p.gap()})
	}
	if p.Deadline != nil {
		figures = append(figures, [2]string{"deadline " + u.Time(*p.Deadline), map[bool]string{true: "met", false: "missed"}[e.Makespan.Cmp(*p.Deadline) <= 0]})
	}
	return figures
}

func (p Plan) machineTable(doc *page) {
	in, e := p.Instance, p.Evaluation
	loads, rows := p.units().Loads(e), make([][]markup, len(e.Machines))
	classes := []string{"", "number", "number", "number", "names", "names"}
	headings := []string{"machine", "nominal", "worst case", "jobs", "overrun in the worst case", "other jobs"}
	late := in.HasReadyTimes()
	if late {
		classes, headings = slices.Insert(classes, 1, "number"), slices.Insert(headings, 1, "ready")
	}
	for machine, cost := range e.Machines {
		worst := tag("%s", loads.Format(cost.WorstCase))
		if cost.WorstCase.Cmp(e.Makespan) == 0 {
			worst = tag("<b>%s</b>", worst)
		}
		rows[machine] = []markup{
			tag("%s", in.MachineName(machine)), tag("%s", loads.Format(cost.Nominal)), worst,
			markup(strconv.Itoa(len(cost.Jobs))), p.jobList(machine, cost.Deviating, true), p.jobList(machine, NonDeviating(cost), false),
		}
		if ready := in.Ready(machine); late {
			rows[machine] = slices.Insert(rows[machine], 1, tag("%s", p.units().Column(ready).Format(ready)))
		}
	}
	doc.add("<h2>Machines</h2>")
	doc.table(classes, headings, rows)
}

// jobTable lists the jobs by machine, with their labels. A long one starts folded.
func (p Plan) jobTable(doc *page, labels []string) {
	const foldAt = 500
	in := p.Instance
	var rows [][]markup
	for machine, cost := range p.Evaluation.Machines {
		for _, job := range cost.Jobs {
			row := append(make([]markup, 0, 4+len(labels)), tag("%s", in.MachineName(machine)), tag("%s", in.JobName(job)))
			for _, load := range []int64{in.Nominal(machine, job), in.Deviation(machine, job)} {
				time := in.Time(machine, load)
				row = append(row, tag("%s", p.units().Column(time).Format(time)))
			}
			row = row[:cap(row)]
			for _, label := range in.Labels(job) {
				row[4+slices.Index(labels, label.Name)] = tag("%s", label.Text)
			}
			rows = append(rows, row)
		}
	}
	if doc.add("<h2>Jobs</h2>"); len(rows) > foldAt {
		doc.add("<details><summary>%s</summary>", Count(len(rows), "job"))
		defer doc.add("</details>")
	}
	doc.table(append([]string{"", "names", "number", "number"}, make([]string, len(labels))...),
		append([]string{"machine", "job", "nominal", "may overrun by"}, labels...), rows)
}

// jobList names jobs, with their overruns if asked. A long list starts folded.
func (p Plan) jobList(machine int, jobs []int, overruns bool) markup {
	const foldAt, longName = 400, 30 // bytes
	names, separator := make([]string, len(jobs)), ", "
	for i, job := range jobs {
		name := p.Instance.JobName(job)
		if len(name) > longName {
			separator = "<br>"
		}
		names[i] = escape(name)
		if overruns {
			names[i] += ` <span class="overrun">+` + p.units().brief(p.Instance.Time(machine, p.Instance.Deviation(machine, job))) + `</span>`
		}
	}
	list := markup(strings.Join(names, separator))
	if len(list) > foldAt && len(jobs) > 8 {
		return tag("<details><summary>%s</summary>%s</details>", Count(len(jobs), "job"), list)
	}
	return list
}
