package resolvent

import (
	"context"
	"fmt"

	"example.com/shadowlab/core/internal/algebra/blocklu"
	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/algebra/krylov"
	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/methods/hill"
	"example.com/shadowlab/core/internal/methods/linear"
	"example.com/shadowlab/core/internal/progress"
)

const (
	gmresTolerance = linear.Tolerance
	gmresLimit     = 5000
)

// GMRES solves the constant-η system that RbS iterates on, and unlike that
// iteration it converges. The preconditioner couples the lowest harmonics fully
// and uses the undamped resolvent above them.
type GMRES struct {
	rbs       *RbS
	restart   int
	low       *blocklu.LU
	byNode    kernel.Matrix
	constrain constraint
}

// NewGMRES factors a preconditioner that couples the harmonics |k| ≤ coupled,
// for a solver that keeps at most restart Krylov vectors.
func NewGMRES(ctx context.Context, p *linear.Problem, coupled, restart int) (*GMRES, error) {
	rbs, err := New(progress.Span(ctx, 0, 0.1), p, Variant{})
	if err != nil {
		return nil, err
	}
	g := &GMRES{rbs: rbs, restart: restart, byNode: p.Arena.New(p.U.Cols, 2*coupled+1)}
	matrix := hill.Matrix(rbs.Target().Coefficients, coupled, p.Omega(), false)
	if g.low, err = blocklu.Factor(progress.Span(ctx, 0.1, 1), p.Arena, matrix, true); err != nil {
		return nil, fmt.Errorf("coupling %d harmonics in the preconditioner: %w", coupled, err)
	}
	g.constrain = constraint{p: p, f: rbs.c.F, invert: g.invert}
	return g, nil
}

// Target returns the constant-η system.
func (g *GMRES) Target() *linear.Operator { return g.rbs.Target() }

func (g *GMRES) invert(x kernel.Matrix, transpose bool) {
	q, coupled := g.rbs.p.Q, g.byNode.Cols/2
	cos, sin := x.RowRange(0, coupled+1), x.RowRange(q+1, q+1+coupled)
	byCos, bySin := g.byNode.ColRange(0, coupled+1), g.byNode.ColRange(coupled+1, 2*coupled+1)
	kernel.Transpose(byCos, cos)
	kernel.Transpose(bySin, sin)
	g.low.Solve(g.byNode, transpose)
	kernel.Transpose(cos, byCos)
	kernel.Transpose(sin, bySin)
	g.rbs.invertWaves(x, coupled+1, transpose)
}

// Solve iterates to a relative residual of 1e-10, and warns if it stops short.
func (g *GMRES) Solve(ctx context.Context, x, b []float64, transpose bool) (linear.Report, error) {
	// The first solve also finds out whether the preconditioner exists.
	if err := g.constrain.solve(x, b, transpose); err != nil {
		return linear.Report{}, err
	}
	op := g.Target()
	history, err := krylov.GMRES{
		Apply:        func(dst, x []float64) { op.Apply(dst, x, transpose) },
		Precondition: func(dst, x []float64) { _ = g.constrain.solve(dst, x, transpose) },
		Restart:      g.restart, Limit: gmresLimit, Tolerance: gmresTolerance,
	}.Solve(ctx, x, b)
	residual := op.Residual(make([]float64, len(b)), x, b, transpose)
	return linear.Report{History: history, Findings: diagnosis.OfGMRES(residual, len(history), g.restart, g.byNode.Cols/2)}, err
}
