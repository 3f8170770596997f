package plot

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// Film holds solutions that a figure plays through time. A figure that is saved shows
// its last frame.
type Film struct {
	// DT is the time from one row of a track to the next.
	DT     float64
	Tracks []Track
	// Positions, if set, makes each row a profile over them. Otherwise each row is a
	// point, drawn with a trail on the first track's whole path: its last coordinate
	// upwards, and the first across or, if there are three, turned with the second.
	Positions []float64
	// Centre holds the first two coordinates of the axis about which points turn.
	Centre [2]float64
}

// Track is one solution in a Film.
type Track struct {
	Name  string
	Color Color
	// Width is that of its line. A wide one still shows under another.
	Width  float64
	States *mat.Dense
}

// Timing says how a figure that is not a film follows the time of one.
type Timing int

// The ways to follow.
const (
	// Still does not.
	Still Timing = iota
	// FillsUp hides what lies above the present time.
	FillsUp
	// Cursor marks the present time along X.
	Cursor
)

// trailShare is the length of a trail, as a share of the film.
const trailShare = 0.02

func (f *Film) rows() int { return f.Tracks[0].States.RawMatrix().Rows }

// Turns says whether the film can be seen from other angles.
func (f *Film) Turns() bool { return f.Positions == nil && f.Tracks[0].States.RawMatrix().Cols == 3 }

// At returns the series of the frame at a share of the film's length, turned by an angle.
func (f *Film) At(share, angle float64) (series []Series) {
	now := share * float64(f.rows()-1)
	if f.Positions != nil {
		for _, track := range f.Tracks {
			series = append(series, Series{
				Name: track.Name, Color: track.Color, X: f.Positions, Y: track.at(now), Width: track.Width,
			})
		}
		return series
	}
	sin, cos := math.Sincos(angle)
	extend := func(s *Series, row float64, point []float64) {
		across := point[0]
		switch len(point) {
		case 1:
			across = row * f.DT
		case 3:
			across = f.Centre[0] + cos*(point[0]-f.Centre[0]) + sin*(point[1]-f.Centre[1])
		}
		s.X, s.Y = append(s.X, across), append(s.Y, point[len(point)-1])
	}
	path := Series{Color: "#9aa3ad", Width: 0.6}
	for j := range f.rows() {
		extend(&path, float64(j), f.Tracks[0].States.RawRowView(j))
	}
	series = []Series{path}
	for _, track := range f.Tracks {
		trail := Series{Name: track.Name, Color: track.Color, Width: track.Width}
		for j := int(max(0, now-trailShare*float64(f.rows()))); j <= int(now); j++ {
			extend(&trail, float64(j), track.States.RawRowView(j))
		}
		extend(&trail, now, track.at(now))
		last := len(trail.X) - 1
		series = append(series, trail, Series{
			Color: track.Color, Style: Dots, X: trail.X[last:], Y: trail.Y[last:], Width: 3 + track.Width,
		})
	}
	return series
}

// at interpolates between the rows.
func (t Track) at(row float64) []float64 {
	whole, later := math.Modf(row)
	before, after := t.States.RawRowView(int(whole)), t.States.RawRowView(min(int(whole)+1, t.States.RawMatrix().Rows-1))
	state := make([]float64, len(before))
	for i, v := range before {
		state[i] = v + later*(after[i]-v)
	}
	return state
}

// Frame returns SVG of a film's moving parts, to lay over the drawing's own.
func (d *Drawing) Frame(share, angle float64) string {
	frame := *d
	frame.Shapes = nil
	for _, s := range d.figure.Film.At(share, angle) {
		frame.series(s)
	}
	return frame.Inline()
}
