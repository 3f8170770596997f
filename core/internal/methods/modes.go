package methods

import (
	"cmp"
	"context"
	"errors"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/algebra/krylov"
	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/methods/harmonic"
	"example.com/shadowlab/core/internal/methods/linear"
	"example.com/shadowlab/core/internal/progress"
)

// Modes is study.HarmonicModes, with the triplets themselves.
type Modes struct {
	*krylov.Triplets
	Problem           *linear.Problem
	Projections, Full []float64
	Truncated         map[string][]float64
	Findings          diagnosis.Findings
}

// Modes finds the count leading modes of the harmonic operator.
func (s *Session) Modes(ctx context.Context, count int) (*Modes, error) {
	size := (2*s.Q + 1) * (s.Info.Size + 1)
	switch {
	case count < 1 || count > size:
		return nil, Refuse("count cannot be %d; the harmonic operator has (2q+1)(n+1) = %d modes, so use 1 to %d", count, size, size)
	case s.steady != nil:
		return nil, errors.New("the flow has settled on a steady state, where the harmonic operator does not exist; " +
			"look at the resolvent's modes")
	}
	steps := float64(min(size, 2*count+60))
	bytes := harmonicCost(s.Setup).Bytes + 2*(steps+2*float64(count))*s.seriesBytes() + 16*steps*steps
	if err := cmp.Or(s.Affords([]*Method{harmonicMethod}), s.checkMemory(bytes, "count, q or L")); err != nil {
		return nil, err
	}
	f, err := s.factor(progress.Span(ctx, 0, 0.05), harmonicMethod)
	if err != nil {
		return nil, s.blame(ctx, err)
	}
	solver, m := f.Solver, &Modes{Problem: f.Problem, Findings: s.findings(harmonicMethod, Answer{})}
	if iterated, ok := solver.(linear.Iterated); ok {
		solver = iterated.Step
	}
	if m.Triplets, err = solver.(*harmonic.Solver).Modes(progress.Span(ctx, 0.05, 1), count); err != nil {
		return nil, err
	}
	b, x := f.Load(s.Wrt), make([]float64, f.Len())
	if _, err := solver.Solve(progress.Span(ctx, 1, 1), x, b, false); err != nil {
		return nil, err
	}
	m.Full = f.Sensitivity(x, s.Wrt)
	m.truncate(b, s.Wrt)
	return m, nil
}

// truncate sums v = Σ σ_i (Φ_i·b) Ψ_i term by term.
func (m *Modes) truncate(b []float64, parameter int) {
	for i, phi := range m.Forcings {
		projection := kernel.Dot(phi, b)
		if psi := m.Responses[i]; projection < 0 {
			projection = -projection
			kernel.Scale(phi, -1, phi)
			kernel.Scale(psi, -1, psi)
		}
		m.Projections = append(m.Projections, projection)
	}
	m.Truncated = map[string][]float64{}
	for objective, name := range m.Problem.Info.Objectives {
		g, direct := m.Problem.Functional(objective)
		sum := direct[parameter]
		for i, psi := range m.Responses {
			sum += m.Gains[i] * m.Projections[i] * kernel.Dot(g, psi)
			m.Truncated[name] = append(m.Truncated[name], sum)
		}
	}
}
