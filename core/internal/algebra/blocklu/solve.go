package blocklu

import (
	"slices"

	"example.com/shadowlab/core/internal/algebra/kernel"
)

// Solve overwrites x with the solution of the system, or of its transpose. x
// has one padded row for each node, and one for the border.
func (lu *LU) Solve(x kernel.Matrix, transpose bool) {
	work := make([]float64, x.Stride)
	if lu.Reversed {
		reverseRows(x.RowRange(0, len(lu.steps)+1))
		defer reverseRows(x.RowRange(0, len(lu.steps)+1))
	}
	divide := func(k int) {
		clear(work)
		lu.steps[k].inverse.subtractFrom(work, x.Padded(k), transpose)
		kernel.Scale(x.Padded(k), -1, work)
	}
	spread := func(k int, blocks []placed) {
		for _, b := range blocks {
			b.subtractFrom(x.Padded(b.index), x.Padded(k), transpose)
		}
	}
	collect := func(k int, blocks []placed) {
		for _, b := range blocks {
			b.subtractFrom(x.Padded(k), x.Padded(b.index), transpose)
		}
	}
	swap := func(k, r, other int) {
		a, b := &x.Row(k)[r], &x.Row(k + other/lu.size)[other%lu.size]
		*a, *b = *b, *a
	}

	for k, s := range lu.steps {
		if transpose {
			spread(k, s.upper)
			continue
		}
		for r, other := range s.swaps {
			swap(k, r, other)
		}
		divide(k)
		spread(k, s.lower)
	}
	lu.solveTail(x.RowRange(len(lu.steps), len(lu.steps)+lu.tail.Rows/lu.size), transpose)
	for k, s := range slices.Backward(lu.steps) {
		if !transpose {
			collect(k, s.upper)
			continue
		}
		collect(k, s.lower)
		divide(k)
		for r, other := range slices.Backward(s.swaps) {
			swap(k, r, other)
		}
	}
}

func reverseRows(x kernel.Matrix) {
	slices.Reverse(x.Data[:x.Rows*x.Stride])
	for i := range x.Rows {
		slices.Reverse(x.Padded(i))
	}
}

func (lu *LU) solveTail(x kernel.Matrix, transpose bool) {
	b, y := make([]float64, lu.tail.Stride), make([]float64, lu.tail.Stride)
	for i := range x.Rows {
		copy(b[i*lu.size:], x.Row(i))
	}
	Block{-1, lu.tail}.subtractFrom(y, b, transpose)
	for i := range x.Rows {
		copy(x.Row(i), y[i*lu.size:])
	}
}
