package study

import (
	"context"
	"math"

	"example.com/shadowlab/core/internal/algebra/krylov"
	"example.com/shadowlab/core/internal/progress"
)

// ResolventModes holds leading singular triplets R Φ_i = σ_i Ψ_i of the resolvent
// R(ω) = (iω − Ā − ν ∂²/∂x²)⁻¹, where Ā is the time mean of the Jacobian.
type ResolventModes struct {
	Gains               []float64
	Forcings, Responses [][]complex128
	Warnings            []string
	Findings            Findings
}

// GainCurve holds the resolvent's leading gains against ω.
type GainCurve struct {
	Omega []float64
	// Gains[i][j] is the i-th gain at Omega[j], to 0.1%.
	Gains [][]float64
	// Eigenvalues are those of Ā + ν ∂²/∂x². The gain peaks beside them.
	Eigenvalues []complex128
	Warnings    []string
	Findings    Findings
}

// ResolventModes finds the count leading modes at the angular frequency omega,
// with the eddy viscosity nu. The paper's resolvent has nu = 0.
func (s *Session) ResolventModes(ctx context.Context, omega float64, count int, nu float64) (_ *ResolventModes, err error) {
	defer progress.Guard(&err)
	if !(math.Abs(omega) <= 1e9) {
		return nil, badInput("omega cannot be %g; use a number from -1e9 to 1e9", omega)
	}
	mean, err := s.work.Mean(count, nu)
	if err != nil {
		return nil, err
	}
	modes, err := mean.Modes(ctx, omega, krylov.Wanted{Count: count, Tolerance: 1e-9, Repeated: true})
	if err != nil {
		return nil, err
	}
	findings := s.work.Facts.OfTrajectory()
	return &ResolventModes{modes.Gains, modes.Forcings, modes.Responses, findings.Messages(), findings}, nil
}

// GainCurve finds the count leading gains over the frequencies that matter, on a
// grid that closes in on each eigenvalue near the imaginary axis.
func (s *Session) GainCurve(ctx context.Context, count int, nu float64) (_ *GainCurve, err error) {
	defer progress.Guard(&err)
	mean, err := s.work.Mean(count, nu)
	if err != nil {
		return nil, err
	}
	curve := &GainCurve{}
	curve.Findings, curve.Warnings = report(s.work.Facts.OfTrajectory())
	if curve.Eigenvalues, err = mean.Eigenvalues(); err != nil {
		return nil, err
	}
	if curve.Omega, curve.Gains, err = s.work.Gains(ctx, mean, curve.Eigenvalues, count); err != nil {
		return nil, err
	}
	return curve, nil
}

// ByRank returns the sensitivities of one iteration of rbs with each resolvent
// cut to its first 1, 2, … rank singular modes, by objective.
func (s *Session) ByRank(ctx context.Context, rank int) (_ map[string][]float64, err error) {
	defer progress.Guard(&err)
	return s.work.ByRank(ctx, rank)
}
