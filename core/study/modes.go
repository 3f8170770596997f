package study

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"example.com/shadowlab/core/internal/methods"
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
	Findings  Findings             `json:"findings"`

	found *methods.Modes
}

// Fields returns Φ_i and Ψ_i, for i from 0, without their η parts: one row a
// sample. Both are nil if there is no such mode.
func (m *HarmonicModes) Fields(i int) (forcing, response *mat.Dense) {
	if m.found == nil || i < 0 || i >= len(m.Gains) {
		return nil, nil
	}
	phi, _ := m.found.Problem.Fields(nil, m.found.Forcings[i])
	psi, _ := m.found.Problem.Fields(nil, m.found.Responses[i])
	return phi.Dense(), psi.Dense()
}

// HarmonicModes finds the count leading modes by Lanczos bidiagonalisation on
// the factored operator. The result is shared, and must not be changed.
func (s *Session) HarmonicModes(ctx context.Context, count int) (_ *HarmonicModes, err error) {
	defer progress.Guard(&err)
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.modes != nil && len(s.modes.Gains) == count {
		return s.modes, nil
	}
	m, err := s.work.Modes(ctx, count)
	if err != nil {
		return nil, err
	}
	s.modes = &HarmonicModes{
		Gains: m.Gains, Projections: m.Projections, Truncated: m.Truncated, Full: s.setup.values(m.Full),
		Warnings: m.Findings.Messages(), Findings: m.Findings, found: m,
	}
	return s.modes, nil
}
