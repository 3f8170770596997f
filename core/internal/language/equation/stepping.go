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
	// The pilot's time step held at pilotStiffness.
	stiffness      func(p []float64) float64
	pilotStiffness float64
	stepping       *stencil.Stepping
}

func (s *typed) prepareSteps() {
	m := s.model
	s.stiffness = newStiffness(s.rates, s.scales, s.layout)
	original := newStiffness(newFormulas(newDiscretizer(m.Layout), m.rates), s.scales, m.Layout)
	s.pilotStiffness = original(s.info.Defaults())
	s.stepping = &stencil.Stepping{Grid: s.grid, F: s.rates.values, Parameters: len(m.parameters)}
}

// CompiledStepper makes the system a scheme.Compiled.
func (s *typed) CompiledStepper(steps *scheme.Scheme, p []float64) func(u []float64, dt float64, steps int) {
	return s.stepping.Stepper(steps, p)
}

// MaxStep is the pilot's step, less where the parameters or a finer grid make the system stiffer.
func (s *typed) MaxStep(p []float64) float64 {
	if ratio := s.pilotStiffness / s.stiffness(p); 0 < ratio && ratio < 1 {
		return ratio * cmp.Or(s.scales.Step, 1)
	}
	return cmp.Or(s.scales.Step, 1)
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
