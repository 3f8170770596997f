package equation

import (
	"cmp"
	"math"
	"slices"

	"example.com/shadowlab/core/internal/codegen/expr"
	"example.com/shadowlab/core/internal/codegen/stencil"
	"example.com/shadowlab/core/internal/dynamics/scheme"
	"example.com/shadowlab/core/system"
)

// timing holds what a typed system needs to take time steps.
type timing struct {
	// stiffness is on the system's own grid, and piloted on the one that the scales were found on.
	stiffness, piloted func(p []float64) float64
	// original is piloted at the text's own parameters.
	original float64
	stepping *stencil.Stepping
}

func (s *typed) prepareSteps() {
	m := s.model
	s.stiffness = newStiffness(s.rates, s.scales, s.layout)
	layout := m.LayoutFor(s.scales)
	s.piloted = newStiffness(newFormulas(newDiscretizer(layout), m.rates), s.scales, layout)
	s.original = s.piloted(s.info.Defaults())
	s.stepping = &stencil.Stepping{Grid: s.grid, F: s.rates.values, Parameters: len(m.parameters)}
}

// CompiledStepper makes the system a scheme.Compiled.
func (s *typed) CompiledStepper(steps *scheme.Scheme, p, push []float64) scheme.Steps {
	return s.stepping.Stepper(steps, p, push)
}

// stiffer returns the ratio of a stiffness to the pilot's, which is 1 unless that is positive and finite.
func (s *typed) stiffer(stiffness float64) float64 {
	if ratio := stiffness / s.original; ratio > 0 && !math.IsInf(ratio, 0) {
		return ratio
	}
	return 1
}

// MaxStep is the pilot's step, less where the parameters or a finer grid make the system stiffer.
// Without a radius, all of that stiffness is taken to shorten it.
func (s *typed) MaxStep(p []float64) float64 {
	step, stiffness := cmp.Or(s.scales.Step, 1), s.stiffness(p)
	if radius, _ := s.Stiffness(p); radius > 0 {
		return min(step/max(1, s.stiffer(s.piloted(p))), scheme.DefaultReach/radius)
	}
	if ratio := s.original / stiffness; 0 < ratio && ratio < 1 {
		return ratio * step
	}
	return step
}

// Stiffness makes the system a trajectory.Piloted.
func (s *typed) Stiffness(p []float64) (radius, step float64) {
	if radius = s.scales.Radius * s.stiffer(s.stiffness(p)); s.stiffness(p) > s.piloted(p) {
		// On a finer grid the highest derivative takes over, whose row sums are close to the truth.
		radius *= max(1, min(s.original/s.scales.Radius, 2))
	}
	return radius, s.scales.StiffStep
}

// newStiffness returns a function of the parameters that bounds the Jacobian's eigenvalues
// by its row sums, at a state of the usual size.
func newStiffness(rates formulas, scales Scales, layout system.Layout) func(p []float64) float64 {
	slopes := expr.NewEvaluator(rates.slopeFormulas()...)
	usual := func(leaf *expr.Node) float64 {
		switch {
		case leaf.Kind == expr.Position:
			return layout.Length() / 2
		case scales.Sizes == nil:
			return 1
		}
		return 2 * scales.Sizes[leaf.Index]
	}
	return func(p []float64) float64 {
		sums := make([]float64, len(rates.values))
		for i, value := range slopes.At(p, usual) {
			sums[rates.slopes[i].of] += math.Abs(value)
		}
		return slices.Max(sums)
	}
}
