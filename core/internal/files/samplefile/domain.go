package samplefile

import (
	"fmt"
	"math"
)

// This file looks at a field's ends, and at how finely it is resolved.

func (t *Table) notef(format string, args ...any) {
	t.Notes = append(t.Notes, fmt.Sprintf(format, args...))
}

func (t *Table) row(j int) []float64 { return t.Values[j*t.Columns:][:t.Columns] }

// keepColumns packs every so manieth column, from one up to another.
func (t *Table) keepColumns(from, end, every int) {
	kept := t.Values[:0]
	for j := range t.Rows {
		for i, row := from, t.row(j); i < end; i += every {
			kept = append(kept, row[i])
		}
	}
	t.Values, t.Columns = kept, len(kept)/t.Rows
}

// size returns the root mean square of some number over the rows.
func (t *Table) size(of func(u []float64) float64) float64 {
	sum := 0.0
	for j := range t.Rows {
		sum += math.Pow(of(t.row(j)), 2)
	}
	return math.Sqrt(sum / float64(t.Rows))
}

// findEnds drops the columns that are walls, or that repeat the first, and sets Periodic.
func (t *Table) findEnds(opt Options) {
	n := t.Columns
	if !opt.Walls && !opt.Periodic || n < 8 {
		return
	}
	fourth := func(a, b, c, d, e float64) float64 { return a - 4*b + 6*c - 4*d + e }
	scale := max(t.size(func(u []float64) float64 { return u[n/3] }), t.size(func(u []float64) float64 { return u[n/2] }))
	first := t.size(func(u []float64) float64 { return u[0] })
	apart := t.size(func(u []float64) float64 { return u[0] - u[n-1] })
	switch {
	case apart < 1e-6*scale && first > 1e-6*scale:
		t.keepColumns(0, n-1, 1)
		t.Periodic = true
		t.notef("The last node repeats the first, and was dropped.")
	case max(first, apart) < 1e-12*scale && opt.Walls:
		t.keepColumns(1, n-1, 1)
		t.notef("The first and last columns of the state are zero and were dropped as the walls.")
	default: // the field is much smoother across the seam than it would be against a wall
		across := t.size(func(u []float64) float64 { return fourth(u[n-2], u[n-1], u[0], u[1], u[2]) })
		left := t.size(func(u []float64) float64 { return fourth(u[0], 0, u[0], u[1], u[2]) })
		right := t.size(func(u []float64) float64 { return fourth(u[n-1], 0, u[n-1], u[n-2], u[n-3]) })
		inside := t.size(func(u []float64) float64 { return fourth(u[0], u[1], u[2], u[3], u[4]) })
		t.Periodic = 3*across < min(left, right) && across < 3*inside
	}
}

// Spare returns the largest factor by which one field's grid could be coarsened: one that
// divides its cells, and changes its second differences by under 4%.
func (t *Table) Spare(cells int) int {
	const most = 64
	curvature := func(u []float64, i, k int) float64 { return (u[i-k] - 2*u[i] + u[i+k]) / float64(k*k) }
	best := 1
	for k := 2; k <= most && cells/k >= 16; k++ {
		changed, whole := 0.0, 0.0
		for j := 0; j < t.Rows; j += 1 + t.Rows/50 {
			for i, u := k, t.row(j); i+k < t.Columns; i++ {
				fine, coarse := curvature(u, i, 1), curvature(u, i, k)
				changed, whole = changed+(coarse-fine)*(coarse-fine), whole+fine*fine
			}
		}
		if !(changed < 0.04*0.04*whole) {
			break
		}
		if cells%k == 0 {
			best = k
		}
	}
	return best
}

// Coarsen keeps every so manieth node of each of the fields. Between walls, the first of
// those is that many cells from the wall.
func (t *Table) Coarsen(factor, fields int, walls bool) {
	kept, nodes, first := t.Values[:0], t.Columns/fields, 0
	if walls {
		first = factor - 1
	}
	for field := range t.Rows * fields {
		for i := first; i < nodes; i += factor {
			kept = append(kept, t.Values[field*nodes+i])
		}
	}
	t.Values, t.Columns, t.Spacing = kept, len(kept)/t.Rows, t.Spacing*float64(factor)
}
