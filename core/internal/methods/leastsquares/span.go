package leastsquares

import (
	"context"
	"errors"
	"math"
	"slices"

	"example.com/shadowlab/core/internal/algebra/cholesky"
	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/methods/linear"
)

var errRounding = errors.New("the least-squares system is too stiff for double precision; " +
	"use a coarser grid or a shorter span, or a method in the time domain")

// span is the factored problem on one stretch of the trajectory. With x = (v, η),
// the constraint is B x = P b for B = P [K, −F], and the norm is that of
// D = diag(1, 1/α²). The least x is D Bᵀ S⁻¹ P b, where S = B D Bᵀ.
type span struct {
	*linear.Operator
	factors *cholesky.Factors
	alpha   float64
	d       []float64
	byNode  kernel.Matrix
	// held has a pair for each sum that the system keeps. The jump at the seam lets v
	// change that sum, so these take the change out again.
	held []pair
}

// pair is a functional g, and the least solution z of B z = 0 that has g·z = 1. The
// functionals before it vanish on z.
type pair struct{ g, z []float64 }

func newSpan(ctx context.Context, p *linear.Problem, tau float64) (*span, error) {
	f, squares := make([]float64, p.U.Cols), 0.0
	for j := range p.U.Rows {
		p.System.RHS(f, p.U.Row(j), p.P)
		squares += kernel.Dot(f, f)
	}
	s := &span{
		Operator: linear.NewOperator(p, p.Coefficients(p.Q), false),
		// Where the flow has stopped F is zero, and any α will do.
		alpha: max(tau*math.Sqrt(squares/float64(p.U.Rows)), 1e-100),
		d:     impulse(p.Q), byNode: p.Arena.New(p.U.Cols, 2*p.Q+1),
	}
	var err error
	s.factors, err = cholesky.Factor(ctx, p.Arena, newNormal(s.Operator, s.alpha))
	if errors.Is(err, cholesky.ErrIndefinite) {
		err = errRounding
	}
	if err != nil {
		return nil, err
	}
	for _, invariant := range p.Invariants() {
		g, z := s.Vector(), s.Vector()
		copy(g, invariant) // the mean of v is its first row
		copy(z, g)
		s.refine(z, s.Vector())
		s.hold(z)
		kernel.Scale(z, 1/kernel.Dot(g, z), z)
		s.held = append(s.held, pair{g, z})
	}
	return s, nil
}

// hold makes each held functional vanish on x, and keeps B x.
func (s *span) hold(x []float64) {
	for _, h := range s.held {
		kernel.AddScaled(x, -kernel.Dot(h.g, x), h.z)
	}
}

// project applies P to a right-hand side, and clears the part that belongs to
// f·v = 0, which is no condition here.
func (s *span) project(b []float64) {
	v, eta := s.Split(b)
	along := make([]float64, v.Cols, v.Stride)
	kernel.MulTransVecAdd(along, 1, v, s.d)
	addOuter(v, -1, s.d, along)
	clear(eta)
}

// weigh applies D.
func (s *span) weigh(x []float64) {
	_, eta := s.Split(x)
	kernel.Scale(eta, 1/(s.alpha*s.alpha), eta)
}

// refine adds to x the least correction that makes B x = P b, and returns its
// multipliers λ: the correction is D Bᵀ λ. It repeats while the true residual falls,
// and returns that, relative to the first.
func (s *span) refine(x, b []float64) (multipliers []float64, residual float64) {
	multipliers, r, trial := s.Vector(), s.Vector(), s.Vector()
	miss := func(x []float64) float64 {
		s.Residual(r, x, b, false)
		s.project(r)
		return kernel.Norm(r)
	}
	first := miss(x)
	if first == 0 {
		return multipliers, 0
	}
	step := s.Vector()
	for residual = 1; residual > linear.Tolerance; {
		copy(step, r)
		v, _ := s.Split(step)
		kernel.Transpose(s.byNode, v)
		s.factors.Solve(s.byNode)
		kernel.Transpose(v, s.byNode)
		s.project(step)
		s.Apply(trial, step, true)
		s.weigh(trial)
		kernel.AddScaled(trial, 1, x)
		next := miss(trial) / first
		if !(next < residual/2) {
			break
		}
		copy(x, trial)
		kernel.AddScaled(multipliers, 1, step)
		residual = next
	}
	return multipliers, residual
}

// tangent returns v and η for the right-hand side b.
func (s *span) tangent(b []float64) (x []float64, residual float64) {
	x = s.Vector()
	_, residual = s.refine(x, b)
	s.hold(x)
	return x, residual
}

// adjoint returns w = S⁻¹ B D g, so that w·b is g·x for every b. It is what
// corrects −D g to a solution of the homogeneous constraint.
func (s *span) adjoint(g []float64) (w []float64, residual float64) {
	x := s.Vector()
	kernel.Scale(x, -1, g)
	for _, h := range slices.Backward(s.held) { // the transpose of hold
		kernel.AddScaled(x, -kernel.Dot(h.z, x), h.g)
	}
	s.weigh(x)
	return s.refine(x, s.Vector())
}
