package kernel

import "math"

// Inverter inverts square matrices, and holds the scratch space to do so.
type Inverter struct {
	panel, rows Matrix
	column, row []float64
	order       []int
}

// NewInverter returns an Inverter for matrices of up to n rows.
func NewInverter(arena *Arena, n int) *Inverter {
	return &Inverter{
		panel: arena.New(Lanes, n), rows: arena.New(Lanes, n),
		column: arena.Floats(Pad(n)), row: arena.Floats(Pad(n)), order: make([]int, n),
	}
}

// Invert overwrites the padded matrix a with its inverse, and reports false if
// it is singular. It is Gauss–Jordan elimination with partial pivoting along
// the rows, Lanes rows at a time, so that nearly all of its 2n³ operations are
// in MulAdd.
func (w *Inverter) Invert(a Matrix) bool {
	n := a.Rows
	// Columns are never moved: row i finds its pivot in column order[i].
	order := w.order[:n]
	for i := range order {
		order[i] = i
	}
	weights := Matrix{Rows: n, Cols: Lanes, Stride: Lanes, Data: w.rows.Data}
	for from := 0; from < n; from += Lanes {
		to := min(from+Lanes, n)
		panel := Matrix{Rows: to - from, Cols: n, Stride: a.Stride, Data: w.panel.Data}
		copy(panel.Data, a.Data[from*a.Stride:to*a.Stride])
		if !w.eliminate(panel, order[from:]) {
			return false
		}
		// Clear the pivot columns of every row at once.
		pivots := order[from:to]
		for i := range n {
			row, weight := a.Row(i), weights.Row(i)[:len(pivots)]
			for k, j := range pivots {
				weight[k], row[j] = row[j], 0
			}
		}
		MulAdd(a, -1, weights.ColRange(0, len(pivots)), panel)
		copy(a.Data[from*a.Stride:to*a.Stride], panel.Data)
	}
	w.unpermute(a, order)
	return true
}

// eliminate runs Gauss–Jordan elimination within a few rows. free lists the
// columns without a pivot yet, and the ones chosen are moved to its front.
func (w *Inverter) eliminate(panel Matrix, free []int) bool {
	pivotRow, weights := w.row[:panel.Stride], w.column[:panel.Rows]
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
		for i := range weights {
			at := i*panel.Stride + j
			weights[i], panel.Data[at] = panel.Data[at], 0
		}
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
