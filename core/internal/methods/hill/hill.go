// Package hill assembles the Hill matrix, which is the tangent equation in the
// frequency domain, one block at a time. A block couples all the harmonics of
// one component of the state to all those of another.
package hill

import (
	"math"

	"example.com/shadowlab/core/internal/algebra/blocklu"
	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/methods/linear"
)

// Matrix returns the Hill matrix for the harmonics up to q, ordered by node.
// With border, the last block row and column belong to η; without, it is the
// matrix of d/dt − A alone.
func Matrix(c linear.Coefficients, q int, omega float64, border bool) blocklu.Matrix {
	nodes, width := c.F.Cols, len(c.A)/2
	a := assembler{q: q, p: c.P, cos: make([]float64, 3*q+1), sin: make([]float64, 3*q+1)}
	block := func(i, j int, blank func() kernel.Matrix) blocklu.Block {
		switch {
		case i == nodes && j == nodes:
			return blocklu.Block{}
		case i == nodes || j == nodes:
			return a.negated(c.F, min(i, j), blank)
		}
		d := c.A[width+j-i]
		b := blocklu.Block{Scale: -d.Mean[i]}
		if d.Series.Rows > 0 {
			b = a.negated(d.Series, i, blank)
		}
		if i == j {
			b = plusDerivative(b, q, omega, blank)
		}
		return b
	}
	return blocklu.Matrix{Nodes: nodes, Size: 2*q + 1, Width: width, Border: border, Block: block}
}

func plusDerivative(b blocklu.Block, q int, omega float64, blank func() kernel.Matrix) blocklu.Block {
	m := b.Dense
	if m.Rows == 0 {
		m = blank()
		for k := range m.Rows {
			m.Row(k)[k] = b.Scale
		}
	}
	for k := 1; k <= q; k++ {
		m.Row(k)[q+k] += float64(k) * omega
		m.Row(q + k)[k] -= float64(k) * omega
	}
	return blocklu.Block{Scale: 1, Dense: m}
}

// assembler builds the matrix that multiplies a series by a signal g. With
// c_m and s_m the means of g cos mω₀t and g sin mω₀t, its entries (k, l) are
//
//	cos, cos: c_(l−k) + c_(l+k)     cos, sin: s_(l+k) + s_(l−k)
//	sin, cos: s_(l+k) − s_(l−k)     sin, sin: c_(l−k) − c_(l+k)
type assembler struct {
	q, p     int
	cos, sin []float64 // c_m and s_m at q+m, for −q ≤ m ≤ 2q
}

// negated returns the block that multiplies by minus one column of a series.
func (a assembler) negated(series kernel.Matrix, column int, blank func() kernel.Matrix) blocklu.Block {
	q, mean, constant := a.q, -series.Data[column], true
	a.cos[q] = mean
	for m := 1; m <= min(a.p, 2*q); m++ {
		c, s := -series.Row(m)[column]*(1/math.Sqrt2), -series.Row(a.p + m)[column]*(1/math.Sqrt2)
		constant = constant && c == 0 && s == 0
		a.cos[q+m], a.sin[q+m] = c, s
		if m <= q {
			a.cos[q-m], a.sin[q-m] = c, -s
		}
	}
	if constant || q == 0 {
		return blocklu.Block{Scale: mean}
	}
	block := blank()
	top := block.Row(0)
	top[0] = mean
	for k := 1; k <= q; k++ {
		cosRow, sinRow := block.Row(k), block.Row(q+k)
		top[k], top[q+k] = math.Sqrt2*a.cos[q+k], math.Sqrt2*a.sin[q+k]
		cosRow[0], sinRow[0] = top[k], top[q+k]
		copy(cosRow[1:q+1], a.cos[q+1-k:])
		copy(cosRow[q+1:], a.sin[q+1-k:])
	}
	// The terms in l − k are in place. Those in l + k have rows that are one apart in memory.
	cosRows, sinRows := block.RowRange(1, q+1), block.RowRange(q+1, 2*q+1)
	cosCos, cosSin := cosRows.ColRange(1, q+1), cosRows.ColRange(q+1, 2*q+1)
	cosSum := kernel.Matrix{Rows: q, Cols: q, Stride: 1, Data: a.cos[q+2:]}
	sinSum := kernel.Matrix{Rows: q, Cols: q, Stride: 1, Data: a.sin[q+2:]}
	kernel.Combine(sinRows.ColRange(q+1, 2*q+1), 1, cosCos, -1, cosSum)
	kernel.Combine(sinRows.ColRange(1, q+1), -1, cosSin, 1, sinSum)
	kernel.Combine(cosCos, 1, cosCos, 1, cosSum)
	kernel.Combine(cosSin, 1, cosSin, 1, sinSum)
	return blocklu.Block{Scale: 1, Dense: block}
}
