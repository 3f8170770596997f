package plot

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Turn is the side from which three coordinates are seen: an angle about the third's axis, and one above
// the plane of the first two.
type Turn struct{ Around, Above float64 }

// Space holds a path of three coordinates in a cube, each from −1 to 1, since their units may differ.
type Space struct {
	Names []string
	// Widest is the side from which the path covers the most. A Turn of zero shows that side.
	Widest       Turn
	centre, half [3]float64
}

// NewSpace fits a space to a path, which has a point in each row.
func NewSpace(names []string, path *mat.Dense) *Space {
	const step, steepest = math.Pi / 18, 6 // from straight above, a fold would not show
	s := &Space{Names: names}
	for i := range s.centre {
		values := mat.Col(nil, i, path)
		low, high := slices.Min(values), slices.Max(values)
		s.centre[i], s.half[i] = (low+high)/2, max((high-low)/2, 1e-9*math.Abs(high), 1e-100)
	}
	var best Turn
	most, covariance := 0.0, s.covariance(path)
	for above := range steepest + 1 {
		for around := -8; around <= 9; around++ {
			turn := Turn{step * float64(around), step * float64(above)}
			eye := s.camera(turn)
			across, up, both := covariance(eye.right, eye.right), covariance(eye.up, eye.up), covariance(eye.right, eye.up)
			if area := across*up - both*both; area > most {
				most, best = area, turn
			}
		}
	}
	s.Widest = best
	return s
}

// covariance returns that of a path's positions along any two directions.
func (s *Space) covariance(path *mat.Dense) func(a, b vector) float64 {
	var mean vector
	var products [3]vector
	rows := path.RawMatrix().Rows
	for j := range rows {
		point := s.fit(path.RawRowView(j))
		for i, v := range point {
			mean[i] += v / float64(rows)
			for k, w := range point {
				products[i][k] += v * w / float64(rows)
			}
		}
	}
	return func(a, b vector) float64 {
		return a.dot(vector{products[0].dot(b), products[1].dot(b), products[2].dot(b)}) - mean.dot(a)*mean.dot(b)
	}
}

type vector [3]float64

func (a vector) dot(b vector) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

func (s *Space) fit(point []float64) (fitted vector) {
	for i := range fitted {
		fitted[i] = (point[i] - s.centre[i]) / s.half[i]
	}
	return fitted
}

// camera holds the directions that point right and up in the picture.
type camera struct{ right, up vector }

func (s *Space) camera(turn Turn) camera {
	sin, cos := math.Sincos(s.Widest.Around + turn.Around)
	lift, level := math.Sincos(s.Widest.Above + turn.Above)
	return camera{vector{cos, sin, 0}, vector{-lift * sin, lift * cos, level}}
}

func (c camera) see(v vector) Point { return Point{c.right.dot(v), c.up.dot(v)} }

// compass draws the directions of the three coordinates in a corner.
func (d *Drawing) compass(s *Space, turn Turn) {
	const arm, room = 24, 42
	x, y, eye := d.Plot.X+room, d.Plot.Y+d.Plot.H-room, s.camera(turn)
	var before Point
	for i, name := range s.Names {
		d.line(x, y, x+arm*eye.right[i], y-arm*eye.up[i], Ink, 0.6, 1.2)
		at := Point{x + 1.4*arm*eye.right[i], y - 1.4*arm*eye.up[i]}
		if math.Hypot(at.X-before.X, at.Y-before.Y) < fontSize { // two axes are seen in line
			at.Y = before.Y + fontSize
		}
		d.label(at.X, at.Y, name, 0.5)
		before = at
	}
}

// inSpace has no axes, since they turn with the film. A still shows the last frame.
func (d *Drawing) inSpace(top, height float64, still bool) {
	f := d.figure
	d.Height, d.Plot = height, Rect{0, top, d.Width, height - top}
	d.enclose(f.Film.Path(Turn{})[0])
	if still {
		for _, s := range f.Series {
			d.series(s)
		}
		d.compass(f.Film.Space, Turn{})
	}
}

// enclose fits a path in the plot, with one scale across and upwards.
func (d *Drawing) enclose(path Series) {
	const room = 0.03 // around it
	x, y := Axis{}.fitted(room, path.X), Axis{}.fitted(room, path.Y)
	perPixel := max((x.Max-x.Min)/d.Plot.W, (y.Max-y.Min)/d.Plot.H)
	around := func(a Axis, pixels float64) Axis {
		middle := (a.Min + a.Max) / 2
		return Axis{Min: middle - perPixel*pixels/2, Max: middle + perPixel*pixels/2}
	}
	d.place(d.Plot, around(x, d.Plot.W), around(y, d.Plot.H))
}
