package system

import (
	"fmt"

	"gonum.org/v1/gonum/mat"
)

// Band is a square banded matrix. Unlike mat.BandDense it is stored by
// diagonals, so that a stencil is filled and applied along contiguous memory.
type Band struct {
	size, width int
	data        []float64
}

var _ mat.Mutable = (*Band)(nil)

// NewBand returns a zero size × size matrix with width diagonals on each side
// of the main one.
func NewBand(size, width int) *Band {
	return &Band{size: size, width: width, data: make([]float64, size*(2*width+1))}
}

// Diagonal returns the storage of one diagonal: element i is the entry
// (i, i+offset). Elements whose column lies outside the matrix must stay zero.
func (b *Band) Diagonal(offset int) []float64 {
	from := (offset + b.width) * b.size
	return b.data[from : from+b.size : from+b.size]
}

// Dims returns the number of rows and of columns.
func (b *Band) Dims() (rows, columns int) { return b.size, b.size }

// At returns the entry (i, j).
func (b *Band) At(i, j int) float64 {
	if !b.holds(i, j) {
		return 0
	}
	return b.Diagonal(j - i)[i]
}

// Set sets the entry (i, j). Like gonum's banded matrices it panics on a
// nonzero value outside the band; package study and [Check] turn that into an
// error.
func (b *Band) Set(i, j int, v float64) {
	switch {
	case b.holds(i, j):
		b.Diagonal(j - i)[i] = v
	case v != 0:
		panic(fmt.Sprintf("entry (%d, %d) lies outside a Jacobian of size %d and bandwidth %d", i, j, b.size, b.width))
	}
}

// T returns the transpose, without copying.
func (b *Band) T() mat.Matrix { return mat.Transpose{Matrix: b} }

func (b *Band) holds(i, j int) bool {
	return min(i, j) >= 0 && max(i, j) < b.size && max(i-j, j-i) <= b.width
}
