// Package push turns the numbers that describe a steady push into a state, and lists the shapes
// that a map of pushes is measured with.
package push

import (
	"fmt"
	"math"
	"strings"

	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/system"
)

// MostValues is how many values may describe a push.
const MostValues = 5000

// Huge bounds a push's values, and its strength.
const Huge = 1e100

// Text returns the values with colons between them.
func Text(values []float64) string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = diagnosis.Format(v)
	}
	return strings.Join(texts, ":")
}

// Target is what a push acts on: one field or ring variable, or else all of an ODE's visible variables.
type Target struct {
	system.Layout
	Field int
	// Invariants holds the weights of the sums that the system conserves.
	Invariants [][]float64
}

// Places returns where the target lies in the state, from its first node or variable to its last.
func (t Target) Places() []int {
	order := t.Order()
	if t.Shape == system.Variables {
		return order[:len(order)-t.Phases]
	}
	return order[t.Field*t.Nodes:][:t.Nodes]
}

// Cell returns the length that a place stands for, which is 1 without a grid.
func (t Target) Cell() float64 {
	if t.HasGrid() {
		return t.Spacing
	}
	return 1
}

// State returns the push that some values describe. On a grid they are evenly spaced from 0 to L, and
// joined by straight lines. Otherwise there is one for each place.
func (t Target) State(values []float64) ([]float64, error) {
	places, g := t.Places(), make([]float64, t.Size())
	if !t.HasGrid() {
		if what := "variable"; len(values) != len(places) {
			if t.Shape == system.Ring {
				what = "site of the ring"
			}
			return nil, fmt.Errorf("push needs %d values, one for each %s, and has %d", len(places), what, len(values))
		}
		for i, place := range places {
			g[place] = values[i]
		}
		return g, nil
	}
	cells := int(math.Round(t.Length() / t.Spacing))
	for node, place := range places {
		g[place] = between(values, node+cells-t.Nodes, cells)
	}
	return g, nil
}

// Reach returns the strength at which a push would move an ODE's variable by its own size in a
// time. On many nodes it is a third of that.
func (t Target) Reach(values []float64, size func(field int) float64, time float64) float64 {
	heaviest := 0.0
	for i, v := range values {
		if t.Shape == system.Variables {
			heaviest = max(heaviest, math.Abs(v)/size(i))
		} else {
			heaviest = max(heaviest, 3*math.Abs(v)/size(t.Field))
		}
	}
	if far := diagnosis.Round(1/time/heaviest, 1); 1/Huge < far && far < Huge {
		return far
	}
	return 1
}

// between returns the line through some values, at i parts in n of the way along. It counts in
// whole numbers, so that a value is met exactly.
func between(values []float64, i, n int) float64 {
	last := len(values) - 1
	left, share := i*last/n, float64(i*last%n)/float64(n)
	return values[left] + float64(share*(values[min(left+1, last)]-values[left]))
}

// Balance takes out of g what would feed a conserved sum, and returns the share of g that this was.
// Only the target changes: for a conserved mean, its own mean is taken out.
func (t Target) Balance(g []float64) (share float64) {
	before := dot(g, g)
	var done [][]float64
	for _, invariant := range t.Invariants {
		w := make([]float64, len(g))
		for _, place := range t.Places() {
			w[place] = invariant[place]
		}
		for _, other := range done {
			takeOut(w, other)
		}
		if dot(w, w) > vanished*vanished {
			share, done = share+takeOut(g, w)/before, append(done, w)
		}
	}
	if dot(g, g) <= vanished*vanished*before {
		clear(g)
	}
	if before == 0 {
		return 0
	}
	return math.Sqrt(share)
}

// vanished is the share of a vector that rounding leaves, when all of it is taken out.
const vanished = 1e-10

// takeOut makes g orthogonal to w, and returns the square of what it took.
func takeOut(g, w []float64) float64 {
	along := dot(g, w) / dot(w, w)
	for i := range g {
		g[i] -= float64(along * w[i])
	}
	return along * along * dot(w, w)
}

// dot has the same bits on every platform, as a seed's trajectory must.
func dot(x, y []float64) (sum float64) {
	for i := range x {
		sum += float64(x[i] * y[i])
	}
	return sum
}
