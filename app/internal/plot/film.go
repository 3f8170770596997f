package plot

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/mat"
)

// Film holds solutions that a figure plays through time. A figure that is saved shows
// its last frame.
type Film struct {
	// DT is the time from one row of a track to the next.
	DT     float64
	Tracks []Track
	// Positions, if set, makes each row a profile over them. Otherwise each row is a point with a
	// trail: one coordinate against time, two in a plane, or three in a Space.
	Positions []float64
	Space     *Space
	// Range, for a profile above contours, is that of its values.
	Range Axis
	// Endless says that its one track is the recent past of a flow that goes on, so that only its last
	// frame is ever shown. Behind then takes that track's place as the whole path.
	Endless bool
	Behind  *mat.Dense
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

const (
	// trailShare is the length of a trail, as a share of the film, and smoothPoints the fewest of a whole path.
	trailShare, smoothPoints = 0.02, 3000
	// An endless trail grows thinner in so many parts.
	taperParts = 6

	pathColor Color = "#7d9cc4"
)

func (f *Film) rows() int { return f.Tracks[0].States.RawMatrix().Rows }

// Turns says whether there is a film, and it can be seen from other angles.
func (f *Film) Turns() bool { return f != nil && f.Space != nil }

// Path returns the first track's whole path, or nothing if the film shows profiles.
func (f *Film) Path(turn Turn) []Series {
	whole := cmp.Or(f.Behind, f.Tracks[0].States)
	rows, cols := whole.Dims()
	if f.Positions != nil || f.Endless && cols == 1 {
		return nil
	}
	return []Series{f.trace(Track{Color: pathColor, Width: 0.9, States: whole}, 0, float64(rows-1), turn)}
}

// Outgrown says whether an endless film's present state has left the figure's axes.
func (f *Figure) Outgrown() bool {
	if f.Film == nil || f.Film.Turns() {
		return false
	}
	now := f.Film.Tracks[0].States.RawRowView(f.Film.rows() - 1)
	off := func(a Axis, v float64) bool { return a.Min < a.Max && a.beyond(v) != 0 }
	if f.Field != nil {
		return off(f.Film.Range, slices.Min(now)) || off(f.Film.Range, slices.Max(now))
	}
	return off(f.Y, now[len(now)-1]) || off(f.X, now[0])
}

// trace returns the line that a track's point draws from one row to another.
func (f *Film) trace(t Track, from, to float64, turn Turn) Series {
	var eye camera
	if f.Turns() {
		eye = f.Space.camera(turn)
	}
	line, step := Series{Name: t.Name, Color: t.Color, Width: t.Width}, min(1, float64(t.States.RawMatrix().Rows)/smoothPoints)
	if f.Endless && t.States != f.Behind {
		step = 1.0 / 3 // all of it is drawn in each frame
	}
	for row := from; row < to+step; row += step {
		point := t.at(min(row, to))
		at := Point{point[0], point[len(point)-1]}
		if f.Turns() {
			at = eye.see(f.Space.fit(point))
		} else if len(point) == 1 {
			at.X = min(row, to) * f.DT
		}
		line.X, line.Y = append(line.X, at.X), append(line.Y, at.Y)
	}
	return line
}

// At returns the moving series at a share of the film's length.
func (f *Film) At(share float64, turn Turn) (series []Series) {
	now := share * float64(f.rows()-1)
	// The widest go first, so that none hides another.
	tracks := slices.Clone(f.Tracks)
	sort.SliceStable(tracks, func(i, j int) bool { return tracks[i].Width > tracks[j].Width })
	for _, track := range tracks {
		if f.Positions != nil {
			series = append(series, Series{
				Name: track.Name, Color: track.Color, Width: track.Width, X: f.Positions, Y: track.at(now),
			})
			continue
		}
		from := max(0, now-trailShare*float64(f.rows()))
		for older, to := track, from; f.Endless && to > 0; to -= from / taperParts { // the trail tapers
			older.Name, older.Width = "", 0.8*older.Width
			series = append(series, f.trace(older, max(0, to-from/taperParts), to, turn))
		}
		trail := f.trace(track, from, now, turn)
		last := len(trail.X) - 1
		series = append(series, trail, Series{
			Color: track.Color, Style: Dots, X: trail.X[last:], Y: trail.Y[last:], Width: 3.5 + track.Width,
		})
	}
	return series
}

// at interpolates between the rows by Catmull and Rom's cubic, so that a fast loop has no corners.
func (t Track) at(row float64) []float64 {
	whole, s := math.Modf(row)
	rows, cols := t.States.Dims()
	state := make([]float64, cols)
	for k, weight := range [4]float64{s * (s*(2-s) - 1), s*s*(3*s-5) + 2, s * (s*(4-3*s) + 1), s * s * (s - 1)} {
		for i, v := range t.States.RawRowView(max(0, min(int(whole)+k-1, rows-1))) {
			state[i] += weight / 2 * v
		}
	}
	return state
}

// Frame returns SVG of a film's moving parts, to lay over the drawing's own.
func (d *Drawing) Frame(share float64, turn Turn) string {
	frame := *d
	frame.Shapes = nil
	if d.figure.Field != nil {
		frame.place(d.band, d.x.Axis, d.figure.Film.Range)
	}
	for _, s := range d.figure.Film.At(share, turn) {
		frame.series(s)
	}
	return frame.Inline()
}

// Backdrop returns SVG of the parts of a film that change only as it is turned. It fits the drawing to
// that side, for the frames that follow.
func (d *Drawing) Backdrop(turn Turn) string {
	film := d.figure.Film
	path := film.Path(turn)
	if film.Turns() {
		d.enclose(path[0])
	}
	frame := *d
	frame.Shapes = nil
	for _, s := range path {
		frame.series(s)
	}
	if film.Turns() {
		frame.compass(film.Space, turn)
	}
	return frame.Inline()
}
