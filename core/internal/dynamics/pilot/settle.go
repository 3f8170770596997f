package pilot

import (
	"context"
	"math"
	"slices"

	"example.com/shadowlab/core/internal/algebra/spectral"
	"example.com/shadowlab/core/internal/dynamics/scheme"
)

// This file checks the scales of motion that is not chaotic. Its averages are exact enough to show
// changes that are too slow for the exploration to see.

// refineStep halves the step, twice at most, while that changes the motion in the long run. The
// stepper damps a little, and that counts where the equation itself hardly does.
func (s *Scales) refineStep(ctx context.Context, p Problem, start []float64) {
	const alike = 5e-4
	steps := int(min(4*s.Spinup/s.Step, p.affordable()/8))
	stepper := p.stepper()
	rates := func(parts int) []float64 {
		return meanSquareRates(ctx, stepper, slices.Clone(start), s.Step/float64(parts), parts*steps)
	}
	half := rates(2)
	first := difference(rates(1), half, half)
	if !(first > alike) {
		return
	}
	// An error of the step falls fast with it. Any other difference is no reason to halve.
	switch second := difference(half, rates(4), half); {
	case !(second < first/6):
	case second > alike:
		s.Step /= 4
	default:
		s.Step /= 2
	}
}

// difference returns the largest relative difference of two sets of mean squares. It passes over
// a component that has all but stopped, against the largest that was seen earlier.
func difference(a, b, earlier []float64) (most float64) {
	stopped := 1e-14 * slices.Max(earlier)
	for i := range a {
		if apart := math.Abs(a[i] - b[i]); !(apart <= stopped) {
			most = max(most, apart/b[i])
		}
	}
	return most
}

// settle lengthens the spin-up of motion that is still changing after it, as a cycle near
// its Hopf bifurcation is.
//
// It compares stretches of doubling length. If no two agree within the budget, the spin-up
// stays, and the case's own run will warn.
func (s *Scales) settle(ctx context.Context, p Problem) {
	const alike = 1e-3
	if 2*s.Spinup/s.Step > p.affordable() {
		return
	}
	stepper, u := p.stepper(), p.start(0, s.Spreads)
	steps := int(s.Spinup / s.Step / 2)
	first := meanSquareRates(ctx, stepper, u, s.Step, steps)
	before := meanSquareRates(ctx, stepper, u, s.Step, steps)
	for from := steps; float64(4*from) <= p.affordable() && scheme.Bounded(u) && ctx.Err() == nil; from *= 2 {
		now := meanSquareRates(ctx, stepper, u, s.Step, 2*from)
		if difference(before, now, first) <= alike {
			if from > steps {
				s.Spinup = round(float64(2*from) * s.Step)
			}
			return
		}
		before = now
	}
}

// meanSquareRates steps u, and returns the tapered mean of f² for each component.
func meanSquareRates(ctx context.Context, stepper *scheme.Stepper, u []float64, h float64, steps int) []float64 {
	means, f := make([]float64, len(u)), make([]float64, len(u))
	for step := 0; step < steps && (step%1024 != 0 || ctx.Err() == nil); step++ {
		weight := spectral.Taper(step, steps)
		stepper.Rate(f, u)
		stepper.Steps(u, h, 1)
		for i, rate := range f {
			means[i] += float64(weight * rate * rate)
		}
	}
	return means
}
