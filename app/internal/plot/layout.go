package plot

import (
	"cmp"
	"math"
	"slices"
	"strings"
)

// Fit draws the figure for the page, as near to the given height as it stays legible.
func (f *Figure) Fit(width, height float64) *Drawing { return f.layout(width, height, false) }

// plotHeight returns the height inside the axes. room is what there is, unless
// that is left open.
func (f *Figure) plotHeight(width, room float64, open bool) float64 {
	rows := float64(len(f.Rows))
	switch {
	case open && f.Rows != nil:
		return max(80, 46*rows)
	case open && f.Field != nil:
		return math.Round(max(230, min(0.62*width, 280)))
	case open:
		return math.Round(max(170, min(0.62*width, 280)))
	case f.Rows != nil:
		return math.Floor(max(30*rows, room))
	}
	return math.Floor(max(80, room))
}

// layout takes a height of zero as open.
func (f *Figure) layout(width, total float64, titled bool) *Drawing {
	const below, colorBar = 40, 24 // the heights of the X axis and of a colour bar
	if f.Staged && !titled && !f.Film.Turns() {
		return f.layoutOnStage(width, total)
	}
	d := &Drawing{Width: width, figure: f}
	top := 8.0
	if titled {
		d.add(Shape{Kind: Label, Points: []Point{{width / 2, 16}}, Text: f.Title, Anchor: 0.5, Size: fontSize + 2, Bold: true})
		top += 26
	}
	if titled || !f.Staged {
		top += d.legend(top)
	}
	if f.Film.Turns() {
		d.inSpace(top, cmp.Or(total, top+0.7*width), titled)
		return d
	}
	if f.Field != nil {
		top += colorBar
	}
	height := f.plotHeight(width, total-top-below, total == 0)
	x, y := f.ranges()
	yTicks := y.ticks(max(2.5, height/42))
	if f.Rows != nil {
		yTicks = nil
		for i, name := range f.Rows {
			yTicks = append(yTicks, tick{float64(i), name})
		}
	}
	left, right := marginFor(yTicks), 14.0
	if y.Label != "" {
		left += 19
	}
	d.Height = top + height + below
	d.place(Rect{left, top, width - left - right, height}, x, y)
	if f.Rows != nil {
		d.y.start, d.y.end = d.y.end, d.y.start
	}

	d.axes(x.ticks(max(2.5, d.Plot.W/55)), yTicks)
	d.label(d.Plot.X+d.Plot.W/2, top+height+31, x.Label, 0.5)
	if y.Label != "" {
		d.add(Shape{
			Kind: Label, Points: []Point{{9, top + height/2}}, Text: y.Label, Anchor: 0.5, Size: fontSize, Upright: true,
		})
	}
	for _, m := range f.Marks {
		d.mark(m)
	}
	// Series with error bars, or over names, stand a little apart, so that none hides another.
	apart := func(s Series) bool { return s.Low != nil && !s.Band || x.Names != nil }
	shift := -1.5 * float64(len(slices.DeleteFunc(slices.Clone(f.Series), func(s Series) bool { return !apart(s) }))-1)
	for _, s := range f.Series {
		if f.Film != nil && !titled {
			break // the page draws its frames
		}
		if apart(s) {
			d.x.start, d.x.end = left+shift, width-right+shift
			shift += 3
		}
		d.series(s)
		d.x.start, d.x.end = left, width-right
	}
	if f.Field != nil {
		d.colorBar(f.Field)
	}
	return d
}

// marginFor returns the width that an upright axis needs for its ticks.
func marginFor(ticks []tick) float64 {
	widest := 18.0
	for _, t := range ticks {
		for _, line := range wrap(t.label) {
			widest = max(widest, textWidth(line))
		}
	}
	return math.Ceil(widest) + 10
}

// place puts the axes around an area.
func (d *Drawing) place(area Rect, x, y Axis) {
	d.Plot, d.x, d.y = area, scale{x, area.X, area.X + area.W}, scale{y, area.Y + area.H, area.Y}
}

// Range returns the X axis as it is drawn.
func (f *Figure) Range() Axis {
	x, _ := f.ranges()
	return x
}

func (f *Figure) ranges() (x, y Axis) {
	x, y = f.X, f.Y
	if f.Field != nil {
		x.Max, y.Max = f.Field.extent()
		return x, y
	}
	var xs, ys [][]float64
	spare := 0.0
	for _, s := range f.Series {
		xs, ys = append(xs, s.X), append(ys, s.Y, s.Low, s.High)
		if s.Style >= Dots {
			spare = 0.04
		}
	}
	for _, m := range f.Marks {
		xs, ys = append(xs, []float64{m.X0, m.X1}), append(ys, []float64{m.Y0, m.Y1})
	}
	if f.Rows != nil {
		y.Min, y.Max = -0.5, float64(len(f.Rows))-0.5
	}
	return x.fitted(spare, xs...), y.fitted(0.06, ys...)
}

func (d *Drawing) axes(xTicks, yTicks []tick) {
	p, grid := d.Plot, d.figure.Field == nil
	bottom := p.Y + p.H
	free := math.Inf(-1) // where the last label ended
	for _, t := range xTicks {
		x, half := d.x.pixel(t.at), textWidth(t.label)/2
		d.line(x, bottom, x, bottom+4, Ink, 0.6, 1)
		if x-half > free && x+half <= d.Width {
			d.label(x, bottom+13, t.label, 0.5)
			free = x + half + 4
		}
		if grid {
			d.line(x, p.Y, x, bottom, Ink, 0.08, 1)
		}
	}
	for _, t := range yTicks {
		y := d.y.pixel(t.at)
		d.line(p.X-4, y, p.X, y, Ink, 0.6, 1)
		lines := wrap(t.label)
		for i, line := range lines {
			d.label(p.X-9, y+fontSize*(float64(i)-float64(len(lines)-1)/2), line, 1)
		}
		if grid && d.figure.Rows == nil {
			d.line(p.X, y, p.X+p.W, y, Ink, 0.08, 1)
		}
	}
	d.add(Shape{Kind: Stroke, Points: p.corners(), Opacity: 0.3, Size: 1})
}

// wrap breaks a long label in two, at its last space.
func wrap(label string) []string {
	if at := strings.LastIndex(label, " "); at > 0 && len(label) > 12 {
		return []string{label[:at], label[at+1:]}
	}
	return []string{label}
}

// legend lists each name once, in rows from top, and returns its height.
func (d *Drawing) legend(top float64) float64 {
	const start, rowHeight = 4, 17
	var seen []string
	x, y := float64(start), top+4
	entry := func(name string, swatch func()) {
		if name == "" || slices.Contains(seen, name) || slices.Contains(d.figure.Rows, name) {
			return
		}
		seen = append(seen, name)
		width := 21 + textWidth(name)
		if x > start && x+width > d.Width {
			x, y = start, y+rowHeight
		}
		swatch()
		d.label(x+21, y, name, 0)
		x += width + 8
	}
	for _, s := range d.figure.Series {
		entry(s.label(), func() {
			if s.Style != Dots {
				d.add(Shape{Kind: Stroke, Points: []Point{{x, y}, {x + 17, y}}, Color: s.Color, Size: 2, Dashed: s.Style == Dashed})
			}
			if s.Style >= Dots {
				d.add(Shape{Kind: Disc, Points: []Point{{x + 8.5, y}}, Color: s.Color, Size: 3})
			}
		})
	}
	for _, m := range d.figure.Marks {
		entry(m.Name, func() { d.box(m, Rect{x, y - 5, 17, 10}) })
	}
	if seen == nil {
		return 0
	}
	return y - top + 13
}

func (d *Drawing) mark(m Mark) {
	if m.X1 < d.x.Min || m.X0 > d.x.Max || m.Y1 < d.y.Min || m.Y0 > d.y.Max {
		return
	}
	x, y := d.x.inside(m.X0), d.y.inside(m.Y0)
	d.box(m, Rect{x, y, d.x.inside(m.X1) - x, d.y.inside(m.Y1) - y})
}

// box draws a mark in r: shaded, or as a line through its middle. A line across
// the whole plot is a guide, and dashed.
func (d *Drawing) box(m Mark, r Rect) {
	line := Shape{Kind: Stroke, Color: m.Color, Size: 2.5}
	if math.IsInf(m.X0, 0) || math.IsInf(m.Y0, 0) {
		line.Size, line.Dashed = 1.3, true
	}
	switch {
	case m.X0 == m.X1:
		line.Points = []Point{{r.X + r.W/2, r.Y}, {r.X + r.W/2, r.Y + r.H}}
	case m.Y0 == m.Y1:
		line.Points = []Point{{r.X, r.Y + r.H/2}, {r.X + r.W, r.Y + r.H/2}}
	case math.IsInf(m.Y0, 0) && r.W < 3: // a band must not vanish
		line = Shape{Kind: Fill, Points: Rect{r.X + r.W/2 - 1.5, r.Y, 3, r.H}.corners(), Color: m.Color, Opacity: 0.45}
	default:
		line = Shape{Kind: Fill, Points: r.corners(), Color: m.Color, Opacity: 0.22}
	}
	d.add(line)
}
