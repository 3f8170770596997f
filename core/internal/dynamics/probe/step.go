package probe

import (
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
