package kernel

import "math"

// Inverter inverts square matrices, and holds the scratch space to do so.
type Inverter struct {
	panel, rows Matrix
	column, row []float64
	order       []int
}

// NewInverter returns an Inverter for matrices of up to n columns, whose stride
// may have Lanes to spare.
func NewInverter(arena *Arena, n int) *Inverter {
	return &Inverter{
		panel: arena.New(Lanes, n+Lanes), rows: arena.New(Lanes, n),
		column: arena.Floats(Pad(n)), row: arena.Floats(Pad(n)), order: make([]int, n),
	}
}

// Invert overwrites the padded matrix a with its inverse, and reports false if
// it is singular.
func (w *Inverter) Invert(a Matrix) bool {
	order := w.Pivots(a)
	if order != nil {
		w.unpermute(a, order)
	}
	return order != nil
}

// Pivots runs Gauss–Jordan elimination on a padded matrix that is at least as
// wide as it is tall, and returns the column in which each row found its pivot,
// or nil if one found none. It pivots along the rows and takes Lanes of them at
// a time, so that nearly all of its work is in MulAdd. Columns are never moved.
func (w *Inverter) Pivots(a Matrix) []int {
	order := w.order[:a.Cols]
	for i := range order {
		order[i] = i
	}
	weights := Matrix{Rows: a.Rows, Cols: Lanes, Stride: Lanes, Data: w.rows.Data}
	for from := 0; from < a.Rows; from += Lanes {
		to := min(from+Lanes, a.Rows)
		panel := Matrix{Rows: to - from, Cols: a.Cols, Stride: a.Stride, Data: w.panel.Data}
		copy(panel.Data, a.Data[from*a.Stride:to*a.Stride])
		if !w.eliminate(panel, order[from:]) {
			return nil
		}
		// Clear the pivot columns of every row at once.
		for k, j := range order[from:to] {
			takeColumn(weights.Data[k:], Lanes, a.Data[j:], a.Stride, a.Rows)
		}
		MulAdd(a, -1, weights.ColRange(0, to-from), panel)
		copy(a.Data[from*a.Stride:to*a.Stride], panel.Data)
	}
	return order[:a.Rows]
}

// takeColumn moves count strided elements from src to dst, leaving zeros.
func takeColumn(dst []float64, dstStride int, src []float64, srcStride, count int) {
	for i, j := 0, 0; count > 0; i, j, count = i+dstStride, j+srcStride, count-1 {
		dst[i], src[j] = src[j], 0
	}
}

// eliminate runs Gauss–Jordan elimination within a few rows. free lists the
// columns without a pivot yet, and the ones chosen are moved to its front.
func (w *Inverter) eliminate(panel Matrix, free []int) bool {
	pivotRow, weights := w.row[:Pad(panel.Cols)], w.column[:panel.Rows]
	for k := range panel.Rows {
		row := panel.Padded(k)
		best, largest := k, 0.0
		for i, j := range free[k:] {
			if size := math.Abs(row[j]); size > largest {
				best, largest = k+i, size
			}
		}
		if largest == 0 || math.IsInf(largest, 0) {
			return false
		}
		free[k], free[best] = free[best], free[k]
		j := free[k]
		scale := 1 / row[j]
		row[j] = 1
		Scale(pivotRow, scale, row)
		takeColumn(weights, 1, panel.Data[j:], panel.Stride, panel.Rows)
		MulAdd(panel, -1, Matrix{Rows: panel.Rows, Cols: 1, Stride: 1, Data: weights}, AsRow(pivotRow))
		copy(row, pivotRow)
	}
	return true
}

// unpermute moves the entry (i, order[j]) to (order[i], j), following each
// cycle of rows.
func (w *Inverter) unpermute(a Matrix, order []int) {
	n := a.Rows
	held, moved := w.row[:n], w.column[:n]
	done := w.rows.Data[:n]
	clear(done)
	for start := range n {
		if done[start] != 0 {
			continue
		}
		copy(held, a.Row(start))
		for i := start; done[i] == 0; i = order[i] {
			done[i] = 1
			dst := a.Row(order[i])[:len(order)]
			copy(moved, dst)
			for j, source := range order {
				dst[j] = held[source]
			}
			held, moved = moved, held
		}
	}
}
