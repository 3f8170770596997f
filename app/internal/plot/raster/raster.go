// Package raster writes a plot as PNG for the command line. The page has the
// browser do it, and so does not carry this package's fonts.
package raster

import (
	"bytes"
	"image/color"
	"math"
	"strconv"
	"strings"

	"github.com/fogleman/gg"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"

	"example.com/shadowlab/app/internal/plot"
)

// density is the image's pixels to each of the drawing's.
const density = 2

// The Go fonts lack these signs.
var substitutes = strings.NewReplacer("⟨", "‹", "⟩", "›")

// PNG returns the drawing in dark ink on white.
func PNG(d *plot.Drawing) ([]byte, error) {
	c := gg.NewContext(int(density*d.Width), int(density*d.Height))
	c.SetColor(color.White)
	c.Clear()
	if img := d.Image(density); img != nil {
		c.DrawImage(img, int(density*d.Plot.X), int(density*d.Plot.Y))
	}
	for _, s := range d.Shapes {
		if s.Clipped {
			c.DrawRectangle(density*d.Plot.X, density*d.Plot.Y, density*d.Plot.W, density*d.Plot.H)
			c.Clip()
		}
		if err := draw(c, s); err != nil {
			return nil, err
		}
		c.ResetClip()
	}
	var b bytes.Buffer
	err := c.EncodePNG(&b)
	return b.Bytes(), err
}

func draw(c *gg.Context, s plot.Shape) error {
	rgb, err := strconv.ParseUint(strings.TrimPrefix(string(s.Color), "#"), 16, 32)
	if err != nil {
		rgb = 0x1d232b
	}
	c.SetRGBA255(int(rgb>>16), int(rgb>>8&255), int(rgb&255), int(255*s.Opacity))
	x, y, size := density*s.Points[0].X, density*s.Points[0].Y, density*s.Size
	if c.SetDash(); s.Dashed {
		c.SetDash(5*density, 3*density)
	}
	switch s.Kind {
	case plot.Label:
		return label(c, s, x, y, size)
	case plot.Disc, plot.Ring:
		c.DrawCircle(x, y, size)
		c.SetLineWidth(1.3 * density)
	default:
		for _, p := range s.Points {
			c.LineTo(density*p.X, density*p.Y)
		}
		c.SetLineWidth(size)
	}
	if s.Kind == plot.Stroke || s.Kind == plot.Ring {
		c.Stroke()
	} else {
		c.Fill()
	}
	return nil
}

func label(c *gg.Context, s plot.Shape, x, y, size float64) error {
	data := goregular.TTF
	if s.Bold {
		data = gobold.TTF
	}
	font, err := opentype.Parse(data)
	if err != nil {
		return err
	}
	face, err := opentype.NewFace(font, &opentype.FaceOptions{Size: size, DPI: 72})
	if err != nil {
		return err
	}
	c.Push()
	defer c.Pop()
	if c.SetFontFace(face); s.Upright {
		c.RotateAbout(-math.Pi/2, x, y)
	}
	c.DrawStringAnchored(substitutes.Replace(s.Text), x, y+0.35*size, s.Anchor, 0)
	return nil
}
