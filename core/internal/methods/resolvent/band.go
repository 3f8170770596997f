package resolvent

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/system"
)

// ErrSingular is the error of a frequency at which the resolvent does not exist.
var ErrSingular = errors.New("the mean Jacobian has an eigenvalue on the imaginary axis at a retained frequency, " +
	"so the resolvent is singular; change T or the seed, or use the harmonic method")

// Mean is a mean Jacobian Ā, stored as its factorisations start.
type Mean struct {
	size, width int
	// negated holds −Ā by rows. Row i has the columns i − width … i + 2·width;
	// the last width of them take the fill from pivoting.
	negated []complex128
}

// NewMean returns the matrix whose diagonals, up to width each side, are given.
func NewMean(size, width int, diagonal func(offset int) []float64) *Mean {
	m := &Mean{size: size, width: width, negated: make([]complex128, size*(3*width+1))}
	for offset := -width; offset <= width; offset++ {
		m.add(offset, 1, diagonal(offset))
	}
	// A forcing's phase has a row of zeros. A slight leak there gives the right limit, in
	// which the mean of η vanishes.
	leak := complex(1e-9*cmplxs.Norm(m.negated, math.Inf(1)), 0)
	for row := range slices.Chunk(m.negated, 3*width+1) {
		if !slices.ContainsFunc(row, func(z complex128) bool { return z != 0 }) {
			row[width] = leak
		}
	}
	return m
}

func (m *Mean) add(offset int, scale float64, diagonal []float64) {
	for i, v := range diagonal {
		m.negated[i*(3*m.width+1)+m.width+offset] -= complex(scale*v, 0)
	}
}

// Damp adds an eddy viscosity, ν ∂²/∂x², of at most the matrix's own bandwidth.
func (m *Mean) Damp(nu float64, diffusion *system.Band) {
	for offset := -m.width; offset <= m.width; offset++ {
		m.add(offset, nu, diffusion.Diagonal(offset))
	}
}

// LU is the factored iω − Ā. gonum has no complex or general banded LU.
type LU struct {
	size, width int
	// a is laid out like Mean.negated, so the entry (i, j) is at 3·width·i + j +
	// width. It holds the multipliers, the pivots' reciprocals and U.
	a      []complex128
	pivots []int32
}

// Factor factors iω − Ā with partial pivoting.
func (m *Mean) Factor(arena *kernel.Arena, omega float64) (*LU, error) {
	n, w := m.size, m.width
	lu := &LU{size: n, width: w, a: arena.Complexes(len(m.negated)), pivots: make([]int32, n)}
	a, down := lu.a, 3*w
	copy(a, m.negated)
	for at := w; at < len(a); at += down + 1 {
		a[at] += complex(0, omega)
	}
	for k := range n {
		at, below := k*(down+1)+w, min(w, n-1-k)
		best, largest := 0, -1.0
		for i := 0; i <= below; i++ {
			if z := a[at+i*down]; real(z)*real(z)+imag(z)*imag(z) > largest {
				best, largest = i, real(z)*real(z)+imag(z)*imag(z)
			}
		}
		if !(largest > 0) || math.IsInf(largest, 0) {
			return nil, ErrSingular
		}
		row := a[at:][:2*w+1]
		if lu.pivots[k] = int32(best); best != 0 {
			other := a[at+best*down:][:len(row)]
			for j := range row {
				row[j], other[j] = other[j], row[j]
			}
		}
		scale := 1 / largest
		inverse := complex(real(row[0])*scale, -imag(row[0])*scale)
		row[0] = inverse
		for i := 1; i <= below; i++ {
			other := a[at+i*down:][:len(row)]
			multiplier := other[0] * inverse
			other[0] = multiplier
			for j := 1; j < len(row); j++ {
				other[j] -= multiplier * row[j]
			}
		}
	}
	return lu, nil
}

// Solve overwrites x with R x, or with adjoint R* x, where R = (iω − Ā)⁻¹.
func (lu *LU) Solve(x []complex128, adjoint bool) {
	if adjoint {
		lu.solveAdjoint(x)
		return
	}
	n, w, a := lu.size, lu.width, lu.a
	down := 3 * w
	for k, pivot := range lu.pivots {
		rest := x[k:min(n, k+w+1)]
		z := rest[pivot]
		rest[pivot], rest[0] = rest[0], z
		at := k*(down+1) + w
		for i := 1; i < len(rest); i++ {
			at += down
			rest[i] -= a[at] * z
		}
	}
	for k := n - 1; k >= 0; k-- {
		rest := x[k:min(n, k+2*w+1)]
		row := a[k*(down+1)+w:][:len(rest)]
		z := rest[0]
		for j := len(rest) - 1; j > 0; j-- {
			z -= row[j] * rest[j]
		}
		rest[0] = z * row[0]
	}
}

func (lu *LU) solveAdjoint(x []complex128) {
	n, w, a := lu.size, lu.width, lu.a
	down := 3 * w
	for k := range n {
		rest := x[k:min(n, k+2*w+1)]
		row := a[k*(down+1)+w:][:len(rest)]
		z := rest[0] * cmplx.Conj(row[0])
		rest[0] = z
		for j := 1; j < len(rest); j++ {
			rest[j] -= cmplx.Conj(row[j]) * z
		}
	}
	for k := n - 1; k >= 0; k-- {
		rest := x[k:min(n, k+w+1)]
		z, at := rest[0], k*(down+1)+w
		for i := 1; i < len(rest); i++ {
			at += down
			z -= cmplx.Conj(a[at]) * rest[i]
		}
		rest[0] = rest[lu.pivots[k]]
		rest[lu.pivots[k]] = z
	}
}
