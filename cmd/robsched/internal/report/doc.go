// Package report shows results to people: times as text, and a plan, a sweep or a
// simulation as an SVG, PNG or PDF picture, or as one self-contained HTML page.
//
// A chart is laid out once, as a scene of plain shapes, and each format paints
// that scene. The package does no work at start-up, which is why it does not
// use gonum/plot: that parses a dozen fonts in every process that links it.
package report

import (
	"fmt"
	"io"
)

// Format is a kind of output, named by its file extension.
type Format string

// The formats.
const (
	SVG  Format = "svg"
	PNG  Format = "png"
	PDF  Format = "pdf"
	HTML Format = "html"
)

// write paints a chart, or the page around it.
func write(w io.Writer, format Format, chart func(heading bool) *scene, page func(*scene) error) error {
	switch format {
	case SVG:
		return chart(true).writeSVG(w)
	case PNG:
		return chart(true).writePNG(w)
	case PDF:
		return chart(true).writePDF(w)
	case HTML:
		return page(chart(false))
	}
	return fmt.Errorf("there is no report format %q", format)
}
