package report

import (
	_ "embed"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/robsched/robsched"
)

//go:embed page.css
var pageStyle string

// markup is HTML in which every user's text is already escaped.
type markup string

// tag formats HTML. It escapes every argument that is not markup.
func tag(format string, args ...any) markup {
	for i, arg := range args {
		if _, safe := arg.(markup); !safe {
			args[i] = escape(fmt.Sprint(arg))
		}
	}
	return markup(fmt.Sprintf(format, args...))
}

// page collects the body of a document.
type page struct{ strings.Builder }

func (p *page) add(format string, args ...any) { p.WriteString(string(tag(format, args...)) + "\n") }

// newPage starts a document that can neither run a script nor fetch anything.
func newPage(title, subtitle string) *page {
	p := &page{}
	p.add(`<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>%s</title>
<style>
%s</style>
</head>
<body>
<main>
<h1>%[1]s</h1>
<p class="faint">%[3]s</p>`, title, markup(pageStyle), subtitle)
	return p
}

// table adds a table. classes gives each column's CSS class.
func (p *page) table(classes, headings []string, rows [][]markup) {
	p.add(`<div class="scroll"><table><thead><tr>`)
	for i, heading := range headings {
		p.add(`<th scope="col" class="%s">%s</th>`, classes[i], heading)
	}
	p.add(`</tr></thead><tbody>`)
	for _, row := range rows {
		p.add(`<tr><th scope="row" class="%s">%s</th>`, classes[0], row[0])
		for i, cell := range row[1:] {
			p.add(`<td class="%s">%s</td>`, classes[i+1], cell)
		}
		p.add(`</tr>`)
	}
	p.add(`</tbody></table></div>`)
}

// numbers adds a table of plain figures.
func (p *page) numbers(headings []string, cells [][]string) {
	rows := make([][]markup, len(cells))
	for i, row := range cells {
		for _, cell := range row {
			rows[i] = append(rows[i], tag("%s", cell))
		}
	}
	p.table(slices.Repeat([]string{"number"}, len(headings)), headings, rows)
}

func (p *page) key(entries [][2]string) {
	p.add(`<dl class="key">`)
	for _, entry := range entries {
		p.add(`<dt>%s</dt><dd>%s</dd>`, entry[0], entry[1])
	}
	p.add(`</dl>`)
}

func (p *page) paragraphs(texts []string) {
	for _, text := range texts {
		p.add("<p>%s</p>", text)
	}
}

func (p *page) notes(notes []string) {
	if len(notes) == 0 {
		return
	}
	p.add("<h2>How the input was read</h2>\n<ul>")
	for _, note := range notes {
		p.add("<li>%s</li>", note)
	}
	p.add("</ul>")
}

func (p *page) finish(w io.Writer) error {
	p.add("</main>\n</body>\n</html>")
	_, err := io.WriteString(w, p.String())
	return err
}

func (p Plan) writePage(w io.Writer, chart *scene) error {
	e, doc := p.Evaluation, newPage(p.Title, p.subtitle())
	var nominal robsched.Time
	for _, cost := range e.Machines {
		if cost.Nominal.Cmp(nominal) > 0 {
			nominal = cost.Nominal
		}
	}
	low, high := Bracket(p.Bound, e.Makespan)
	loads := Loads(e)
	figures := [][2]string{{"worst-case makespan", high}, {"if nothing overruns", loads.Short(nominal)}}
	if p.BoundBasis != NoBound {
		claimed := map[BoundBasis]string{Claimed: "claimed "}[p.BoundBasis]
		figures = append(figures, [2]string{claimed + "lower bound", low}, [2]string{claimed + "gap", p.gap()})
	}
	doc.add(`<dl class="figures">`)
	for _, f := range figures {
		doc.add(`<div><dt>%s</dt><dd>%s</dd></div>`, f[0], f[1])
	}
	doc.add("</dl>\n<p>%s</p>\n<figure>%s</figure>\n<h2>Machines</h2>", p.statement(), markup(chart.markup()))

	rows := make([][]markup, len(e.Machines))
	for machine, cost := range e.Machines {
		worst := tag("%s", loads.Format(cost.WorstCase))
		if cost.WorstCase.Cmp(e.Makespan) == 0 {
			worst = tag("<b>%s</b>", worst)
		}
		rows[machine] = []markup{
			tag("%s", p.Instance.MachineName(machine)), tag("%s", loads.Format(cost.Nominal)), worst,
			markup(strconv.Itoa(len(cost.Jobs))), p.jobList(machine, cost.Deviating, true), p.jobList(machine, NonDeviating(cost), false),
		}
	}
	doc.table([]string{"", "number", "number", "number", "names", "names"},
		[]string{"machine", "nominal", "worst case", "jobs", "overrun in the worst case", "other jobs"}, rows)
	doc.notes(p.Notes)

	if len(p.Findings) > 0 {
		rows = nil
		for _, f := range p.Findings {
			rows = append(rows, []markup{tag("%s", f.Claim), tag("%s", f.Outcome), tag("%s", f.Detail)})
		}
		doc.add(`<details class="claims"><summary>What was checked in the result file</summary>`)
		doc.table([]string{"", "", "names"}, []string{"claim", "outcome", "detail"}, rows)
		doc.add(`</details>`)
	}
	return doc.finish(w)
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
			names[i] += ` <span class="overrun">+` + brief(p.Instance.Time(machine, p.Instance.Deviation(machine, job))) + `</span>`
		}
	}
	list := markup(strings.Join(names, separator))
	if len(list) > foldAt && len(jobs) > 8 {
		return tag("<details><summary>%s</summary>%s</details>", Count(len(jobs), "job"), list)
	}
	return list
}

func (s Sweep) writePage(w io.Writer, chart *scene) error {
	doc := newPage(s.Title, Size(s.Instance))
	doc.add("<figure>%s</figure>\n<h2>By gamma</h2>", markup(chart.markup()))
	doc.numbers(s.Table())
	doc.key(s.Key())
	doc.paragraphs(s.Remarks())
	doc.notes(s.Notes)
	return doc.finish(w)
}
