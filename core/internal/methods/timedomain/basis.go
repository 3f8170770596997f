package timedomain

import (
	"math/rand/v2"

	"example.com/shadowlab/core/internal/algebra/kernel"
)

// Orthogonalisation is Gram–Schmidt on the kernels. gonum's QR is about twenty
// times slower in a browser, and cannot extend a basis by one vector.

// newRandom returns the generator of starting vectors for a seed.
func newRandom(seed uint64) *rand.Rand {
	return rand.New(rand.NewPCG(seed, 0x74616e67656e7473)) // "tangents"
}

// randomize fills the rows of m with standard normal numbers.
func randomize(m kernel.Matrix, rng *rand.Rand) {
	for i := range m.Rows {
		row := m.Row(i)
		for j := range row {
			row[j] = rng.NormFloat64()
		}
	}
}

// orthogonalizer holds the scratch space of Gram–Schmidt.
type orthogonalizer struct {
	rng *rand.Rand
	// components holds the result of remove, and pass one pass's share of it.
	components, pass []float64
}

func newOrthogonalizer(n int, seed uint64) *orthogonalizer {
	return &orthogonalizer{rng: newRandom(seed), components: make([]float64, n+1), pass: make([]float64, n+1)}
}

// remove takes from row i of m its components along the orthonormal rows above
// it. It returns them followed by the norm of what is left, which is zero if
// that is only rounding error. The next call overwrites the result.
func (o *orthogonalizer) remove(m kernel.Matrix, i int) []float64 {
	above, x, components, pass := m.RowRange(0, i), m.Padded(i), o.components[:i+1], o.pass[:i]
	clear(components)
	norm := kernel.Norm(x)
	for range 3 {
		clear(pass)
		kernel.MulVecAdd(pass, 1, above, x)
		kernel.MulTransVecAdd(x, -1, above, pass)
		kernel.AddScaled(components[:i], 1, pass)
		before := norm
		// A pass that cancels little leaves x orthogonal to working precision.
		if norm = kernel.Norm(x); !(norm <= before/2) {
			components[i] = norm
			break
		}
	}
	return components
}

// extend makes row i of m a unit vector normal to the rows above it, and
// returns its former components along rows 0 to i, as remove does. A row that
// depends on those above is replaced by a random one.
func (o *orthogonalizer) extend(m kernel.Matrix, i int) []float64 {
	components := o.remove(m, i)
	norm := components[i]
	if norm == 0 {
		spare := orthogonalizer{components: make([]float64, i+1), pass: o.pass}
		randomize(m.RowRange(i, i+1), o.rng)
		norm = spare.remove(m, i)[i]
	}
	kernel.Scale(m.Padded(i), 1/norm, m.Padded(i))
	return components
}

// reject removes from v its component along a unit vector, and returns it.
func reject(v, unit []float64) float64 {
	along := kernel.Dot(v, unit)
	kernel.AddScaled(v, -along, unit)
	return along
}

// flat returns all of a matrix from kernel.New as one vector.
func flat(m kernel.Matrix) []float64 { return m.Data[:m.Rows*m.Stride] }

// clone returns a copy of whole rows of a matrix from kernel.New.
func clone(m kernel.Matrix) kernel.Matrix {
	c := kernel.New(m.Rows, m.Cols)
	copy(flat(c), flat(m))
	return c
}

// combine computes z = α x + β y.
func combine(z []float64, alpha float64, x []float64, beta float64, y []float64) {
	kernel.Combine(kernel.AsRow(z), alpha, kernel.AsRow(x), beta, kernel.AsRow(y))
}
