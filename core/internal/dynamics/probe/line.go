package probe

import (
	"math"
	"slices"
)

// Line looks at f as some components of a state move together, and the rest stay.
type Line struct {
	Probe
	first, stride         int
	u, moved, here, there []float64
}

// Line returns the line through u along the components first, first + stride, ….
func (p Probe) Line(u []float64, first, stride int) Line {
	return Line{p, first, stride, u, slices.Clone(u), slices.Clone(u), slices.Clone(u)}
}

func (l Line) rate(dst []float64, distance float64) []float64 {
	for i := l.first; i < len(l.u); i += l.stride {
		l.moved[i] = l.u[i] + distance
	}
	return l.Rate(dst, l.moved)
}

// Change returns how much f differs between two distances along the line.
func (l Line) Change(from, to float64) (most float64) {
	here := l.rate(l.here, from)
	for i, v := range l.rate(l.there, to) {
		most = max(most, math.Abs(v-here[i]))
	}
	return most
}

// Far is a distance beyond any turn of an angle. It is no round number, which a turn might divide.
const Far = 1e8 * math.Sqrt2

// Swings says whether f neither grows nor levels off, far along the line, as for an angle.
func (l Line) Swings() bool {
	swing := func(from float64) (most float64) {
		for k := range 24 { // enough to meet a swing that is flat for half of its turn
			most = max(most, l.Change(from, float64(math.Sqrt(float64(k)+math.E)*from)))
		}
		return most
	}
	near := swing(Far)
	return near > l.Change(0, 1000*Far)/10 && swing(1000*Far) > near/10
}

// Feeds says whether the components are no angle, and a move of the given size changes f by more
// than rounding does.
func (l Line) Feeds(size float64) bool {
	here := l.rate(l.here, 0)
	for i, v := range l.rate(l.there, size) {
		if math.Abs(v-here[i]) > 1e-9*math.Abs(v) {
			return !l.Swings()
		}
	}
	return false
}
