package report

import (
	"io"
	"strings"
	"time"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
)

const (
	pdfFont = "sans"
	// points is the number of points to a CSS pixel.
	points = 0.75
)

// pdfCanvas paints a scene onto one page of its own size, with the fonts embedded.
type pdfCanvas struct{ *fpdf.Fpdf }

func (s *scene) writePDF(w io.Writer) error {
	c := pdfCanvas{fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: s.width * points, Ht: s.height * points}})}
	// A fixed date and order make equal scenes give equal files.
	c.SetCreationDate(time.Unix(0, 0).UTC())
	c.SetModificationDate(time.Unix(0, 0).UTC())
	c.SetCatalogSort(true)
	c.AddUTF8FontFromBytes(pdfFont, "", liberationsansregular.TTF)
	c.AddUTF8FontFromBytes(pdfFont, "B", liberationsansbold.TTF)
	c.AddPage()
	c.SetLineJoinStyle("round")
	c.TransformBegin()
	c.TransformScale(100*points, 100*points, 0, 0)
	for _, shape := range s.shapes {
		shape.pdf(c)
	}
	c.TransformEnd()
	return c.Output(w)
}

func (p paint) channels() (red, green, blue int) {
	c := p.rgba()
	return int(c.R), int(c.G), int(c.B)
}

func (c pdfCanvas) pen(color paint, width float64, dashes []float64) {
	c.SetDrawColor(color.channels())
	c.SetLineWidth(width)
	c.SetDashPattern(dashes, 0)
}

func (b box) pdf(c pdfCanvas) {
	if b.fill != hatched {
		c.SetFillColor(b.fill.channels())
		c.Rect(b.x, b.y, b.w, b.h, "F")
		return
	}
	box{x: b.x, y: b.y, w: b.w, h: b.h, fill: hatchPaper}.pdf(c)
	c.pen(hatchInk, 1, nil)
	c.ClipRect(b.x, b.y, b.w, b.h, false)
	for x := b.x; x < b.x+b.w+b.h; x += hatchPeriod {
		c.Line(x, b.y, x-b.h, b.y+b.h)
	}
	c.ClipEnd()
}

func (c pdfCanvas) trace(path []point) {
	c.MoveTo(path[0].x, path[0].y)
	for _, p := range path[1:] {
		c.LineTo(p.x, p.y)
	}
}

func (s stroke) pdf(c pdfCanvas) {
	if len(s.points) > 1 {
		c.pen(s.color, s.width, s.dashes)
		c.trace(s.points)
		c.DrawPath("D")
	}
}

func (m marker) pdf(c pdfCanvas) {
	c.pen(m.edge, markerEdge, nil)
	c.SetFillColor(m.fill.channels())
	if m.corners == 0 {
		c.Circle(m.at.x, m.at.y, m.radius, "FD")
		return
	}
	c.trace(m.outline())
	c.ClosePath()
	c.DrawPath("FD")
}

func (l label) pdf(c pdfCanvas) {
	text := strings.Map(func(r rune) rune {
		if !inFont(string(r)) {
			return '\u25a1' // an empty square
		}
		return r
	}, l.text)
	c.SetFont(pdfFont, map[bool]string{true: "B"}[l.bold], l.size)
	c.SetTextColor(l.color.channels())
	c.Text(l.x-float64(l.anchor)*textWidth(text, l.size, l.bold), l.baseline(), text)
}
