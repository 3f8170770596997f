package leastsquares

import (
	"math"

	"example.com/shadowlab/core/internal/algebra/blocklu"
	"example.com/shadowlab/core/internal/algebra/cholesky"
	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/methods/hill"
	"example.com/shadowlab/core/internal/methods/linear"
)

// impulse returns the unit vector d along the series of an impulse at t = 0, which
// holds the basis functions' values there. The projection P is I − d dᵀ.
func impulse(q int) []float64 {
	size := 2*q + 1
	d := make([]float64, size, kernel.Pad(size))
	d[0] = 1 / math.Sqrt(float64(size))
	for k := 1; k <= q; k++ {
		d[k] = math.Sqrt2 * d[0]
	}
	return d
}

// normal assembles the matrix of the normal equations,
//
//	S = P K Kᵀ P + σ d dᵀ + (P F/α)(P F/α)ᵀ.
//
// The term σ d dᵀ on each node stands in for the equation that P has removed. It
// makes S definite, and changes no solution.
type normal struct {
	// plain is the Hill matrix, and reversed the same with d/dt negated. Products
	// are symmetric and d/dt is skew, so each block of one is the other's transpose.
	plain, reversed blocklu.Matrix
	// sparseDiagonal says that A's diagonal is constant, so that K's blocks there are only
	// d/dt and a multiple of the identity.
	sparseDiagonal bool
	arena          *kernel.Arena
	alpha          float64
	d, work        []float64
	// rows holds the block rows of K that are still needed, and spare the matrices
	// of those that are not.
	rows  map[int]hillRow
	spare []kernel.Matrix
}

// hillRow holds the blocks of a row i of K from column i − Width to i + Width, and
// the transpose of its diagonal block.
type hillRow struct {
	blocks   []blocklu.Block
	diagonal blocklu.Block
}

func newNormal(op *linear.Operator, alpha float64) cholesky.Matrix {
	n := &normal{
		plain:          hill.Matrix(op.Coefficients, op.Q, op.Omega(), true),
		reversed:       hill.Matrix(op.Coefficients, op.Q, -op.Omega(), true),
		sparseDiagonal: op.A[len(op.A)/2].Series.Rows == 0,
		arena:          op.Arena, alpha: alpha, d: impulse(op.Q), work: op.Arena.Floats(2*op.Q + 1), rows: map[int]hillRow{},
	}
	return cholesky.Matrix{Nodes: n.plain.Nodes, Size: n.plain.Size, Width: 2 * n.plain.Width, Row: n.assemble}
}

func (n *normal) blank() kernel.Matrix {
	if len(n.spare) == 0 {
		return n.arena.Square(n.plain.Size)
	}
	m := n.spare[len(n.spare)-1]
	n.spare = n.spare[:len(n.spare)-1]
	m.Zero()
	return m
}

func (n *normal) recycle(blocks ...blocklu.Block) {
	for _, b := range blocks {
		if b.IsDense() {
			n.spare = append(n.spare, b.Dense)
		}
	}
}

func (n *normal) row(i int) hillRow {
	r, ok := n.rows[i]
	if !ok {
		width := n.plain.Width
		r = hillRow{make([]blocklu.Block, 2*width+1), n.reversed.Block(i, i, n.blank)}
		for j := max(0, i-width); j <= min(n.plain.Nodes-1, i+width); j++ {
			r.blocks[width+j-i] = n.plain.Block(i, j, n.blank)
		}
		n.rows[i] = r
	}
	return r
}

func (n *normal) assemble(i int, band []kernel.Matrix, border kernel.Matrix) {
	own, width := n.row(i), n.plain.Width
	for d, block := range band {
		other := n.row(i + d)
		// Column i − Width + at is in both rows from at = d on.
		for at := d; at <= 2*width; at++ {
			transposed := other.blocks[at-d]
			if at-d == width {
				transposed = other.diagonal
			}
			switch {
			case n.sparseDiagonal && at == width && transposed.IsDense():
				addSparseTimes(block, own.blocks[at].Dense, transposed.Dense)
			case n.sparseDiagonal && at-d == width && own.blocks[at].IsDense():
				addTimesSparse(block, own.blocks[at].Dense, transposed.Dense)
			default:
				addProduct(block, own.blocks[at], transposed)
			}
		}
		n.projectRows(block)
		n.projectColumns(block)
	}
	trace := 0.0
	for k := range n.d {
		trace += band[0].Row(k)[k]
	}
	addOuter(band[0], trace/float64(len(n.d)), n.d, n.d)

	f := n.plain.Block(i, n.plain.Nodes, n.blank)
	addProduct(border, blocklu.Block{Scale: 1 / n.alpha}, f)
	n.projectColumns(border)

	n.recycle(append(own.blocks, own.diagonal, f)...)
	delete(n.rows, i)
}

// addProduct computes C += A B.
func addProduct(c kernel.Matrix, a, b blocklu.Block) {
	switch scale := a.Scale * b.Scale; {
	case scale == 0:
	case a.IsDense() && b.IsDense():
		kernel.MulAdd(c, scale, a.Dense, b.Dense)
	case a.IsDense():
		kernel.AddScaled(c.Data, scale, a.Dense.Data)
	case b.IsDense():
		kernel.AddScaled(c.Data, scale, b.Dense.Data)
	default:
		for k := range c.Rows {
			c.Row(k)[k] += scale
		}
	}
}

// addSparseTimes computes C += S B, and addTimesSparse C += B S, where S couples each harmonic's
// cosine to its own sine alone.
func addSparseTimes(c, s, b kernel.Matrix) {
	q := s.Rows / 2
	kernel.AddScaled(c.Data, s.Data[0], b.Data)
	for k := 1; k <= q; k++ {
		kernel.AddScaled(c.Padded(k), s.Row(k)[q+k], b.Padded(q+k))
		kernel.AddScaled(c.Padded(q+k), s.Row(q + k)[k], b.Padded(k))
	}
}

func addTimesSparse(c, b, s kernel.Matrix) {
	q := s.Rows / 2
	rates := make([]float64, q)
	for k := range rates {
		rates[k] = s.Row(k + 1)[q+k+1]
	}
	kernel.AddScaled(c.Data, s.Data[0], b.Data)
	kernel.ProductAdd(c.ColRange(q+1, 2*q+1), 1, b.ColRange(1, q+1), kernel.Repeat(rates, b.Rows))
	kernel.ProductAdd(c.ColRange(1, q+1), -1, b.ColRange(q+1, 2*q+1), kernel.Repeat(rates, b.Rows))
}

// projectRows computes M ← M P, and projectColumns M ← P M.
func (n *normal) projectRows(m kernel.Matrix) {
	clear(n.work)
	kernel.MulVecAdd(n.work, 1, m, n.d)
	addOuter(m, -1, n.work, n.d)
}

func (n *normal) projectColumns(m kernel.Matrix) {
	clear(n.work)
	kernel.MulTransVecAdd(n.work, 1, m, n.d)
	addOuter(m, -1, n.d, n.work)
}

// addOuter computes M += α x yᵀ.
func addOuter(m kernel.Matrix, alpha float64, x, y []float64) {
	kernel.MulAdd(m, alpha, kernel.Matrix{Rows: len(x), Cols: 1, Stride: 1, Data: x}, kernel.AsRow(y))
}
