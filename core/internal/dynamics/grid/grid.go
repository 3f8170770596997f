// Package grid checks the settings of a grid in one dimension.
package grid

import (
	"fmt"
	"math"
)

// maxCells keeps a mistyped grid from allocating gigabytes.
const maxCells = 1 << 20

// Cells returns how many cells of dx make up a length. Its error says what is
// wrong with that grid, or with the window from ≤ x ≤ to on it.
func Cells(length, dx, from, to float64) (int, error) {
	cells := math.Round(length / dx)
	switch {
	case !(length > 0 && dx > 0):
		return 0, fmt.Errorf("L = %g and dx = %g must both be positive", length, dx)
	case cells > maxCells:
		return 0, fmt.Errorf("L/dx = %g is more than %d cells; reduce L or raise dx", cells, maxCells)
	case cells < 4:
		return 0, fmt.Errorf("L/dx = %g leaves fewer than 4 cells; raise L or reduce dx", length/dx)
	case math.Abs(cells*dx-length) > 1e-9*length:
		return 0, fmt.Errorf("L = %g is not a whole number of cells of dx = %g; try L = %.10g, or dx = %.12g",
			length, dx, cells*dx, length/cells)
	case !(0 <= from && from < to && to <= length*(1+1e-12)):
		return 0, fmt.Errorf("window %g:%g does not fit; choose x0:x1 with 0 ≤ x0 < x1 ≤ L = %g", from, to, length)
	}
	return int(cells), nil
}

// Weights returns the share that each node, from x = 0 to the end, has in an average over
// from ≤ x ≤ to. The trapezoid rule integrates each node's hat function over that window.
func Weights(cells int, dx, from, to float64) []float64 {
	weights := make([]float64, cells+1)
	for i := range weights {
		node := float64(i)
		weights[i] = (hatIntegral(to/dx-node) - hatIntegral(from/dx-node)) * dx / (to - from)
	}
	return weights
}

// hatIntegral returns the integral of max(0, 1 − |s|) from −∞ to x.
func hatIntegral(x float64) float64 {
	x = max(-1, min(x, 1))
	return 0.5 + x - x*math.Abs(x)/2
}
