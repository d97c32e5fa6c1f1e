package report

import (
	"math"
	"strconv"
	"strings"
	"sync"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/font/sfnt"
)

// paint is a colour as #rrggbb, or hatched.
type paint string

// The fills differ in lightness or pattern as well as in hue, so that a chart
// loses nothing in grey.
const (
	paper      paint = "#ffffff"
	ink        paint = "#1b2430"
	faintInk   paint = "#566170"
	rule       paint = "#e1e5ea"
	steady     paint = "#bcd4ea" // a job that keeps to its nominal time
	absent     paint = "#d5d8dd" // the time before a machine is ready
	risky      paint = "#2f6497" // the nominal time of a job that overruns
	accent     paint = "#b5480b"
	hatchInk   paint = "#e58a3c"
	hatchPaper paint = "#fde9d3"
	hatched    paint = "hatched"
)

// The hatching is diagonal stripes, measured along either axis.
const hatchPeriod, hatchStripe = 7.0, 1.5

// The frame of every chart, in CSS pixels.
const (
	chartWidth = 960.0
	margin     = 24.0
	smallText  = 11.0
	bodyText   = 12.5
	titleText  = 18.0
)

// scene is a picture as shapes in painting order. The origin is at the top left.
type scene struct {
	width, height float64
	// description stands in for the picture in a screen reader.
	description string
	shapes      []shape
}

// shape is painted once by each format.
type shape interface {
	svg(*svgWriter)
	raster(*rasterCanvas)
	pdf(pdfCanvas)
}

type point struct{ x, y float64 }

type box struct {
	x, y, w, h float64
	fill       paint
	tip        string // shown on hover
}

// stroke is an open path.
type stroke struct {
	points []point
	color  paint
	width  float64
	dashes []float64
}

// marker is a regular polygon around a point, or a disc if it has no corners.
type marker struct {
	at         point
	radius     float64
	corners    int
	fill, edge paint
	tip        string
}

const markerEdge = 1.5

func (m marker) outline() []point {
	points := make([]point, m.corners)
	for i := range points {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(m.corners))
		points[i] = point{m.at.x + m.radius*sin, m.at.y - m.radius*cos}
	}
	return points
}

// anchor is the share of a label's width that lies left of its x.
type anchor float64

const (
	left   anchor = 0
	centre anchor = 0.5
	right  anchor = 1
)

// label is one line of printable text, centred vertically on y.
type label struct {
	x, y   float64
	text   string
	size   float64
	color  paint
	anchor anchor
	bold   bool
}

func (l label) baseline() float64 { return l.y + 0.35*l.size }

func (s *scene) add(shapes ...shape) { s.shapes = append(s.shapes, shapes...) }

func line(x1, y1, x2, y2 float64, color paint, width float64, dashes ...float64) stroke {
	return stroke{[]point{{x1, y1}, {x2, y2}}, color, width, dashes}
}

// heading adds a title with lines below it, and returns the y where it ends.
func (s *scene) heading(title string, lines ...string) float64 {
	y := margin + titleText/2
	s.add(label{x: margin, y: y, text: fit(title, s.width-2*margin, titleText, true), size: titleText, color: ink, bold: true})
	y += 5
	for _, text := range lines {
		y += 19
		s.add(label{x: margin, y: y, text: fit(text, s.width-2*margin, bodyText, false), size: bodyText, color: faintInk})
	}
	return y + 16
}

// key adds a legend entry whose sample, keyWidth wide, the caller has drawn at
// x. It returns the x of the next entry.
func (s *scene) key(x, y float64, text string) float64 {
	x += keyWidth + 7
	s.add(label{x: x, y: y, text: text, size: bodyText, color: ink})
	return x + textWidth(text, bodyText, false) + 22
}

const keyWidth = 26.0

// Liberation Sans has the widths of Arial and Helvetica, so a layout made with
// it also fits in a browser.
var typefaces = sync.OnceValue(func() map[bool]*opentype.Font {
	faces := map[bool]*opentype.Font{}
	for bold, data := range map[bool][]byte{false: liberationsansregular.TTF, true: liberationsansbold.TTF} {
		f, err := opentype.Parse(data)
		if err != nil {
			panic(err) // the data is compiled in
		}
		faces[bold] = f
	}
	return faces
})

// textWidth measures text. A character that the font lacks counts as square.
func textWidth(text string, size float64, bold bool) float64 {
	const em = 1 << 16
	f, width := typefaces()[bold], 0.0
	var buffer sfnt.Buffer
	for _, r := range text {
		share := 1.0
		if glyph, err := f.GlyphIndex(&buffer, r); err == nil && glyph != 0 {
			if advance, err := f.GlyphAdvance(&buffer, glyph, em, font.HintingNone); err == nil {
				share = float64(advance) / em
			}
		}
		width += share * size
	}
	return width
}

// inFont reports whether the font has every character of text.
func inFont(text string) bool {
	var buffer sfnt.Buffer
	return !strings.ContainsFunc(text, func(r rune) bool {
		glyph, err := typefaces()[false].GlyphIndex(&buffer, r)
		return err != nil || glyph == 0 || r > math.MaxUint16
	})
}

// within returns the test that text is no wider than width.
func within(width, size float64) func(string) bool {
	return func(text string) bool { return textWidth(text, size, false) <= width }
}

// fit makes a user's text printable and shortens it to a width. It returns ""
// if too little would be left to recognise.
func fit(text string, width, size float64, bold bool) string {
	const least = 7
	return Shorten(Printable(text), least, func(s string) bool { return textWidth(s, size, bold) <= width })
}

// tick is a labelled value on an axis.
type tick struct {
	value float64
	text  string
}

// tickStep returns the least of 1, 2, 5, 10, ... that cuts span into at most count parts.
func tickStep(span float64, count int) float64 {
	power := math.Pow(10, math.Floor(math.Log10(span/float64(count))))
	for _, factor := range []float64{1, 2, 5} {
		if span/(factor*power) <= float64(count) {
			return factor * power
		}
	}
	return 10 * power
}

// ticks returns the multiples of step from low to high.
func ticks(low, high, step float64) []tick {
	const slack, most = 1e-9, 50 // slack absorbs the rounding of a decimal step
	var all []tick
	first := math.Ceil(low/step - slack)
	for i := 0.0; i < most && first+i <= high/step+slack; i++ {
		value := (first + i) * step
		text := strconv.FormatFloat(value, 'f', max(0, -int(math.Floor(math.Log10(step)+slack))), 64)
		if value == 0 {
			text = "0"
		} else if step >= 1e6 || step < 1e-5 {
			text = strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-").Replace(strconv.FormatFloat(value, 'g', 6, 64))
		}
		all = append(all, tick{value, text})
	}
	return all
}
