package study

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/algebra/krylov"
	"example.com/shadowlab/core/internal/methods/linear"
	"example.com/shadowlab/core/internal/methods/resolvent"
	"example.com/shadowlab/core/internal/progress"
)

// ResolventModes holds leading singular triplets R Φ_i = σ_i Ψ_i of the resolvent
// R(ω) = (iω − Ā − ν ∂²/∂x²)⁻¹, where Ā is the time mean of the Jacobian.
type ResolventModes struct {
	Gains               []float64
	Forcings, Responses [][]complex128
	Warnings            []string
}

// GainCurve holds the resolvent's leading gains against ω.
type GainCurve struct {
	Omega []float64
	// Gains[i][j] is the i-th gain at Omega[j], to 0.1%.
	Gains [][]float64
	// Eigenvalues are those of Ā + ν ∂²/∂x². The gain peaks beside them.
	Eigenvalues []complex128
	Warnings    []string
}

// mean returns the mean Jacobian with eddy viscosity, if count of its resolvent's
// modes can be had.
func (s *Session) mean(count int, nu float64) (*resolvent.Mean, error) {
	n := s.setup.info.Size
	switch {
	case count < 1 || count > n:
		return nil, badInput("count cannot be %d; the resolvent has %d modes, so use 1 to %d", count, n, n)
	case !finite(nu) || nu < 0:
		return nil, badInput("the eddy viscosity cannot be %g; use zero or a positive number", nu)
	}
	// Where the gains cluster, the Lanczos vectors come to span the whole space.
	if err := s.setup.checkMemory(64*float64(n)*float64(n), "L"); err != nil {
		return nil, err
	}
	mean := resolvent.NewMean(n, s.tr.Info.Bandwidth, linear.MeanJacobian(s.tr).Diagonal)
	if nu != 0 {
		diffusion, err := s.setup.diffusion()
		if err != nil {
			return nil, err
		}
		mean.Damp(nu, diffusion)
	}
	return mean, nil
}

// ResolventModes finds the count leading modes at the angular frequency omega,
// with the eddy viscosity nu. The paper's resolvent has nu = 0.
func (s *Session) ResolventModes(ctx context.Context, omega float64, count int, nu float64) (_ *ResolventModes, err error) {
	defer guard(&err)
	if !(math.Abs(omega) <= 1e9) {
		return nil, badInput("omega cannot be %g; use a number from -1e9 to 1e9", omega)
	}
	mean, err := s.mean(count, nu)
	if err != nil {
		return nil, err
	}
	modes, err := mean.Modes(ctx, omega, krylov.Wanted{Count: count, Tolerance: 1e-9, Repeated: true})
	if err != nil {
		return nil, err
	}
	return &ResolventModes{modes.Gains, modes.Forcings, modes.Responses, s.commonWarnings()}, nil
}

// GainCurve finds the count leading gains over the frequencies that matter, on a
// grid that closes in on each eigenvalue near the imaginary axis.
func (s *Session) GainCurve(ctx context.Context, count int, nu float64) (_ *GainCurve, err error) {
	defer guard(&err)
	mean, err := s.mean(count, nu)
	if err != nil {
		return nil, err
	}
	curve := &GainCurve{Gains: make([][]float64, count), Warnings: s.commonWarnings()}
	if curve.Eigenvalues, err = mean.Eigenvalues(); err != nil {
		return nil, err
	}
	cutoff := 2 * math.Pi * s.setup.info.Times.Cutoff
	curve.Omega = frequencies(cutoff/1000, 10*cutoff, curve.Eigenvalues)
	for j, omega := range curve.Omega {
		modes, err := mean.Modes(progress.Part(ctx, j, len(curve.Omega)), omega, krylov.Wanted{Count: count, Tolerance: 1e-3, GainsOnly: true})
		if err != nil {
			return nil, err
		}
		for i, gain := range modes.Gains {
			curve.Gains[i] = append(curve.Gains[i], gain)
		}
	}
	return curve, nil
}

// frequencies returns a logarithmic grid, with more points at each peak that it
// could miss. An eigenvalue λ makes a peak at Im λ of half-width |Re λ|.
func frequencies(low, high float64, eigenvalues []complex128) []float64 {
	grid := floats.LogSpan(make([]float64, 80), low, high)
	spacing := grid[1]/grid[0] - 1
	for _, lambda := range eigenvalues {
		centre, width := imag(lambda), math.Abs(real(lambda))
		if centre <= 0 || width > 2*spacing*centre {
			continue
		}
		if width > 0 {
			grid = append(grid, centre)
		}
		for offset := max(width/2, 1e-6*centre); offset < spacing*centre; offset *= 3 {
			grid = append(grid, centre-offset, centre+offset)
		}
	}
	slices.Sort(grid)
	return slices.Compact(grid)
}

// ByRank returns the sensitivities of one iteration of rbs with each resolvent
// cut to its first 1, 2, … rank singular modes, by objective.
func (s *Session) ByRank(ctx context.Context, rank int) (_ map[string][]float64, err error) {
	defer guard(&err)
	c := s.setup.Case
	c.Rank, c.Methods = rank, []string{rbsMethod.Name}
	if rank < 1 {
		return nil, badInput("rank cannot be %d; use 1 to %d", rank, s.setup.info.Size)
	}
	if err := c.Validate(); err != nil {
		return nil, err
	}
	p := &linear.Problem{Trajectory: s.tr, Q: c.Q, Arena: &kernel.Arena{}}
	defer p.Arena.Release()
	full, err := resolvent.New(progress.Span(ctx, 0, 0.8), p, resolvent.Variant{Rank: rank})
	if err != nil {
		return nil, err
	}
	byRank := map[string][]float64{}
	b, x := p.Load(s.setup.wrt), p.Vector()
	for r := 1; r <= rank; r++ {
		var solver linear.Solver = full.Truncated(r)
		if s.steady != nil {
			solver = resolvent.Steady{RbS: full.Truncated(r)}
		}
		if _, err := solver.Solve(ctx, x, b, false); err != nil {
			return nil, err
		}
		for name, value := range s.setup.values(p.Sensitivity(x, s.setup.wrt)) {
			byRank[name] = append(byRank[name], value)
		}
		if err := progress.Tick(ctx, 0.8+0.2*float64(r)/float64(rank)); err != nil {
			return nil, err
		}
	}
	return byRank, nil
}
