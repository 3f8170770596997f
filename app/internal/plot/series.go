package plot

import (
	"cmp"
	"math"
	"slices"
	"strconv"
)

func (d *Drawing) series(s Series) {
	var lower, upper []Point
	for i := range s.Low {
		switch x, low, high := d.x.pixel(s.X[i]), d.y.inside(s.Low[i]), d.y.inside(s.High[i]); {
		case s.Band:
			lower, upper = append(lower, Point{x, low}), append(upper, Point{x, high})
		case d.x.shows(s.X[i]) && s.Low[i] < s.High[i]:
			d.line(x, low, x, high, s.Color, 0.55, 2)
		}
	}
	if slices.Reverse(upper); upper != nil {
		d.add(Shape{Kind: Fill, Points: slices.Concat(lower, upper), Color: s.Color, Opacity: 0.14})
	}
	if s.Style != Dots {
		d.curve(s)
	}
	if s.Style >= Dots {
		for i := range s.X {
			d.dot(s, i)
		}
	}
}

func (d *Drawing) curve(s Series) {
	var points []Point
	flush := func() {
		if len(points) > 1 {
			d.add(Shape{Kind: Stroke, Points: points, Color: s.Color, Size: cmp.Or(s.Width, 1.5), Dashed: s.Style == Dashed, Clipped: true})
		}
		points = nil
	}
	for i, x := range s.X {
		if !d.x.shows(x) || !d.y.shows(s.Y[i]) {
			flush()
			continue
		}
		points = append(points, Point{d.x.pixel(x), d.y.pixel(s.Y[i])})
	}
	flush()
}

// beyond returns −1 or 1 for a value off either end of the axis, and 0 within it.
func (a Axis) beyond(v float64) float64 {
	switch {
	case v < a.Min:
		return -1
	case v > a.Max:
		return 1
	}
	return 0
}

func (d *Drawing) dot(s Series, i int) {
	x, y := s.X[i], s.Y[i]
	if math.IsNaN(x) || math.IsNaN(y) {
		return
	}
	at := Point{d.x.inside(x), d.y.inside(y)}
	dot := Shape{Kind: Disc, Points: []Point{at}, Color: s.Color, Size: 3, Text: Number(x, 4) + ", " + Number(y, 4)}
	if len(s.X) > 40 {
		dot.Size = 2.2
	}
	dot.Size = cmp.Or(s.Width, dot.Size)
	if s.Seeds != nil {
		dot.Seed, dot.Opacity, dot.Size = strconv.Itoa(s.Seeds[i]), 0.8, dot.Size+0.5
		dot.Text = "seed " + dot.Seed + ": " + Number(x, 4)
	}
	// A triangle points the way to a value that is off the scale.
	if dx, dy := d.x.beyond(x), -d.y.beyond(y); dx != 0 || dy != 0 {
		dot.Kind, dot.Text = Fill, dot.Text+" (off the scale)"
		dot.Points = []Point{
			{at.X + 5*dx, at.Y + 5*dy}, {at.X - 4*dx + 4.5*dy, at.Y - 4*dy - 4.5*dx}, {at.X - 4*dx - 4.5*dy, at.Y - 4*dy + 4.5*dx},
		}
	}
	d.add(dot)
	if s.Seeds != nil && s.Seeds[i] == s.Shown {
		d.add(Shape{Kind: Ring, Points: []Point{at}, Size: 6})
	}
}
