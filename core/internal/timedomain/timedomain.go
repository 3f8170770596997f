// Package timedomain holds the methods that march in time: the plain tangent,
// finite differences, multiple shooting shadowing, non-intrusive least squares
// shadowing and the Lyapunov spectrum.
package timedomain

import "example.com/shadowlab/core/internal/kernel"

// Result is what a method finds for one parameter s.
type Result struct {
	// Sensitivity holds dJ/ds for each objective, with the ∂J/∂s term.
	Sensitivity []float64
	// Error holds the standard errors of FiniteDifference.
	Error []float64
	// V holds v at the trajectory's samples, one a row. For MSS and NILSS it is
	// the shadowing direction, projected normal to f. FiniteDifference has none.
	V kernel.Matrix
	// Residual is the relative residual of the Schur system for MSS, and of the
	// continuity between segments for NILSS.
	Residual float64
	// History holds MSS's residual after each iteration.
	History []float64
	// Tangents is the number of homogeneous tangents that NILSS chose.
	Tangents int
	// Warnings holds sentences that each give a cause and a remedy.
	Warnings []string
}
