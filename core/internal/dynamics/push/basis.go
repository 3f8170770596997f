package push

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/system"
)

// Shape is one of the pushes that a map is measured with.
type Shape struct {
	Name string
	// Values describes it as [Target.State] takes it, and At holds it at each place.
	Values, At []float64
	// Half is half of its wavelength: in x on a grid, and in sites on a ring.
	Half float64
}

// Basis holds shapes that are orthogonal over the places of a Target.
type Basis struct {
	Target
	Shapes []Shape
	// Balanced is the largest share of a shape that would have fed a conserved sum.
	Balanced float64
}

// Basis returns at most so many shapes, the smoothest first: sines between walls, and sines and
// cosines where the ends meet. An ODE has one for each variable, however many that is. A shape
// that would only feed a conserved sum is left out.
func (t Target) Basis(count int) Basis {
	b, places := Basis{Target: t}, t.Places()
	for k := 0; k < len(places) && (len(b.Shapes) < count || t.Shape == system.Variables); k++ {
		shape := t.shape(k)
		g, _ := t.State(shape.Values) // they are as many as it takes
		for _, place := range places {
			shape.At = append(shape.At, g[place])
		}
		if b.Balanced = max(b.Balanced, t.Balance(g)); dot(g, g) > 0 {
			b.Shapes = append(b.Shapes, shape)
		}
	}
	return b
}

// shape returns the shape with the number k, from 0.
func (t Target) shape(k int) Shape {
	if t.Shape == system.Variables {
		values := make([]float64, len(t.Places()))
		values[k] = 1
		return Shape{Name: "a push on " + t.Fields[k], Values: values}
	}
	points, intervals, length, x := t.Nodes, t.Nodes, float64(t.Nodes), "i/N"
	if t.HasGrid() { // with points between the nodes, for when the grid is refined
		length, x = t.Length(), "x/L"
		intervals = min(4*int(math.Round(length/t.Spacing)), MostValues-1)
		points = intervals + 1
	}
	halves, name, wave := k+1, "sin", math.Sin
	if t.Shape != system.Walls {
		if halves = (k + 1) &^ 1; k == 0 || k%2 == 1 {
			name, wave = "cos", math.Cos
		}
	}
	s := Shape{Name: fmt.Sprintf("the push %s(%dπ%s)", name, halves, x), Half: length / float64(max(1, halves))}
	for i := range points {
		// Rounding hides the last bits, which differ between processors.
		s.Values = append(s.Values, math.Round(1e12*wave(math.Pi*float64(halves*i)/float64(intervals)))/1e12)
	}
	return s
}

// Map returns the map m at each place, for which Σ m g dx is the given slope for each of the shapes
// g, and zero for any that is finer. Its errors come from the slopes', which are independent.
func (b Basis) Map(slopes, errors []float64) (m, stdErr []float64) {
	m, stdErr = make([]float64, len(b.Places())), make([]float64, len(b.Places()))
	for k, shape := range b.Shapes {
		weight := 1 / (dot(shape.At, shape.At) * b.Cell())
		for i, g := range shape.At {
			m[i], stdErr[i] = m[i]+float64(weight*slopes[k]*g), math.Hypot(stdErr[i], weight*errors[k]*g)
		}
	}
	return m, stdErr
}

// Slopes returns what a map predicts for each shape.
func (b Basis) Slopes(m []float64) (slopes []float64) {
	for _, shape := range b.Shapes {
		slopes = append(slopes, dot(m, shape.At)*b.Cell())
	}
	return slopes
}

// MapOf returns the map of a state w, which predicts that a push g has the slope w·g.
func (t Target) MapOf(w []float64) (m []float64) {
	w = slices.Clone(w)
	t.Balance(w)
	for _, place := range t.Places() {
		m = append(m, w[place]/t.Cell())
	}
	return m
}

// Steepest returns the values of the push of height 1 that has the most slope for its 2-norm, given
// each shape's. On a grid there are few enough of them to go in a link.
func (b Basis) Steepest(slopes []float64) []float64 {
	sum := make([]float64, len(b.Shapes[0].Values))
	for k, shape := range b.Shapes {
		floats.AddScaled(sum, slopes[k]/dot(shape.At, shape.At), shape.Values)
	}
	values, height := slices.Clone(sum), floats.Norm(sum, math.Inf(1))
	if intervals := 4 * max(8, len(b.Shapes)); b.HasGrid() {
		values = make([]float64, intervals+1)
		for i := range values {
			values[i] = between(sum, i, intervals)
		}
	}
	for i, v := range values {
		values[i] = diagnosis.Round(math.Round(1e4*v/height)/1e4, 3)
	}
	return values
}

// Resolution says in a sentence how fine a detail a map from the basis shows.
func (b Basis) Resolution() string {
	if len(b.Shapes) == 0 || b.Shape == system.Variables {
		return "Each variable was pushed in turn."
	}
	unit := " in x"
	if !b.HasGrid() {
		unit = " sites"
	}
	return fmt.Sprintf("Long runs use the %d smoothest waves, and show no detail narrower than about %.3g%s.",
		len(b.Shapes), b.Shapes[len(b.Shapes)-1].Half, unit)
}
