package report

import (
	"fmt"
	"html"
	"io"
	"math"
	"strconv"
	"strings"
)

// svgWriter builds markup. Every user's text passes through escape.
type svgWriter struct{ strings.Builder }

func escape(text string) string { return html.EscapeString(Printable(text)) }

func (w *svgWriter) printf(format string, args ...any) {
	for i, arg := range args {
		if f, ok := arg.(float64); ok {
			args[i] = coordinate(f)
		}
	}
	fmt.Fprintf(&w.Builder, format, args...)
}

func coordinate(f float64) string { return strconv.FormatFloat(math.Round(f*100)/100, 'f', -1, 64) }

// end closes an element, with a tooltip inside if there is one.
func (w *svgWriter) end(element, tip string) {
	if tip == "" {
		w.printf("/>\n")
	} else {
		w.printf("><title>%s</title></%s>\n", escape(tip), element)
	}
}

func (s *scene) markup() string {
	w := &svgWriter{}
	w.printf(`<svg xmlns="http://www.w3.org/2000/svg" width="%v" height="%v" viewBox="0 0 %[1]v %[2]v" role="img" aria-label="%s"`+
		` text-rendering="geometricPrecision" font-family="Arial, 'Liberation Sans', Helvetica, sans-serif">`+"\n", s.width, s.height, escape(s.description))
	w.printf(`<defs><pattern id="overrun" width="%v" height="%[1]v" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">`+
		`<rect width="%[1]v" height="%[1]v" fill="%s"/><rect width="%v" height="%[1]v" fill="%[4]s"/></pattern></defs>`+"\n",
		hatchPeriod/math.Sqrt2, hatchPaper, hatchStripe/math.Sqrt2, hatchInk)
	box{w: s.width, h: s.height, fill: paper}.svg(w)
	for _, shape := range s.shapes {
		shape.svg(w)
	}
	w.printf("</svg>\n")
	return w.String()
}

func (s *scene) writeSVG(w io.Writer) error {
	_, err := io.WriteString(w, s.markup())
	return err
}

func (b box) svg(w *svgWriter) {
	fill := b.fill
	if fill == hatched {
		fill = "url(#overrun)"
	}
	w.printf(`<rect x="%v" y="%v" width="%v" height="%v" fill="%s"`, b.x, b.y, b.w, b.h, fill)
	w.end("rect", b.tip)
}

func pointList(points []point) string {
	pairs := make([]string, len(points))
	for i, p := range points {
		pairs[i] = coordinate(p.x) + "," + coordinate(p.y)
	}
	return strings.Join(pairs, " ")
}

func (s stroke) svg(w *svgWriter) {
	w.printf(`<polyline points="%s" fill="none" stroke="%s" stroke-width="%v" stroke-linejoin="round" pointer-events="none"`, pointList(s.points), s.color, s.width)
	if len(s.dashes) > 0 {
		w.printf(` stroke-dasharray="%v %v"`, s.dashes[0], s.dashes[1])
	}
	w.end("polyline", "")
}

func (m marker) svg(w *svgWriter) {
	element := "polygon"
	if m.corners == 0 {
		element = "circle"
		w.printf(`<circle cx="%v" cy="%v" r="%v"`, m.at.x, m.at.y, m.radius)
	} else {
		w.printf(`<polygon points="%s"`, pointList(m.outline()))
	}
	w.printf(` fill="%s" stroke="%s" stroke-width="%v" stroke-linejoin="round"`, m.fill, m.edge, markerEdge)
	w.end(element, m.tip)
}

func (l label) svg(w *svgWriter) {
	// A label lets the pointer through to the tooltip of the shape below it.
	w.printf(`<text x="%v" y="%v" font-size="%v" fill="%s" pointer-events="none"`, l.x, l.baseline(), l.size, l.color)
	switch l.anchor {
	case centre:
		w.printf(` text-anchor="middle"`)
	case right:
		w.printf(` text-anchor="end"`)
	case left:
	}
	// A viewer without the font would take a wider one, and run into the next shape.
	if len(l.text) > 1 && inFont(l.text) {
		w.printf(` textLength="%v" lengthAdjust="spacingAndGlyphs"`, textWidth(l.text, l.size, l.bold))
	}
	if l.bold {
		w.printf(` font-weight="bold"`)
	}
	w.printf(">%s</text>\n", escape(l.text))
}
