package study

import (
	"context"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/progress"
)

// Adjoint is the outcome of one transposed solve for one objective.
type Adjoint struct {
	// Gradient holds dJ/ds for every parameter, by name.
	Gradient map[string]float64
	// Field is the adjoint w, one row a sample. Adding a small forcing g(t) to
	// the right-hand side changes the average by the time mean of w·g.
	Field *mat.Dense
	// Mean is the time mean of w: the sensitivity to a steady forcing of each
	// component.
	Mean     []float64
	Warnings []string
}

// Adjoint solves the transposed system of a frequency-domain method.
func (s *Session) Adjoint(ctx context.Context, method, objective string) (_ *Adjoint, err error) {
	defer guard(&err)
	m, err := s.method(method)
	if err != nil {
		return nil, err
	}
	if !m.Adjoint {
		return nil, badInput("%s has no adjoint here; choose a method in the frequency domain", method)
	}
	names := s.setup.info.Objectives
	index := slices.Index(names, objective)
	if index < 0 {
		return nil, badInput("objective cannot be %q; choose one of %s", clip(objective), strings.Join(names, ", "))
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	var adjoint *Adjoint
	// The tangent shows whether q is high enough, and at little cost once it is factored.
	at, tangent := s, MethodResult{}
	if s.raises(m) {
		at, err = s.settle(progress.Span(ctx, 0, 0.8), m, &tangent, false)
		defer at.release(func(Method) bool { return true })
	} else if !m.iterative {
		err = s.compute(progress.Span(ctx, 0, 0.8), m, &tangent, false)
	}
	switch ctx = progress.Span(ctx, 0.8, 1); {
	case err != nil:
	case m.adjoint != nil && s.steady == nil:
		adjoint, err = m.adjoint(ctx, at, index)
	default:
		adjoint, err = at.factoredAdjoint(ctx, m, index)
	}
	if err != nil {
		return nil, s.blame(err)
	}
	adjoint.Field = thinned(adjoint.Field, s.tr.U.Rows)
	tangent.addWarnings(adjoint.Warnings)
	adjoint.Warnings = append(s.warnings(m, tangent), tangent.Warnings...)
	return adjoint, nil
}

// factoredAdjoint returns the adjoint of a method that factors one matrix, with its field.
func (s *Session) factoredAdjoint(ctx context.Context, m Method, objective int) (*Adjoint, error) {
	f, err := s.factor(progress.Span(ctx, 0, 0.5), m)
	if err != nil {
		return nil, err
	}
	adjoint, w, err := s.adjoint(progress.Span(ctx, 0.5, 1), f, objective)
	if err != nil {
		return nil, err
	}
	field, _ := f.Fields(nil, w)
	series, _ := f.Split(w)
	adjoint.Field, adjoint.Mean = toDense(field), series.Row(0)
	return adjoint, nil
}

// adjoint solves Kᵀ w = g, so that dJ/ds = w·(∂f/∂s) + ∂J/∂s for every s.
func (s *Session) adjoint(ctx context.Context, f *factored, objective int) (*Adjoint, []float64, error) {
	g, direct := f.Functional(objective)
	f.Target().Restrict(g)
	w := make([]float64, len(g))
	report, err := f.Solve(ctx, w, g, true)
	if err != nil {
		return nil, nil, err
	}
	adjoint := &Adjoint{Gradient: map[string]float64{}, Warnings: report.Warnings}
	for i, parameter := range f.Info.Parameters {
		adjoint.Gradient[parameter.Name] = direct[i] + kernel.Dot(w, f.Load(i))
	}
	return adjoint, w, nil
}

// gradient fills r.Gradient, with one transposed solve for each objective.
func (s *Session) gradient(ctx context.Context, f *factored, r *MethodResult) error {
	r.Gradient = map[string]Values{}
	for _, parameter := range f.Info.Parameters {
		r.Gradient[parameter.Name] = Values{}
	}
	for i, objective := range f.Info.Objectives {
		adjoint, _, err := s.adjoint(progress.Part(ctx, i, len(f.Info.Objectives)), f, i)
		if err != nil {
			return err
		}
		r.addWarnings(adjoint.Warnings)
		for parameter, value := range adjoint.Gradient {
			r.Gradient[parameter][objective] = value
		}
	}
	return nil
}
