// Package krylov holds GMRES and Lanczos bidiagonalisation for operators given
// as functions. gonum has neither. Vectors are padded as package kernel needs.
package krylov

import (
	"math/rand/v2"

	"example.com/shadowlab/core/internal/algebra/kernel"
)

// basis is a growing set of orthonormal vectors, allocated a page at a time.
type basis struct {
	length int
	pages  []kernel.Matrix
	count  int
}

const pageRows = 24

func (b *basis) row(i int) []float64 { return b.pages[i/pageRows].Row(i % pageRows) }

// add appends scale times x.
func (b *basis) add(scale float64, x []float64) []float64 {
	if b.count == len(b.pages)*pageRows {
		b.pages = append(b.pages, kernel.New(pageRows, b.length))
	}
	row := b.row(b.count)
	b.count++
	kernel.Scale(row, scale, x)
	return row
}

// each visits the rows in use, a page at a time, with the index of the first.
func (b *basis) each(visit func(first int, page kernel.Matrix)) {
	for first := 0; first < b.count; first += pageRows {
		visit(first, b.pages[first/pageRows].RowRange(0, min(pageRows, b.count-first)))
	}
}

// orthogonalize removes from x its components along the basis, adds them to h
// unless h is nil, and returns the norm of what is left. It takes a second pass
// if the first cancelled much of x.
func (b *basis) orthogonalize(x, h []float64) float64 {
	norm := kernel.Norm(x)
	for range 2 {
		b.each(func(first int, page kernel.Matrix) {
			var components [pageRows]float64
			kernel.MulVecAdd(components[:], 1, page, x)
			kernel.MulTransVecAdd(x, -1, page, components[:])
			if h != nil {
				kernel.AddScaled(h[first:first+page.Rows], 1, components[:page.Rows])
			}
		})
		before := norm
		if norm = kernel.Norm(x); norm > before/2 {
			break
		}
	}
	return norm
}

// combine adds to each row of dst the basis vectors, weighted by that row of
// weights.
func (b *basis) combine(dst, weights kernel.Matrix) {
	b.each(func(first int, page kernel.Matrix) {
		kernel.MulAdd(dst, 1, weights.ColRange(first, first+page.Rows), page)
	})
}

// FillNormal fills x with standard normal numbers.
func FillNormal(x []float64, rng *rand.Rand) {
	for i := range x {
		x[i] = rng.NormFloat64()
	}
}
