// Package harmonic is the full harmonic method of Kantarakias and Papadakis,
// "Sensitivity analysis of chaotic systems using a frequency-domain shadowing
// approach": a direct solve for every harmonic of v and η at once.
//
// The Hill matrix is never formed. In the real basis and ordered by node it is
// block-banded with blocks of M = 2q+1, bordered by η. With five diagonals, the
// outer two constant, the solve costs about 18 n M³ operations and 5 n M² numbers,
// however chaotic the flow is.
package harmonic

import (
	"context"
	"errors"
	"math/rand/v2"

	"example.com/shadowlab/core/internal/algebra/blocklu"
	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/algebra/krylov"
	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/methods/hill"
	"example.com/shadowlab/core/internal/methods/linear"
	"example.com/shadowlab/core/internal/progress"
)

// Solver is the factored Hill matrix.
type Solver struct {
	op      *linear.Operator
	lu      *blocklu.LU
	pivoted bool
	// tolerance is the relative residual to refine to.
	tolerance float64
	byNode    kernel.Matrix
	r, trial  []float64
}

var errSingular = errors.New("the harmonic system is singular; change T, q or the seed, keep more diagonals, or shorten the domain")

// New factors the Hill matrix with the given number of diagonals each side.
func New(ctx context.Context, p *linear.Problem, diagonals int) (*Solver, error) {
	s := &Solver{
		op: linear.NewOperator(p, p.Coefficients(diagonals), false), tolerance: linear.Tolerance,
		byNode: p.Arena.New(p.U.Cols+1, 2*p.Q+1), r: p.Vector(), trial: p.Vector(),
	}
	return s, s.factor(ctx, false)
}

func (s *Solver) factor(ctx context.Context, pivoted bool) error {
	matrix := hill.Matrix(s.op.Coefficients, s.op.Q, s.op.Omega(), true)
	matrix.Reversed = s.lu != nil && s.lu.Reversed
	lu, err := blocklu.Factor(ctx, s.op.Arena, matrix, pivoted)
	if errors.Is(err, blocklu.ErrSingular) {
		return errSingular
	}
	if err == nil {
		s.lu, s.pivoted = lu, pivoted
	}
	return err
}

// Target returns the Hill operator.
func (s *Solver) Target() *linear.Operator { return s.op }

// Solve refines its answer until the true residual is 1e-10. If that
// stalls above what rounding explains, it factors again with pivoting across
// blocks at every node.
func (s *Solver) Solve(ctx context.Context, x, b []float64, transpose bool) (linear.Report, error) {
	residual := s.refine(x, b, transpose)
	if residual <= s.tolerance {
		return linear.Report{}, nil
	}
	rounding := 1e-14 * s.op.Magnitude() * kernel.Norm(x) / kernel.Norm(b)
	if !s.pivoted && !(residual <= min(rounding, 1e-6)) {
		if err := s.factor(progress.Span(ctx, 1, 1), true); err != nil {
			return linear.Report{}, err
		}
		return s.Solve(ctx, x, b, transpose)
	}
	if !(residual < 1e-2) {
		return linear.Report{}, errSingular
	}
	return linear.Report{Findings: diagnosis.OfRefinement(residual)}, nil
}

// refine returns the relative residual of the best x that it reached.
func (s *Solver) refine(x, b []float64, transpose bool) float64 {
	clear(x)
	copy(s.r, b)
	best := 1.0
	for range 12 {
		s.substitute(s.trial, s.r, transpose)
		kernel.AddScaled(s.trial, 1, x)
		residual := s.op.Residual(s.r, s.trial, b, transpose)
		if !(residual < best/2) {
			break
		}
		copy(x, s.trial)
		if best = residual; best <= s.tolerance {
			break
		}
	}
	return best
}

func (s *Solver) substitute(x, b []float64, transpose bool) {
	n := s.op.U.Cols
	v, eta := s.op.Split(b)
	kernel.Transpose(s.byNode, v)
	copy(s.byNode.Row(n), eta)
	s.lu.Solve(s.byNode, transpose)
	v, eta = s.op.Split(x)
	kernel.Transpose(v, s.byNode.RowRange(0, n))
	copy(eta, s.byNode.Row(n))
}

// Modes returns the leading singular triplets of H, the inverse of the Hill
// matrix, in the plain 2-norm of v and η.
func (s *Solver) Modes(ctx context.Context, count int) (*krylov.Triplets, error) {
	// The modes are wanted to 1e-7, so most solves need no refinement step.
	s.tolerance = 1e-8
	defer func() { s.tolerance = linear.Tolerance }()
	p := s.op.Problem
	return krylov.Singular(ctx, krylov.Map{
		Len: p.Len(), Rank: (2*p.Q + 1) * (p.U.Cols + 1),
		Apply: func(dst, x []float64, transpose bool) error {
			_, err := s.Solve(ctx, dst, x, transpose)
			return err
		},
		Random: func(dst []float64, rng *rand.Rand) {
			v, eta := p.Split(dst)
			for i := range v.Rows {
				krylov.FillNormal(v.Row(i), rng)
			}
			krylov.FillNormal(eta, rng)
		},
	}, krylov.Wanted{Count: count, Tolerance: 1e-8, Repeated: true})
}
