package kernel

import "math"

// The fast kernels have no bounds checks, so each function here checks that
// its operands reach as far as the kernel will read or write.

func (m Matrix) mustHold(rows, width int) {
	if m.Rows != rows || m.Stride < 0 || (rows-1)*m.Stride+width > cap(m.Data) {
		panic("kernel: matrix sizes do not fit")
	}
}

func (m Matrix) mustMatch(c Matrix) {
	if m.Cols != c.Cols {
		panic("kernel: matrix widths differ")
	}
	m.mustHold(c.Rows, c.Cols)
}

// MulAdd computes C += α A B. B and C must be padded, and their padding takes
// part. C may not overlap A or B.
func MulAdd(c Matrix, alpha float64, a, b Matrix) {
	if c.Rows == 0 || c.Cols == 0 || a.Cols == 0 {
		return
	}
	width := Pad(c.Cols)
	if Pad(b.Cols) != width {
		panic("kernel: matrix widths differ")
	}
	c.mustHold(c.Rows, width)
	a.mustHold(c.Rows, a.Cols)
	b.mustHold(a.Cols, width)
	if fast {
		mulAddFast(c, alpha, a, b)
		return
	}
	mulAddPlain(c, alpha, a, b)
}

// Mul computes C = α A B, for a C of whole rows.
func Mul(c Matrix, alpha float64, a, b Matrix) {
	c.Zero()
	MulAdd(c, alpha, a, b)
}

// MulVecAdd computes y += α A x. A and x must be padded with zeros.
func MulVecAdd(y []float64, alpha float64, a Matrix, x []float64) {
	if a.Rows == 0 || a.Cols == 0 {
		return
	}
	y, x = y[:a.Rows], x[:Pad(a.Cols)]
	a.mustHold(len(y), len(x))
	if fast {
		mulVecAddFast(y, alpha, a, x)
		return
	}
	mulVecAddPlain(y, alpha, a, x)
}

// MulTransVecAdd computes y += α Aᵀ x. A and y must be padded.
func MulTransVecAdd(y []float64, alpha float64, a Matrix, x []float64) {
	MulAdd(AsRow(y[:Pad(a.Cols)]), alpha, AsRow(x[:a.Rows]), a)
}

// Combine computes C = α A + β B on exactly C's columns, so it needs no
// padding. C may be A or B.
func Combine(c Matrix, alpha float64, a Matrix, beta float64, b Matrix) {
	if !elementwise(c, a, b) {
		return
	}
	if fast {
		combineFast(c, alpha, a, beta, b)
		return
	}
	combinePlain(c, alpha, a, beta, b)
}

// ProductAdd computes C += α A ∘ B, element by element, on exactly C's
// columns. It takes the rows in order, so they may overlap in C: a stride of zero
// sums over them.
func ProductAdd(c Matrix, alpha float64, a, b Matrix) {
	if !elementwise(c, a, b) {
		return
	}
	if fast {
		productAddFast(c, alpha, a, b)
		return
	}
	productAddPlain(c, alpha, a, b)
}

// elementwise checks three matrices of one shape, and reports whether they
// have any elements.
func elementwise(c, a, b Matrix) bool {
	if c.Rows == 0 || c.Cols == 0 {
		return false
	}
	c.mustHold(c.Rows, c.Cols)
	a.mustMatch(c)
	b.mustMatch(c)
	return true
}

// AddScaled computes y += α x.
func AddScaled(y []float64, alpha float64, x []float64) {
	Combine(AsRow(y), 1, AsRow(y), alpha, AsRow(x))
}

// Scale computes y = α x.
func Scale(y []float64, alpha float64, x []float64) {
	Combine(AsRow(y), alpha, AsRow(x), 0, AsRow(x))
}

// Dot returns x·y, for vectors of any length.
func Dot(x, y []float64) float64 {
	whole := len(x) &^ (Lanes - 1)
	var sum [1]float64
	MulVecAdd(sum[:], 1, AsRow(x[:whole]), y)
	for i := whole; i < len(x); i++ {
		sum[0] += x[i] * y[i]
	}
	return sum[0]
}

// Norm returns the 2-norm of x.
func Norm(x []float64) float64 { return math.Sqrt(Dot(x, x)) }
