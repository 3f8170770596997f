// Package resolvent is resolvent-based shadowing (RbS) after Kantarakias and
// Papadakis, its variants, and the singular modes of the resolvent.
//
// η is one constant. With Ā the time mean of the Jacobian and
// R_k = (ikω₀ − Ā)⁻¹, one iteration is
//
//	λ_k = R_k (∂f/∂s)_k,   μ_k = R_k f_k,   η = −Σ f_k* λ_k / Σ f_k* μ_k,   v_k = λ_k + η μ_k.
//
// It costs one banded factorisation for each of the q+1 frequencies.
package resolvent

import (
	"context"
	"errors"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/algebra/krylov"
	"example.com/shadowlab/core/internal/methods/linear"
	"example.com/shadowlab/core/internal/progress"
	"example.com/shadowlab/core/system"
)

// Variant departs from RbS as published, which is the zero Variant.
type Variant struct {
	// Coupled solves k = 0 first, and adds A_k x_0 to the right-hand side of
	// every other k. The paper suggests it.
	Coupled bool
	// Nu puts Ā + ν ∂²/∂x² for Ā. This eddy viscosity is Shadowlab's own, and a
	// model. Diffusion is ∂²/∂x², with the Jacobian's bandwidth.
	Nu        float64
	Diffusion *system.Band
	// Rank, unless zero, keeps that many singular modes of each R_k.
	Rank int
}

// RbS is one iteration of resolvent-based shadowing.
type RbS struct {
	p       *linear.Problem
	coupled bool
	// c always holds f, and A only once it is needed.
	c         linear.Coefficients
	inverses  []inverse // R_k for k = 0 … q
	z         []complex128
	constrain constraint
	target    *linear.Operator
}

type inverse interface {
	Solve(x []complex128, adjoint bool)
}

// New factors the resolvents.
func New(ctx context.Context, p *linear.Problem, variant Variant) (*RbS, error) {
	s := &RbS{p: p, coupled: variant.Coupled, z: make([]complex128, p.U.Cols)}
	var diagonal func(offset int) []float64
	if variant.Coupled {
		s.c = p.Coefficients(p.Q)
		diagonal = func(offset int) []float64 { return s.c.A[p.Info.Bandwidth+offset].Mean }
	} else {
		s.c.F = p.RHS(p.Q)
		diagonal = linear.MeanJacobian(p.Trajectory).Diagonal
	}
	mean := NewMean(p.U.Cols, p.Info.Bandwidth, diagonal)
	if variant.Nu != 0 {
		mean.Damp(variant.Nu, variant.Diffusion)
	}
	s.inverses = make([]inverse, p.Q+1)
	for k := range s.inverses {
		var err error
		omega, part := float64(k)*p.Omega(), progress.Part(ctx, k, p.Q+1)
		if variant.Rank > 0 {
			s.inverses[k], err = mean.Modes(part, omega, krylov.Wanted{Count: variant.Rank, Tolerance: 1e-9})
		} else {
			s.inverses[k], err = mean.Factor(p.Arena, omega)
		}
		if err == nil && k%16 == 15 {
			err = progress.Tick(part, 1)
		}
		if err != nil {
			return nil, err
		}
	}
	s.constrain = constraint{p: p, f: s.c.F, invert: s.invert}
	return s, nil
}

// Target returns the constant-η system with all of A, which one iteration only
// approximates.
func (s *RbS) Target() *linear.Operator {
	if s.target == nil {
		if s.c.A == nil {
			s.c = s.p.Coefficients(s.p.Q)
		}
		s.target = linear.NewOperator(s.p, s.c, true)
	}
	return s.target
}

// Solve takes one iteration.
func (s *RbS) Solve(_ context.Context, x, b []float64, transpose bool) (linear.Report, error) {
	return linear.Report{}, s.constrain.solve(x, b, transpose)
}

// invert overwrites a series with the resolvents times it.
func (s *RbS) invert(x kernel.Matrix, transpose bool) {
	mean, waves := x.Row(0), x.RowRange(1, x.Rows)
	if !transpose {
		s.invertMean(mean, false)
		s.couple(waves, kernel.Repeat(mean, waves.Rows), false)
	}
	s.invertWaves(x, 1, transpose)
	if transpose {
		s.couple(kernel.Repeat(mean, waves.Rows), waves, true)
		s.invertMean(mean, true)
	}
}

// couple adds A_k x_0 to each row of dst, or with transpose Σ A_kᵀ x_k to its one row.
func (s *RbS) couple(dst, x kernel.Matrix, transpose bool) {
	if !s.coupled {
		return
	}
	for _, d := range s.c.A {
		if d.Series.Rows > 0 {
			linear.AddBanded(dst, 1, d.Series.RowRange(1, d.Series.Rows), d.Offset, x, transpose)
		}
	}
}

func (s *RbS) invertMean(x []float64, transpose bool) {
	for i, v := range x {
		s.z[i] = complex(v, 0)
	}
	s.inverses[0].Solve(s.z, transpose)
	for i, z := range s.z {
		x[i] = real(z)
	}
}

// invertWaves applies R_k to the harmonics from the given one up.
func (s *RbS) invertWaves(x kernel.Matrix, from int, transpose bool) {
	z := s.z
	for k := from; k <= s.p.Q; k++ {
		cos, sin := x.Row(k)[:len(z)], x.Row(s.p.Q + k)[:len(z)]
		for i := range z {
			z[i] = complex(cos[i], -sin[i])
		}
		s.inverses[k].Solve(z, transpose)
		for i, v := range z {
			cos[i], sin[i] = real(v), -imag(v)
		}
	}
}

// constraint extends an approximate inverse P⁻¹ of d/dt − A to the system
// P v − η f = b, −f·v = ρ, by v = P⁻¹ b + η μ with μ = P⁻¹ f.
type constraint struct {
	p      *linear.Problem
	f      kernel.Matrix
	invert func(x kernel.Matrix, transpose bool)
	mu     [2]kernel.Matrix // plain and transposed, once needed
}

func (c *constraint) solve(x, b []float64, transpose bool) error {
	mu := &c.mu[0]
	if transpose {
		mu = &c.mu[1]
	}
	if mu.Rows == 0 {
		*mu = c.p.Arena.New(c.f.Rows, c.f.Cols)
		copy(mu.Data, c.f.Data)
		c.invert(*mu, transpose)
	}
	copy(x, b)
	v, eta := c.p.Split(x)
	c.invert(v, transpose)
	weight := kernel.Dot(c.f.Data, mu.Data)
	if weight == 0 {
		return errors.New("η is undefined, since f is orthogonal to the resolvent's response to it; use the harmonic method")
	}
	eta[0] = -(eta[0] + kernel.Dot(c.f.Data, v.Data)) / weight
	clear(eta[1:])
	kernel.AddScaled(v.Data, eta[0], mu.Data)
	return nil
}

// Truncated returns s with only the leading modes of each resolvent. s must have
// been made with at least that Rank.
func (s *RbS) Truncated(rank int) *RbS {
	t := &RbS{p: s.p, coupled: s.coupled, c: s.c, z: s.z}
	for _, inverse := range s.inverses {
		m := inverse.(*Modes)
		t.inverses = append(t.inverses, &Modes{m.Gains[:rank], m.Forcings[:rank], m.Responses[:rank]})
	}
	t.constrain = constraint{p: s.p, f: s.c.F, invert: t.invert}
	return t
}
