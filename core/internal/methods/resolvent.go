package methods

import (
	"context"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/algebra/krylov"
	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/methods/linear"
	"example.com/shadowlab/core/internal/methods/resolvent"
	"example.com/shadowlab/core/internal/progress"
)

// Mean returns the mean Jacobian with eddy viscosity, if count of its resolvent's
// modes can be had.
func (s *Session) Mean(count int, nu float64) (*resolvent.Mean, error) {
	n := s.Info.Size
	switch {
	case count < 1 || count > n:
		return nil, Refuse("count cannot be %d; the resolvent has %d modes, so use 1 to %d", count, n, n)
	case !finite(nu) || nu < 0:
		return nil, Refuse("the eddy viscosity cannot be %g; use zero or a positive number", nu)
	}
	// Where the gains cluster, the Lanczos vectors come to span the whole space.
	if err := s.checkMemory(64*float64(n)*float64(n), "L"); err != nil {
		return nil, err
	}
	mean := resolvent.NewMean(n, s.Trajectory.Info.Bandwidth, linear.MeanJacobian(s.Trajectory).Diagonal)
	if nu != 0 {
		diffusion, err := s.diffusion()
		if err != nil {
			return nil, err
		}
		mean.Damp(nu, diffusion)
	}
	return mean, nil
}

// Gains returns the count leading gains of a mean's resolvent, at frequencies that it chooses.
func (s *Session) Gains(
	ctx context.Context, mean *resolvent.Mean, eigenvalues []complex128, count int,
) (omegas []float64, gains [][]float64, err error) {
	cutoff := 2 * math.Pi * s.Info.Times.Cutoff
	omegas, gains = frequencies(cutoff/1000, 10*cutoff, eigenvalues), make([][]float64, count)
	for j, omega := range omegas {
		wanted := krylov.Wanted{Count: count, Tolerance: 1e-3, GainsOnly: true}
		modes, err := mean.Modes(progress.Part(ctx, j, len(omegas)), omega, wanted)
		if err != nil {
			return nil, nil, err
		}
		for i, gain := range modes.Gains {
			gains[i] = append(gains[i], gain)
		}
	}
	return omegas, gains, nil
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

// ByRank does the work of study.Session.ByRank.
func (s *Session) ByRank(ctx context.Context, rank int) (map[string][]float64, error) {
	if rank < 1 {
		return nil, Refuse("rank cannot be %d; use 1 to %d", rank, s.Info.Size)
	}
	if _, err := s.With(diagnosis.Remedy{"rank": strconv.Itoa(rank), "method": rbsMethod.Name}); err != nil {
		return nil, err
	}
	p := &linear.Problem{Trajectory: s.Trajectory, Q: s.Q, Arena: &kernel.Arena{}}
	defer p.Arena.Release()
	full, err := resolvent.New(progress.Span(ctx, 0, 0.8), p, resolvent.Variant{Rank: rank})
	if err != nil {
		return nil, err
	}
	byRank := map[string][]float64{}
	b, x := p.Load(s.Wrt), p.Vector()
	for r := 1; r <= rank; r++ {
		var solver linear.Solver = full.Truncated(r)
		if s.steady != nil {
			solver = resolvent.Steady{RbS: full.Truncated(r)}
		}
		if _, err := solver.Solve(ctx, x, b, false); err != nil {
			return nil, err
		}
		for i, value := range p.Sensitivity(x, s.Wrt) {
			name := s.Info.Objectives[i]
			byRank[name] = append(byRank[name], value)
		}
		if err := progress.Tick(ctx, 0.8+0.2*float64(r)/float64(rank)); err != nil {
			return nil, err
		}
	}
	return byRank, nil
}
