// Package cholesky solves (B + C Cᵀ) x = b, where B is symmetric, positive definite
// and block-banded, and C is one column of blocks. gonum's banded Cholesky
// factorisation cannot use the SIMD kernels, and is many times slower in a browser.
//
// With B = Uᵀ U and Y = U⁻ᵀ C, the solution is
//
//	x = U⁻¹ (y − Y (I + Yᵀ Y)⁻¹ Yᵀ y),   y = U⁻ᵀ b.
//
// No pivoting is needed, and nearly all of the work is in matrix products.
package cholesky

import (
	"context"
	"errors"
	"math"
	"slices"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/progress"
)

// ErrIndefinite is the error of a matrix that is not positive definite, at least
// in double precision.
var ErrIndefinite = errors.New("the matrix is not positive definite")

// Matrix has Nodes × Nodes blocks of Size × Size. Those of B are nonzero where
// |i − j| ≤ Width.
type Matrix struct {
	Nodes, Size, Width int
	// Row is called for i = 0, 1, … with zero matrices. It sets band[d] to the block
	// (i, i+d) of B, and border to block i of C.
	Row func(i int, band []kernel.Matrix, border kernel.Matrix)
}

// row is one block row: first of B and C, and once it is factored, of U and Y.
// band[0] then holds the inverse of U's diagonal block, transposed.
type row struct {
	band   []kernel.Matrix
	border kernel.Matrix
}

// Factors is a factored Matrix.
type Factors struct {
	rows []row
	// corner is the transposed inverse of the Cholesky factor of I + Yᵀ Y.
	corner kernel.Matrix
}

// strip is how many rows of a triangular or symmetric block are taken together. It
// is a multiple of the padding, and of the rows that each kernel takes at once.
const strip = 24

// factorizer holds the scratch space of Factor.
type factorizer struct {
	Matrix
	arena *kernel.Arena
	// spare is a block that is free, and flipped holds a transpose.
	spare, flipped kernel.Matrix
	column         []float64
}

// Factor eliminates node by node. It stores Width + 2 blocks a node.
func Factor(ctx context.Context, arena *kernel.Arena, m Matrix) (*Factors, error) {
	w := &factorizer{Matrix: m, arena: arena, column: arena.Floats(m.Size)}
	w.spare, w.flipped = w.newBlock(), w.newBlock()
	f := &Factors{corner: w.newBlock()}
	for k := range m.Nodes {
		// A row is assembled just before its first update, while it will stay in cache.
		for len(f.rows) < min(m.Nodes, k+m.Width+1) {
			f.rows = append(f.rows, w.assemble(len(f.rows)))
		}
		pivot := &f.rows[k]
		if !w.divide(pivot) {
			return nil, ErrIndefinite
		}
		for d := 1; d < len(pivot.band); d++ {
			w.update(f.rows[k+d], pivot.band[d:], pivot.border)
			done := float64(k) + float64(d)/float64(len(pivot.band))
			if err := progress.Tick(ctx, done/float64(m.Nodes)); err != nil {
				return nil, err
			}
		}
		kernel.Transpose(w.flipped, pivot.border)
		addUpper(f.corner, 1, w.flipped, pivot.border)
	}
	for i := range m.Size {
		f.corner.Row(i)[i]++
	}
	if !w.invertFactor(&f.corner) {
		return nil, ErrIndefinite
	}
	return f, nil
}

func (w *factorizer) newBlock() kernel.Matrix { return w.arena.Square(w.Size) }

func (w *factorizer) assemble(i int) row {
	r := row{border: w.newBlock()}
	for range min(w.Width+1, w.Nodes-i) {
		r.band = append(r.band, w.newBlock())
	}
	w.Row(i, r.band, r.border)
	return r
}

// invertFactor replaces a block Uᵀ U, of which it reads the upper triangle, by U⁻ᵀ.
// It reports false if there is no such U.
func (w *factorizer) invertFactor(block *kernel.Matrix) bool {
	u, inverse := *block, w.spare
	inverse.Zero()
	for r := range w.Size {
		above := w.column[:r] // column r of U
		for s := range above {
			above[s] = u.Data[s*u.Stride+r]
		}
		right := u.ColRange(r&^(kernel.Lanes-1), w.Size)
		kernel.MulTransVecAdd(right.Padded(r), -1, right.RowRange(0, r), above)
		square := u.Row(r)[r]
		if !(square > 0) || math.IsInf(square, 0) {
			return false
		}
		left := inverse.ColRange(0, r+1)
		left.Row(r)[r] = 1
		kernel.MulTransVecAdd(left.Padded(r), -1, left.RowRange(0, r), above)
		scale := 1 / math.Sqrt(square)
		kernel.Scale(right.Row(r), scale, right.Row(r))
		kernel.Scale(left.Row(r), scale, left.Row(r))
	}
	*block, w.spare = inverse, u
	return true
}

// divide turns a row that has had all its updates into one of U and Y.
func (w *factorizer) divide(r *row) bool {
	if !w.invertFactor(&r.band[0]) {
		return false
	}
	lower := r.band[0]
	multiply := func(block *kernel.Matrix) {
		product := w.spare
		product.Zero()
		for from := 0; from < w.Size; from += strip {
			to := min(from+strip, w.Size)
			kernel.MulAdd(product.RowRange(from, to), 1, lower.RowRange(from, to).ColRange(0, to), block.RowRange(0, to))
		}
		*block, w.spare = product, *block
	}
	for d := 1; d < len(r.band); d++ {
		multiply(&r.band[d])
	}
	multiply(&r.border)
	return true
}

// update subtracts from a later row its share of the pivot row. band holds the
// pivot row's blocks from that later row's column on.
func (w *factorizer) update(later row, band []kernel.Matrix, border kernel.Matrix) {
	kernel.Transpose(w.flipped, band[0])
	addUpper(later.band[0], -1, w.flipped, band[0])
	for d := 1; d < len(band); d++ {
		kernel.MulAdd(later.band[d], -1, w.flipped, band[d])
	}
	kernel.MulAdd(later.border, -1, w.flipped, border)
}

// addUpper computes C += α A B on the upper triangle of C, and a little beside it.
func addUpper(c kernel.Matrix, alpha float64, a, b kernel.Matrix) {
	for from := 0; from < c.Rows; from += strip {
		to := min(from+strip, c.Rows)
		kernel.MulAdd(c.RowRange(from, to).ColRange(from, c.Cols), alpha, a.RowRange(from, to), b.ColRange(from, c.Cols))
	}
}

// Solve overwrites x, which has one padded row for each node, with the solution.
func (f *Factors) Solve(x kernel.Matrix) {
	work, along := make([]float64, x.Stride), make([]float64, x.Stride)
	// divide sets y to U⁻ᵀ y, or with back to U⁻¹ y, for one diagonal block.
	divide := func(y []float64, inverse kernel.Matrix, back bool) {
		copy(work, y)
		clear(y)
		if back {
			kernel.MulTransVecAdd(y, 1, inverse, work)
		} else {
			kernel.MulVecAdd(y, 1, inverse, work)
		}
	}
	for k, r := range f.rows {
		divide(x.Padded(k), r.band[0], false)
		for d := 1; d < len(r.band); d++ {
			kernel.MulTransVecAdd(x.Padded(k+d), -1, r.band[d], x.Padded(k))
		}
		kernel.MulTransVecAdd(along, 1, r.border, x.Padded(k))
	}
	divide(along, f.corner, false)
	divide(along, f.corner, true)
	for k, r := range slices.Backward(f.rows) {
		kernel.MulVecAdd(x.Padded(k), -1, r.border, along)
		for d := 1; d < len(r.band); d++ {
			kernel.MulVecAdd(x.Padded(k), -1, r.band[d], x.Padded(k+d))
		}
		divide(x.Padded(k), r.band[0], true)
	}
}
