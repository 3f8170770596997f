package probe

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/shadowlab/core/internal/algebra/kernel"
)

// StepError returns how far halving the time step moves a sample, against the largest change
// from one sample to the next. The samples are so many steps apart. It takes some intervals
// again: a few that are evenly spaced, and between them those over which the state changes most.
func (p Probe) StepError(samples kernel.Matrix, steps int) (worst float64) {
	const stretches = 8
	coarse, fine := make([]float64, samples.Cols), make([]float64, samples.Cols)
	changes := make([]float64, samples.Rows-1)
	for j := range changes {
		changes[j] = kernel.Norm(floats.SubTo(fine, samples.Row(j), samples.Row(j+1)))
	}
	// The floor passes a flow that has all but stopped, and the errors that are rounding.
	stride, largest := 1+len(changes)/stretches, max(slices.Max(append(changes, 0)), 1e-7*kernel.Norm(samples.Row(0)))
	for from := 0; from < len(changes); from += stride {
		for _, j := range []int{from, from + floats.MaxIdx(changes[from:min(from+stride, len(changes))])} {
			copy(coarse, samples.Row(j))
			copy(fine, coarse)
			p.Steps(coarse, p.Dt, steps)
			p.Steps(fine, p.Dt/2, 2*steps)
			worst = max(worst, floats.Distance(coarse, fine, 2)/largest)
		}
	}
	return worst
}

// Radius returns the largest |λ| of the Jacobian at u, or zero if f does not change there. It is a
// power iteration on differences of f, for a state whose components have the given sizes.
func (p Probe) Radius(u, sizes []float64) float64 {
	const discarded, counted, apart = 40, 20, 1e-6
	n, growth := len(u), 0.0
	direction, moved, here := Noise(n, 1), make([]float64, n), p.Rate(make([]float64, n), u)
	for turn := range discarded + counted {
		floats.AddScaledTo(moved, u, apart/kernel.Norm(direction), floats.MulTo(moved, direction, sizes))
		floats.Sub(p.Rate(direction, moved), here)
		if floats.Div(direction, sizes); turn >= discarded {
			growth += math.Log(kernel.Norm(direction)/apart) / counted
		}
	}
	if math.IsNaN(growth - growth) {
		return 0
	}
	return math.Exp(growth)
}
