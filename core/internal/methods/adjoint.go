package methods

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/progress"
)

// Adjoint is study.Adjoint, with the Gradient in the order of the parameters.
type Adjoint struct {
	Gradient, Mean []float64
	Field          *mat.Dense
	Findings       diagnosis.Findings
}

// Adjoint solves the transposed system of a frequency-domain method.
func (s *Session) Adjoint(ctx context.Context, m *Method, objective int) (adjoint *Adjoint, err error) {
	// The tangent shows whether q is high enough, and at little cost once it is factored.
	at, tangent := s, Answer{}
	if s.raises(m) {
		defer func() { at.Close() }() // settle returns a session even with an error
		at, err = s.settle(progress.Span(ctx, 0, 0.8), m, &tangent, false)
	} else if !m.iterative {
		err = s.compute(progress.Span(ctx, 0, 0.8), m, &tangent, false)
	}
	switch ctx = progress.Span(ctx, 0.8, 1); {
	case err != nil:
	case m.adjoint != nil && s.steady == nil:
		adjoint, err = m.adjoint(ctx, at, objective)
	default:
		adjoint, err = at.factoredAdjoint(ctx, m, objective)
	}
	if err != nil {
		return nil, s.blame(ctx, err)
	}
	adjoint.Field = thinned(adjoint.Field, s.Trajectory.U.Rows)
	adjoint.Findings = diagnosis.Join(s.findings(m, tangent), adjoint.Findings)
	return adjoint, nil
}

// factoredAdjoint returns the adjoint of a method that factors one matrix, with its field.
func (s *Session) factoredAdjoint(ctx context.Context, m *Method, objective int) (*Adjoint, error) {
	f, err := s.factor(progress.Span(ctx, 0, 0.5), m)
	if err != nil {
		return nil, err
	}
	adjoint, w, err := f.adjoint(progress.Span(ctx, 0.5, 1), objective)
	if err != nil {
		return nil, err
	}
	field, _ := f.Fields(nil, w)
	series, _ := f.Split(w)
	adjoint.Field, adjoint.Mean = field.Dense(), series.Row(0)
	return adjoint, nil
}

// adjoint solves Kᵀ w = g, so that dJ/ds = w·(∂f/∂s) + ∂J/∂s for every s.
func (f *factored) adjoint(ctx context.Context, objective int) (*Adjoint, []float64, error) {
	g, gradient := f.Functional(objective)
	f.Target().Restrict(g)
	w := make([]float64, len(g))
	report, err := f.Solve(ctx, w, g, true)
	for i := range gradient {
		gradient[i] += kernel.Dot(w, f.Load(i))
	}
	return &Adjoint{Gradient: gradient, Findings: report.Findings}, w, err
}
