package report

import (
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"io"
	"math"
	"strconv"

	"git.sr.ht/~sbinet/gg"
	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

// density is the number of image pixels to a CSS pixel.
const density = 2

// rasterCanvas paints a scene into an image.
type rasterCanvas struct {
	image *image.RGBA
	pen   *gg.Context
	faces map[faceKey]font.Face
	err   error
}

type faceKey struct {
	size float64
	bold bool
}

func (s *scene) writePNG(w io.Writer) error {
	c := &rasterCanvas{image: image.NewRGBA(pixels(0, 0, s.width, s.height)), faces: map[faceKey]font.Face{}}
	c.pen = gg.NewContextForRGBA(c.image)
	c.pen.SetLineCapButt()
	box{w: s.width, h: s.height, fill: paper}.raster(c)
	for _, shape := range s.shapes {
		shape.raster(c)
	}
	if c.err != nil {
		return c.err
	}
	return png.Encode(w, c.image)
}

// pixels snaps a box to whole pixels, so that its edges stay sharp.
func pixels(x, y, w, h float64) image.Rectangle {
	snap := func(f float64) int { return int(math.Round(f * density)) }
	return image.Rect(snap(x), snap(y), snap(x+w), snap(y+h))
}

func (p paint) rgba() color.RGBA {
	n, _ := strconv.ParseUint(string(p[1:]), 16, 32) // paints are constants
	return color.RGBA{R: byte(n >> 16), G: byte(n >> 8), B: byte(n), A: 0xff}
}

func (b box) raster(c *rasterCanvas) {
	area := pixels(b.x, b.y, b.w, b.h)
	if b.fill != hatched {
		draw.Draw(c.image, area, image.NewUniform(b.fill.rgba()), image.Point{}, draw.Src)
		return
	}
	stripe, between := hatchInk.rgba(), hatchPaper.rgba()
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			if (x+y)%(hatchPeriod*density) < hatchStripe*density {
				c.image.SetRGBA(x, y, stripe)
			} else {
				c.image.SetRGBA(x, y, between)
			}
		}
	}
}

func (c *rasterCanvas) trace(points []point) {
	for _, p := range points {
		c.pen.LineTo(p.x*density, p.y*density)
	}
}

func (c *rasterCanvas) stroke(color paint, width float64, dashes []float64) {
	scaled := make([]float64, len(dashes))
	for i, d := range dashes {
		scaled[i] = d * density
	}
	c.pen.SetDash(scaled...)
	c.pen.SetColor(color.rgba())
	c.pen.SetLineWidth(width * density)
	c.pen.Stroke()
}

func (s stroke) raster(c *rasterCanvas) {
	c.trace(s.points)
	c.stroke(s.color, s.width, s.dashes)
}

func (m marker) raster(c *rasterCanvas) {
	if m.corners == 0 {
		c.pen.DrawCircle(m.at.x*density, m.at.y*density, m.radius*density)
	} else {
		c.trace(m.outline())
		c.pen.ClosePath()
	}
	c.pen.SetColor(m.fill.rgba())
	c.pen.FillPreserve()
	c.stroke(m.edge, markerEdge, nil)
}

func (l label) raster(c *rasterCanvas) {
	key := faceKey{l.size, l.bold}
	if c.faces[key] == nil {
		face, err := opentype.NewFace(typefaces()[l.bold], &opentype.FaceOptions{Size: l.size * density, DPI: 72})
		if err != nil {
			c.err = err
			return
		}
		c.faces[key] = face
	}
	d := font.Drawer{Dst: c.image, Src: image.NewUniform(l.color.rgba()), Face: c.faces[key]}
	d.Dot = fixed.P(int(math.Round(l.x*density)), int(math.Round(l.baseline()*density)))
	d.Dot.X -= fixed.Int26_6(float64(l.anchor) * float64(d.MeasureString(l.text)))
	d.DrawString(l.text)
}
