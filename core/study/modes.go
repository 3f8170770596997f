package study

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/mat"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/algebra/krylov"
	"example.com/shadowlab/core/internal/methods/harmonic"
	"example.com/shadowlab/core/internal/methods/linear"
	"example.com/shadowlab/core/internal/progress"
)

// HarmonicModes holds leading singular triplets H Φ_i = σ_i Ψ_i of the shadowing
// harmonic operator, the inverse of the Hill matrix, in the 2-norm of v and η.
type HarmonicModes struct {
	// Gains holds σ_i, largest first.
	Gains []float64 `json:"gains"`
	// Projections holds Φ_i·∂f/∂s, which the modes' signs make non-negative.
	Projections []float64 `json:"projections"`
	// Truncated holds the sensitivities from the first 1, 2, … modes, by
	// objective, and Full those from the whole operator.
	Truncated map[string][]float64 `json:"truncated"`
	Full      Values               `json:"full"`
	Warnings  []string             `json:"warnings"`

	problem  *linear.Problem
	triplets *krylov.Triplets
}

// Fields returns Φ_i and Ψ_i, for i from 0, without their η parts: one row a
// sample. Both are nil if there is no such mode.
func (m *HarmonicModes) Fields(i int) (forcing, response *mat.Dense) {
	if m.triplets == nil || i < 0 || i >= len(m.Gains) {
		return nil, nil
	}
	phi, _ := m.problem.Fields(nil, m.triplets.Forcings[i])
	psi, _ := m.problem.Fields(nil, m.triplets.Responses[i])
	return toDense(phi), toDense(psi)
}

// HarmonicModes finds the count leading modes by Lanczos bidiagonalisation on
// the factored operator. The result is shared, and must not be changed.
func (s *Session) HarmonicModes(ctx context.Context, count int) (_ *HarmonicModes, err error) {
	defer guard(&err)
	c := s.setup
	m, err := s.method(harmonicMethod.Name)
	size := (2*c.Q + 1) * (c.info.Size + 1)
	switch {
	case err != nil:
		return nil, err
	case count < 1 || count > size:
		return nil, badInput("count cannot be %d; the harmonic operator has (2q+1)(n+1) = %d modes, so use 1 to %d", count, size, size)
	case s.steady != nil:
		return nil, errors.New("the flow has settled on a steady state, where the harmonic operator does not exist; look at the resolvent's modes")
	}
	steps := float64(min(size, 2*count+60))
	if err := c.checkMemory(m.cost(c).bytes+2*(steps+2*float64(count))*c.seriesBytes()+16*steps*steps, "count, q or L"); err != nil {
		return nil, err
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.modes != nil && len(s.modes.Gains) == count {
		return s.modes, nil
	}
	f, err := s.factor(progress.Span(ctx, 0, 0.05), m)
	if err != nil {
		return nil, s.blame(err)
	}
	solver := f.Solver
	if iterated, ok := solver.(linear.Iterated); ok {
		solver = iterated.Step
	}
	triplets, err := solver.(*harmonic.Solver).Modes(progress.Span(ctx, 0.05, 1), count)
	if err != nil {
		return nil, err
	}
	b, x := f.Load(c.wrt), make([]float64, f.Len())
	if _, err := solver.Solve(progress.Span(ctx, 1, 1), x, b, false); err != nil {
		return nil, err
	}
	s.modes = &HarmonicModes{Gains: triplets.Gains, Full: s.setup.values(f.Sensitivity(x, c.wrt)), problem: f.Problem, triplets: triplets}
	s.modes.Warnings = s.warnings(m, MethodResult{})
	s.modes.truncate(b, c.wrt)
	return s.modes, nil
}

// truncate sums v = Σ σ_i (Φ_i·b) Ψ_i term by term.
func (m *HarmonicModes) truncate(b []float64, parameter int) {
	for i, phi := range m.triplets.Forcings {
		projection := kernel.Dot(phi, b)
		if psi := m.triplets.Responses[i]; projection < 0 {
			projection = -projection
			kernel.Scale(phi, -1, phi)
			kernel.Scale(psi, -1, psi)
		}
		m.Projections = append(m.Projections, projection)
	}
	m.Truncated = map[string][]float64{}
	for objective, name := range m.problem.Info.Objectives {
		g, direct := m.problem.Functional(objective)
		sum := direct[parameter]
		for i, psi := range m.triplets.Responses {
			sum += m.Gains[i] * m.Projections[i] * kernel.Dot(g, psi)
			m.Truncated[name] = append(m.Truncated[name], sum)
		}
	}
}
