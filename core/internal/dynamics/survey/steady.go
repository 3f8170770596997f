package survey

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/internal/methods/resolvent"
	"example.com/shadowlab/core/system"
)

// findSteady returns the steady state that tr has reached, or nil. Newton's method
// finds it from the last sample. tr has reached it if it stays within 1% of it, is
// closing in, and is so near that the flow is linear. The last two tell it from a
// small attractor, whatever the units. unit is the size of a state near the origin.
func findSteady(tr *trajectory.Trajectory, unit float64) []float64 {
	rows, inf := tr.U.Rows, math.Inf(1)
	last := tr.U.Row(rows - 1)
	scale := unit + floats.Norm(last, inf)
	farthest := func(u []float64, from, to int) (distance float64) {
		for j := from; j < to && distance <= 0.02*scale; j++ {
			distance = max(distance, floats.Distance(tr.U.Row(j), u, inf))
		}
		return distance
	}
	if farthest(last, 0, rows) > 0.02*scale {
		return nil
	}
	u := slices.Clone(last)
	if !newton(tr, u, 1e-11*scale) || farthest(u, 0, rows) > 0.01*scale {
		return nil
	}
	if !linear(tr, u, last, scale) || !linear(tr, u, tr.U.Row(0), scale) {
		return nil
	}
	// The tolerance admits a file whose numbers were rounded.
	quarter := max(1, rows/4)
	begin, end := farthest(u, 0, quarter), farthest(u, rows-quarter, rows)
	if end > 0.9*begin && end > min(1e-5*scale, 1.2*begin+1e-10*scale) {
		return nil
	}
	// A flow that decays ends at zero, not at what rounding leaves of it.
	if zero, f := make([]float64, len(u)), make([]float64, len(u)); floats.Norm(u, inf) < 1e-11*unit {
		if tr.System.RHS(f, zero, tr.P); floats.Norm(f, inf) == 0 {
			return zero
		}
	}
	return u
}

// linear says whether f(u) is A (u − rest), to within a hundredth of that product's terms.
func linear(tr *trajectory.Trajectory, rest, u []float64, scale float64) bool {
	n, w := len(u), tr.Info.Bandwidth
	band, f := system.NewBand(n, w), make([]float64, n)
	tr.System.RHS(f, u, tr.P)
	tr.System.Jacobian(band, rest, tr.P)
	miss, allowed := 0.0, 0.0
	for i := range n {
		terms := 0.0
		for j := max(0, i-w); j <= min(n-1, i+w); j++ {
			f[i] -= band.At(i, j) * (u[j] - rest[j])
			terms += math.Abs(band.At(i, j)) * (0.01*math.Abs(u[j]-rest[j]) + 1e-10*scale)
		}
		miss, allowed = max(miss, math.Abs(f[i])), max(allowed, terms)
	}
	return miss <= allowed
}

func newton(tr *trajectory.Trajectory, u []float64, tolerance float64) bool {
	n, w := len(u), tr.Info.Bandwidth
	band, f, step := system.NewBand(n, w), make([]float64, n), make([]complex128, n)
	for range 30 {
		tr.System.RHS(f, u, tr.P)
		tr.Jacobian(band, u)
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
		if size <= tolerance || tr.Invariants() != nil && size <= 1000*tolerance { // their leak magnifies rounding
			return true
		}
	}
	return false
}
