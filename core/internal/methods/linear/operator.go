package linear

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/algebra/spectral"
)

// Operator applies the Hill matrix without forming it. The products with A and
// f are taken on a time grid fine enough that none is aliased, so the result is
// exact, and independent of any factorisation. It is not safe for concurrent use.
type Operator struct {
	*Problem
	Coefficients
	constantEta bool
	grid        spectral.Basis
	f           kernel.Matrix   // on the grid
	a           []kernel.Matrix // the diagonals that vary, on the grid
	v, out      kernel.Matrix
	eta, etaT   kernel.Matrix // η as a column: its series and its samples
}

// NewOperator returns the operator with the diagonals |k − l| ≤ c.P of the Hill
// matrix. With constantEta, η is one number and f·v vanishes only in the mean.
func NewOperator(p *Problem, c Coefficients, constantEta bool) *Operator {
	points := spectral.Smooth(2*p.Q + c.P + 1)
	fine := spectral.Basis{N: points, Q: c.P}
	op := &Operator{
		Problem: p, Coefficients: c, constantEta: constantEta,
		grid: spectral.Basis{N: points, Q: p.Q},
		f:    fine.Synthesize(p.Arena, c.F), a: make([]kernel.Matrix, len(c.A)),
		v: p.Arena.New(points, p.U.Cols), out: p.Arena.New(points, p.U.Cols),
		eta: p.Arena.New(2*p.Q+1, 1), etaT: p.Arena.New(points, 1),
	}
	for i, d := range c.A {
		op.a[i] = kernel.Repeat(d.Mean, points)
		if d.Series.Rows > 0 {
			op.a[i] = fine.Synthesize(p.Arena, d.Series)
		}
	}
	return op
}

// Apply sets dst to the operator, or its transpose, times x.
func (op *Operator) Apply(dst, x []float64, transpose bool) {
	v, eta := op.Split(x)
	outV, outEta := op.Split(dst)
	if op.constantEta {
		eta, outEta = eta[:1], outEta[:1]
	}
	op.eta.Zero()
	kernel.Transpose(op.eta, kernel.AsRow(eta))
	op.grid.SynthesizeTo(op.v, v)
	op.grid.SynthesizeTo(op.etaT, op.eta)
	for j := range op.grid.N {
		f, e := op.f.Padded(j), op.etaT.Row(j)
		kernel.Scale(op.out.Padded(j), -e[0], f)
		e[0] = -kernel.Dot(f, op.v.Padded(j))
	}
	for i, d := range op.A {
		AddBanded(op.out, -1, op.a[i], d.Offset, op.v, transpose)
	}
	clear(dst)
	op.grid.AnalyzeTo(outV, op.out)
	op.grid.AnalyzeTo(op.eta, op.etaT)
	kernel.Transpose(kernel.AsRow(outEta), op.eta.RowRange(0, len(outEta)))

	// d/dt takes (a_k, b_k) to kω₀ (b_k, −a_k), and is skew.
	omega := op.Omega()
	if transpose {
		omega = -omega
	}
	for k := 1; k <= op.Q; k++ {
		kernel.AddScaled(outV.Row(k), float64(k)*omega, v.Row(op.Q+k))
		kernel.AddScaled(outV.Row(op.Q+k), -float64(k)*omega, v.Row(k))
	}
}

// Restrict clears the components of a right-hand side that the operator has no
// equation for.
func (op *Operator) Restrict(b []float64) {
	if _, eta := op.Split(b); op.constantEta {
		clear(eta[1:])
	}
}

// Residual sets r to b − K x, and returns |r|/|b|, or |r| if b is zero.
func (op *Operator) Residual(r, x, b []float64, transpose bool) float64 {
	op.Apply(r, x, transpose)
	kernel.Combine(kernel.AsRow(r), 1, kernel.AsRow(b), -1, kernel.AsRow(r))
	size, scale := kernel.Norm(r), kernel.Norm(b)
	if scale == 0 {
		return size
	}
	return size / scale
}

// Magnitude estimates the operator's norm from the mean of A.
func (op *Operator) Magnitude() float64 {
	norm := float64(op.Q) * op.Omega()
	for _, d := range op.A {
		norm += floats.Norm(d.Mean, math.Inf(1))
	}
	return norm
}
