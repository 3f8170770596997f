package plot

import (
	"image"
	"math"

	"gonum.org/v1/gonum/mat"
)

// Drawing is a laid-out figure, in pixels from the top left.
type Drawing struct {
	Width, Height float64
	// Plot is the area inside the axes.
	Plot   Rect
	Shapes []Shape

	figure *Figure
	x, y   scale
	// band is the room above contours for their profile.
	band Rect
}

// Point is a position in a Drawing.
type Point struct{ X, Y float64 }

// Rect is a rectangle in a Drawing.
type Rect struct{ X, Y, W, H float64 }

// Kind is a kind of Shape.
type Kind int

// The kinds of shape.
const (
	// Stroke is a line through Points, Size wide.
	Stroke Kind = iota
	// Fill is the polygon with the corners Points.
	Fill
	// Disc and Ring have the radius Size.
	Disc
	Ring
	// Label is Text of height Size, centred vertically on its point.
	Label
)

// Shape is one element of a Drawing.
type Shape struct {
	Kind   Kind
	Points []Point
	// InDark, if set, takes the place of Color on a dark page.
	Color, InDark Color
	Opacity       float64
	Size          float64
	Dashed        bool
	// Clipped keeps the shape within the plot.
	Clipped bool
	// Text is a label's text, or another shape's tooltip.
	Text string
	// Anchor is the share of a label that lies before its point: 0, 0.5 or 1.
	Anchor float64
	// Upright turns a label to read upwards.
	Upright, Bold bool
	// Seed is the seed that a click on the shape chooses, as text, or "".
	Seed string
}

// XAt returns the value of X at a horizontal position.
func (d *Drawing) XAt(pixel float64) float64 { return d.x.value(pixel) }

// SeedNear returns the seed of the nearest dot within a finger's reach, or "".
func (d *Drawing) SeedNear(at Point) (seed string) {
	reach := 16.0
	for _, s := range d.Shapes {
		if distance := math.Hypot(s.Points[0].X-at.X, s.Points[0].Y-at.Y); s.Seed != "" && distance < reach {
			seed, reach = s.Seed, distance
		}
	}
	return seed
}

// Image returns the contours that fill the plot, at so many image pixels to each
// of the drawing's, or nil if the figure has no Field.
func (d *Drawing) Image(density float64, dark bool) *image.RGBA {
	if d.figure.Field == nil {
		return nil
	}
	return d.figure.Field.paint(int(d.Plot.W*density), int(d.Plot.H*density), dark)
}

// Newest returns the contours of the field's last rows, with one line of pixels for each.
func (d *Drawing) Newest(count int, dark bool) *image.RGBA {
	field := *d.figure.Field
	rows, cols := field.Values.Dims()
	count = min(count, rows)
	field.Values = field.Values.Slice(rows-count, rows, 0, cols).(*mat.Dense)
	return field.paint(min(int(d.Plot.W), 4*cols+100), count, dark) // a browser can stretch them the rest of the way
}

func (d *Drawing) add(s Shape) {
	if s.Opacity == 0 {
		s.Opacity = 1
	}
	d.Shapes = append(d.Shapes, s)
}

func (d *Drawing) line(x0, y0, x1, y1 float64, color Color, opacity, width float64) {
	d.add(Shape{Kind: Stroke, Points: []Point{{x0, y0}, {x1, y1}}, Color: color, Opacity: opacity, Size: width})
}

func (r Rect) corners() []Point {
	return []Point{{r.X, r.Y}, {r.X + r.W, r.Y}, {r.X + r.W, r.Y + r.H}, {r.X, r.Y + r.H}, {r.X, r.Y}}
}

const fontSize = 12

func (d *Drawing) label(x, y float64, text string, anchor float64) {
	d.add(Shape{Kind: Label, Points: []Point{{x, y}}, Text: text, Anchor: anchor, Size: fontSize})
}

// textWidth errs on the wide side for common sans-serif fonts.
func textWidth(text string) float64 { return 0.58 * fontSize * float64(len([]rune(text))) }
