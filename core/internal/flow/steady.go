// Package flow finds out what a trajectory does in the long run.
package flow

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/shadowlab/core/internal/resolvent"
	"example.com/shadowlab/core/internal/trajectory"
	"example.com/shadowlab/core/system"
)

// findSteady returns the steady state that tr has reached, or nil. Newton's
// method finds it from the last sample. tr has reached it if it stays within 1%
// of it and is not moving away.
func findSteady(tr *trajectory.Trajectory) []float64 {
	first, last := tr.U.Row(0), tr.U.Row(tr.U.Rows-1)
	inf := math.Inf(1)
	scale := 1 + floats.Norm(last, inf)
	farthest := func(u []float64) (distance float64) {
		for j := 0; j < tr.U.Rows && distance <= 0.02*scale; j++ {
			distance = max(distance, floats.Distance(tr.U.Row(j), u, inf))
		}
		return distance
	}
	if farthest(last) > 0.02*scale {
		return nil
	}
	u := slices.Clone(last)
	if !newton(tr, u, 1e-11*scale) || farthest(u) > 0.01*scale {
		return nil
	}
	// The tolerance admits a file whose numbers were rounded.
	if end := floats.Distance(last, u, 2); end > 1e-5*scale && end > 0.9*floats.Distance(first, u, 2) {
		return nil
	}
	// A flow that decays ends at zero, not at what rounding leaves of it.
	if zero, f := make([]float64, len(u)), make([]float64, len(u)); floats.Norm(u, inf) < 1e-11 {
		if tr.System.RHS(f, zero, tr.P); floats.Norm(f, inf) == 0 {
			return zero
		}
	}
	return u
}

func newton(tr *trajectory.Trajectory, u []float64, tolerance float64) bool {
	n, w := len(u), tr.Info.Bandwidth
	band, f, step := system.NewBand(n, w), make([]float64, n), make([]complex128, n)
	for range 30 {
		tr.System.RHS(f, u, tr.P)
		tr.System.Jacobian(band, u, tr.P)
		lu, err := resolvent.NewMean(n, w, band.Diagonal).Factor(nil, 0)
		if err != nil {
			return false
		}
		for i, v := range f {
			step[i] = complex(v, 0)
		}
		lu.Solve(step, false)
		size := 0.0
		for i, z := range step {
			u[i] += real(z)
			size = max(size, math.Abs(real(z)))
		}
		if size <= tolerance {
			return true
		}
	}
	return false
}
