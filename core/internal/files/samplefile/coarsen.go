package samplefile

import (
	"fmt"
	"math"
	"strings"
)

// FitGrid coarsens the table's fields by a factor, and returns their spacing if that replaces dx, or else zero.
// Arrays and periodic data bring their own spacing. With a factor of zero, they are coarsened
// if they are at least three times finer than they need be.
func (t *Table) FitGrid(fields []string, walls bool, dx float64, factor int) (spacing float64, err error) {
	const wasteful, fewestCells = 3, 4
	if t.Columns%len(fields) != 0 {
		return 0, fmt.Errorf("its %d values a sample do not divide among the fields %s; give each field in turn",
			t.Columns, strings.Join(fields, ", "))
	}
	cells := t.Columns / len(fields)
	if walls {
		cells++
	}
	ownDx := t.Spacing > 0 && t.Case == "" && math.Abs(t.Spacing-dx) > 1e-3*dx && (t.Arrays || t.Periodic || factor > 1)
	if factor == 0 && len(fields) == 1 && t.Case == "" {
		switch spare := t.spare(cells); {
		case spare >= wasteful && ownDx:
			factor = spare
		case spare >= wasteful && (t.Spacing > 0 || t.Periodic):
			t.notef("The grid is finer than these data need. Set coarsen = %d, with dx as many times larger, for a faster run.", spare)
		}
	}
	if factor > 1 {
		if cells%factor != 0 || cells/factor < fewestCells {
			return 0, fmt.Errorf("coarsen = %d does not divide its %d cells into %d or more; choose a factor that does",
				factor, cells, fewestCells)
		}
		t.coarsen(factor, len(fields), walls)
		t.notef("The grid was coarsened by %d, from %d cells to %d. Set coarsen = 1 to keep every node.", factor, cells, cells/factor)
	}
	if ownDx {
		return t.Spacing, nil
	}
	return 0, nil
}

// spare returns the largest factor by which one field's grid could be coarsened: one that
// divides its cells, and changes its second differences by under 4%.
func (t *Table) spare(cells int) int {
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

// coarsen keeps one node in every factor of each field. Between walls, the first that
// it keeps is that many cells from the wall.
func (t *Table) coarsen(factor, fields int, walls bool) {
	first := 0
	if walls {
		first = factor - 1
	}
	t.keepNodes(fields, first, t.Columns/fields, factor)
	t.Spacing *= float64(factor)
}
