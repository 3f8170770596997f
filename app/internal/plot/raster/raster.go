// Package raster writes a plot as PNG for the command line. The page has the
// browser do it, and so does not carry this package's fonts.
package raster

import (
	"bytes"
	"encoding/base64"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/fogleman/gg"
	xdraw "golang.org/x/image/draw"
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
	c, err := paint(d)
	if err != nil {
		return nil, err
	}
	return encode(c.Image())
}

// DataURL returns an image that is not empty as an address, for [plot.Drawing.SVG].
func DataURL(img *image.RGBA) string {
	data, _ := encode(img) // a buffer takes any write
	return "data:image/png;base64," + base64.StdEncoding.EncodeToString(data)
}

func encode(img image.Image) ([]byte, error) {
	var b bytes.Buffer
	err := (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&b, img)
	return b.Bytes(), err
}

// Thumbnail returns a small JPEG of what lies inside a figure's axes.
func Thumbnail(f *plot.Figure) ([]byte, error) {
	still := *f
	still.Film = nil
	d := still.Fit(340, 230)
	d.Shapes = slices.DeleteFunc(d.Shapes, func(s plot.Shape) bool { return s.Kind == plot.Label })
	c, err := paint(d)
	if err != nil {
		return nil, err
	}
	p, small := d.Plot, image.NewRGBA(image.Rect(0, 0, 240, 135))
	inside := image.Rect(int(density*p.X), int(density*p.Y), int(density*(p.X+p.W)), int(density*(p.Y+p.H))).Inset(density)
	xdraw.CatmullRom.Scale(small, small.Rect, c.Image(), inside, xdraw.Src, nil)
	var b bytes.Buffer
	err = jpeg.Encode(&b, small, &jpeg.Options{Quality: 70})
	return b.Bytes(), err
}

func paint(d *plot.Drawing) (*gg.Context, error) {
	c := gg.NewContext(int(density*d.Width), int(density*d.Height))
	c.SetColor(color.White)
	c.Clear()
	if img := d.Image(density, false); img != nil {
		corner := image.Pt(int(density*d.Plot.X), int(density*d.Plot.Y))
		xdraw.Copy(c.Image().(*image.RGBA), corner, img, img.Rect, xdraw.Over, nil)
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
	return c, nil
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
