package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/robsched/robsched"
)

const (
	// maxBars keeps a picture within what viewers open: about 4,000 pixels high.
	maxBars = 1000
	// Jobs narrower than minPiece share one piece, which keeps the size of a
	// picture bounded whatever the number of jobs.
	minPiece = 3.0
	// A bar needs labelledPitch for text of its own.
	labelledPitch = 14.0
	// A thinner bar is cut into jobs only if it has few.
	maxThinPieces = 12
	twoLineBar    = 30.0
	minCaption    = 16.0
	maxNameWidth  = 170.0
)

// planChart is the layout of a plan.
type planChart struct {
	Plan
	*scene
	loads    Column
	machines []int
	// The bars run from x0, at time 0, to x1, at the makespan.
	x0, x1     float64
	top        float64
	pitch, bar float64
	// nominalX and worstX are the right edges of the columns of figures.
	nominalX, worstX float64
	// captions are painted last, so that no line strikes them through.
	captions []shape
}

func (p Plan) chart(heading bool) *scene {
	e := p.Evaluation
	c := planChart{
		Plan: p, loads: Loads(e), machines: Busiest(e, maxBars),
		scene: &scene{width: chartWidth, description: p.subtitle() + ". " + p.statement()},
	}
	y := margin / 2
	if heading {
		y = c.heading(p.Title, p.subtitle(), p.statement())
	}
	if p.BoundBasis != NoBound && !p.closed() {
		y += 14 // a second level of captions
	}
	c.layOut(y + 24)
	bottom := c.top + c.pitch*float64(len(c.machines)) + 4
	c.axis(bottom)
	for row, machine := range c.machines {
		c.drawBar(row, machine)
	}
	c.limits(bottom)
	c.add(c.captions...)
	y = c.legend(bottom + 46)
	if hidden := len(e.Machines) - len(c.machines); hidden > 0 {
		y += 22
		c.add(label{x: margin, y: y, size: bodyText, color: faintInk,
			text: fmt.Sprintf("Not drawn: the %s with the shortest worst cases.", Count(hidden, "machine"))})
	}
	c.height = math.Ceil(y + margin)
	return c.scene
}

func (c *planChart) layOut(top float64) {
	rows := float64(len(c.machines))
	c.top, c.pitch = top, math.Floor(max(16, min(46, 520/rows)))
	if rows > 120 {
		c.pitch = math.Floor(max(4, min(8, 2000/rows)))
	}
	c.bar = c.pitch - max(1, math.Round(c.pitch/4.5))
	names := 0.0
	for _, machine := range c.machines {
		names = max(names, textWidth(c.name(machine), c.textSize(), false))
	}
	figures := min(200, textWidth(c.loads.Format(c.Evaluation.Makespan), bodyText, true))
	c.worstX = chartWidth - margin
	c.nominalX = c.worstX - max(figures, textWidth("worst case", smallText, false)) - 14
	c.x0 = math.Round(margin + names + 10)
	c.x1 = math.Round(c.nominalX - max(figures, textWidth("nominal", smallText, false)) - 18)
	c.add(label{x: c.nominalX, y: top - 10, text: "nominal", size: smallText, color: faintInk, anchor: right},
		label{x: c.worstX, y: top - 10, text: "worst case", size: smallText, color: faintInk, anchor: right})
}

func (c *planChart) textSize() float64 {
	if c.pitch < 22 {
		return smallText
	}
	return bodyText
}

func (c *planChart) name(machine int) string {
	return fit(c.Instance.MachineName(machine), maxNameWidth, c.textSize(), false)
}

// span returns the width that a time takes.
func (c *planChart) span(t robsched.Time) float64 {
	return ratio(t, c.Evaluation.Makespan) * (c.x1 - c.x0)
}

func (c *planChart) axis(bottom float64) {
	marks, end := []tick{{0, "0"}}, c.Evaluation.Makespan.Float64()
	if end > 0 && !math.IsInf(end, 0) {
		marks = ticks(0, end, tickStep(end, 10))
	}
	for _, t := range marks {
		x := c.x0
		if t.value > 0 {
			x += math.Round(t.value / end * (c.x1 - c.x0))
		}
		c.add(line(x, c.top, x, bottom+4, rule, 1),
			label{x: x, y: bottom + 14, text: t.text, size: smallText, color: faintInk, anchor: centre})
	}
	c.add(line(c.x0, bottom, c.x1, bottom, faintInk, 1))
}

// drawBar lays out the steady jobs, then the jobs that overrun, then their
// overruns. The solid part of a bar is thus its nominal load.
func (c *planChart) drawBar(row, machine int) {
	in, cost := c.Instance, c.Evaluation.Machines[machine]
	y := c.top + c.pitch*float64(row) + math.Ceil((c.pitch-c.bar)/2)
	x := c.pieces(c.x0, y, machine, NonDeviating(cost), in.Nominal, steady)
	x = c.pieces(x, y, machine, cost.Deviating, in.Nominal, risky)
	c.pieces(x, y, machine, cost.Deviating, in.Deviation, hatched)

	if every := int(math.Ceil(labelledPitch/c.pitch/5)) * 5; c.pitch < labelledPitch && (row+1)%every != 0 {
		return
	}
	y += c.bar / 2
	size, critical := c.textSize(), cost.WorstCase.Cmp(c.Evaluation.Makespan) == 0
	c.add(label{x: c.x0 - 10, y: y, text: c.name(machine), size: size, color: ink, anchor: right},
		label{x: c.nominalX, y: y, text: c.loads.Format(cost.Nominal), size: size, color: faintInk, anchor: right},
		label{x: c.worstX, y: y, text: c.loads.Format(cost.WorstCase), size: size, color: ink, anchor: right, bold: critical})
}

// pieces draws one load of each job from x, longest first, and returns where they end.
func (c *planChart) pieces(x, y float64, machine int, jobs []int, load func(machine, job int) int64, fill paint) float64 {
	in := c.Instance
	jobs = slices.Clone(jobs)
	slices.SortStableFunc(jobs, func(a, b int) int { return cmp.Compare(load(machine, b), load(machine, a)) })
	unit := c.span(in.Time(machine, 1))
	crowded := c.pitch < labelledPitch && len(jobs) > maxThinPieces
	for len(jobs) > 0 {
		count, total, name := 1, load(machine, jobs[0]), in.JobName(jobs[0])
		if crowded || len(jobs) > 1 && float64(total)*unit < minPiece {
			count, name = len(jobs), Count(len(jobs), "job")
			for _, job := range jobs[1:] {
				total += load(machine, job)
			}
		}
		width := float64(total) * unit
		c.piece(box{x: x, y: y, w: width, h: c.bar, fill: fill}, name, count > 1, in.Time(machine, total))
		x, jobs = x+width, jobs[count:]
	}
	return x
}

func (c *planChart) piece(b box, name string, group bool, time robsched.Time) {
	if b.w == 0 {
		return
	}
	figure := brief(time)
	if b.fill == hatched {
		figure = "+" + figure
	}
	b.tip = name + ": " + figure
	if b.x > c.x0 { // the gap between pieces is on the left, so that a bar ends where it should
		gap := min(1, b.w/3)
		b.x, b.w = b.x+gap, b.w-gap
	}
	c.add(b)
	if c.pitch < labelledPitch {
		return
	}
	switch {
	case b.fill == hatched && b.w > 2: // an outline, since a gap is lost among the stripes
		x0, y0, x1, y1 := b.x+0.5, b.y+0.5, b.x+b.w-0.5, b.y+b.h-0.5
		c.add(stroke{points: []point{{x0, y0}, {x1, y0}, {x1, y1}, {x0, y1}, {x0, y0}}, color: hatchInk, width: 1})
	case group && b.w > minPiece: // slivers, so that a group does not pass for one long job
		c.add(line(b.x+minPiece-1, b.y+b.h/2, b.x+b.w, b.y+b.h/2, paper, b.h, 0.5, minPiece-1))
	}
	if b.fill != hatched || b.h >= twoLineBar || group {
		c.caption(b, name, figure, group)
	}
}

// caption writes a piece's name on it, and its time too if the bar is tall.
func (c *planChart) caption(b box, name, figure string, group bool) {
	size, room := min(smallText, b.h-2), b.w-6
	color, backing := ink, b.fill
	switch b.fill {
	case risky:
		color = paper
	case hatched:
		backing, room = hatchPaper, room-6 // some hatching must show beside the text
	default:
	}
	if room < minCaption {
		return
	}
	var lines []string
	if text := fit(name, room, size, false); text == name || text != "" && !group {
		lines = append(lines, text)
	}
	if b.h >= twoLineBar && (lines != nil || b.fill == hatched) && textWidth(figure, size, false) <= room {
		lines = append(lines, figure)
	}
	lead := size + 1.5
	for i, text := range lines {
		l := label{x: b.x + b.w/2, y: b.y + b.h/2 + lead*(float64(i)-float64(len(lines)-1)/2), text: text, size: size, color: color, anchor: centre}
		w, h := textWidth(text, size, false)+5, min(lead, b.h)
		if b.fill == hatched || group || math.Abs(c.x0+c.span(c.Bound)-l.x) < w/2 {
			c.captions = append(c.captions, box{x: l.x - w/2, y: l.y - h/2, w: w, h: h, fill: backing, tip: b.tip})
		}
		c.captions = append(c.captions, l)
	}
}

// limits draws the makespan and the bound. Their captions are on two levels,
// since the lines are usually close.
func (c *planChart) limits(bottom float64) {
	makespan := c.Evaluation.Makespan
	low, high := Bracket(c.Bound, makespan)
	bound := "lower bound "
	if c.BoundBasis == Claimed {
		bound = "claimed lower bound "
	}
	caption := func(x, y float64, text string, bold bool) {
		l := label{x: x - 7, y: y, text: text, size: bodyText, color: ink, anchor: right, bold: bold}
		if l.x-textWidth(text, l.size, bold) < margin {
			l.x, l.anchor = x+7, left
		}
		c.add(l)
	}
	x := c.x0 + c.span(makespan)
	switch {
	case c.closed():
		caption(x, c.top-10, "makespan = "+bound+"= "+high, true)
		c.add(line(x, c.top-18, x, bottom, ink, 2))
	case c.BoundBasis == NoBound:
		caption(x, c.top-10, "makespan "+high, true)
		c.add(line(x, c.top-18, x, bottom, ink, 2))
	default:
		at := c.x0 + c.span(c.Bound)
		caption(x, c.top-29, "makespan "+high, true)
		caption(at, c.top-10, bound+low, false)
		c.add(line(at, c.top-18, at, bottom, paper, 3), line(at, c.top-18, at, bottom, ink, 1.5, 5, 3),
			line(x, c.top-37, x, bottom, ink, 2))
	}
}

func (c *planChart) legend(y float64) float64 {
	x := margin
	sample := func(fill paint, text string) {
		c.add(box{x: x, y: y - 7, w: keyWidth, h: 14, fill: fill})
		x = c.key(x, y, text)
	}
	sample(steady, "job, at its nominal time")
	if slices.ContainsFunc(c.Evaluation.Machines, func(m robsched.MachineCost) bool { return len(m.Deviating) > 0 }) {
		sample(risky, "job that overruns in the worst case")
		sample(hatched, "its overrun")
	}
	c.add(line(x, y, x+keyWidth, y, ink, 2))
	x = c.key(x, y, "makespan")
	if c.BoundBasis != NoBound && !c.closed() {
		c.add(line(x, y, x+keyWidth, y, ink, 1.5, 5, 3))
		c.key(x, y, "lower bound")
	}
	return y
}
