package plot

import (
	"math"
	"slices"
)

// This file lays out the figures of the stage and of the scoreboard.

// layoutOnStage gives nearly all the room to the picture. Each axis has its label in place of its last tick.
func (f *Figure) layoutOnStage(width, height float64) *Drawing {
	const below, profileShare, lineMargin = 20, 0.17, 56
	d := &Drawing{Width: width, Height: height, figure: f}
	x, y := f.ranges()
	top := 6.0
	if f.Field != nil {
		top = math.Round(profileShare * height)
	} else if f.Color == Ink && f.Film == nil && !f.Bare { // the flow's legend serves the methods' plots too
		top += d.legend(0)
	}
	inside := height - top - below
	labelled := func(a Axis, length, apart, clear float64) []tick {
		return slices.DeleteFunc(a.ticks(max(2.5, length/apart)), func(t tick) bool {
			return (a.Max-t.at)/(a.Max-a.Min)*length < clear
		})
	}
	yTicks := labelled(y, inside, 26+inside/20, 17)
	if len(yTicks) < 2 { // one gives no scale
		yTicks = labelled(y, inside, fontSize+2, 17)
	}
	left := marginFor(append(slices.Clone(yTicks), tick{label: y.Label}))
	if f.Field == nil {
		left = max(left, lineMargin) // so that plots over one another share their times
	}
	d.place(Rect{left, top, width - left - 1, inside}, x, y)
	d.band = Rect{left, 1, d.Plot.W, top - 3}
	d.axes(labelled(x, d.Plot.W, 55, textWidth(x.Label)+15), yTicks)
	d.label(width-1, top+inside+13, x.Label, 1)
	d.label(left-9, top+5, y.Label, 1)
	for _, m := range f.Marks {
		d.mark(m)
	}
	for _, s := range f.Series {
		if f.Film == nil {
			d.series(s)
		}
	}
	return d
}

// Strip draws the figure's marks and dots alone, on a line, for a cell of a table.
func (f *Figure) Strip(width, height float64) *Drawing {
	const side = 7 // room for a triangle
	d := &Drawing{Width: width, Height: height, figure: f}
	x, y := f.ranges()
	d.place(Rect{side, 0, width - 2*side, height}, x, y)
	d.line(side, height/2, width-side, height/2, Ink, 0.15, 1)
	for _, m := range f.Marks {
		d.mark(m)
	}
	for _, s := range f.Series {
		d.series(s)
	}
	return d
}

// Ruler draws the numbers that go under a column of strips.
func (f *Figure) Ruler(width float64) *Drawing {
	d := f.Strip(width, fontSize+4)
	d.Shapes = nil
	for _, t := range d.x.ticks(max(2.5, width/60)) {
		d.label(d.x.pixel(t.at), d.Height/2, t.label, 0.5)
	}
	return d
}
