// Package kernel holds the few dense operations that the engine spends its
// time in. Each has a plain Go version, which is the reference, an AVX2
// version for amd64, and a WebAssembly SIMD version in simd.wat.
//
// They are written here because gonum's matrix product reaches about a
// twentieth of the SIMD kernel's speed in a browser.
package kernel

import "gonum.org/v1/gonum/mat"

// Lanes is the multiple to which rows are padded, so that no kernel needs code
// for a ragged right edge.
const Lanes = 8

// Pad rounds n up to a multiple of Lanes.
func Pad(n int) int { return (n + Lanes - 1) &^ (Lanes - 1) }

// Matrix is a row-major matrix, or a view of one. A matrix from New has rows
// padded with zeros to Pad(Cols), and the operations keep them zero. A stride
// of zero repeats one row.
type Matrix struct {
	Rows, Cols, Stride int
	Data               []float64
}

// New returns a zero matrix.
func New(rows, cols int) Matrix { return (*Arena)(nil).New(rows, cols) }

// AsRow returns x as a matrix of one row.
func AsRow(x []float64) Matrix { return Matrix{Rows: 1, Cols: len(x), Stride: len(x), Data: x} }

// Repeat returns a read-only matrix each of whose rows is x.
func Repeat(x []float64, rows int) Matrix { return Matrix{Rows: rows, Cols: len(x), Data: x} }

// Row returns row i without its padding.
func (m Matrix) Row(i int) []float64 { return m.Data[i*m.Stride:][:m.Cols] }

// Padded returns row i with its padding.
func (m Matrix) Padded(i int) []float64 { return m.Data[i*m.Stride:][:Pad(m.Cols)] }

// RowRange returns a view of the rows from ≤ i < to.
func (m Matrix) RowRange(from, to int) Matrix {
	return Matrix{Rows: to - from, Cols: m.Cols, Stride: m.Stride, Data: m.Data[from*m.Stride:]}
}

// ColRange returns a view of the columns from ≤ j < to.
func (m Matrix) ColRange(from, to int) Matrix {
	return Matrix{Rows: m.Rows, Cols: to - from, Stride: m.Stride, Data: m.Data[from:]}
}

// Zero clears a matrix of whole rows.
func (m Matrix) Zero() { clear(m.Data[:m.Rows*m.Stride]) }

// Transpose sets dst to the transpose of src. It takes four rows at a time, so that it writes
// neighbours together.
func Transpose(dst, src Matrix) {
	i := 0
	for ; i+4 <= src.Rows; i += 4 {
		a, b, c, d, at := src.Row(i), src.Row(i+1), src.Row(i+2), src.Row(i+3), i
		b, c, d = b[:len(a)], c[:len(a)], d[:len(a)]
		for j, v := range a {
			to := (*[4]float64)(dst.Data[at:])
			to[0], to[1], to[2], to[3] = v, b[j], c[j], d[j]
			at += dst.Stride
		}
	}
	for ; i < src.Rows; i++ {
		at := i
		for _, v := range src.Row(i) {
			dst.Data[at] = v
			at += dst.Stride
		}
	}
}

// Dense returns a copy of the matrix as gonum's.
func (m Matrix) Dense() *mat.Dense {
	dense := mat.NewDense(m.Rows, m.Cols, nil)
	for i := range m.Rows {
		copy(dense.RawRowView(i), m.Row(i))
	}
	return dense
}
