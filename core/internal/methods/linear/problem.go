// Package linear holds the tangent equation about a trajectory in the frequency
// domain, after Kantarakias and Papadakis:
//
//	dv/dt − A v − η f = ∂f/∂s,   −f·v = 0,   A = ∂f/∂u,
//
// with v and η periodic and cut off at the harmonic q. It has the unknowns, the
// operator and the sensitivity formula that the frequency-domain methods share.
package linear

import (
	"math"
	"slices"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/algebra/spectral"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/system"
)

// Problem is a trajectory and a highest harmonic. What is made from it lives in
// its Arena.
type Problem struct {
	*trajectory.Trajectory
	Q     int
	Arena *kernel.Arena
}

// Omega returns the fundamental frequency 2π/T.
func (p *Problem) Omega() float64 { return 2 * math.Pi / p.T() }

// Basis returns the transform between the samples and the harmonics up to Q.
func (p *Problem) Basis() spectral.Basis { return spectral.Basis{N: p.U.Rows, Q: p.Q} }

// A vector of unknowns or of right-hand sides is one []float64: the series of
// v, then that of η, each with its padding, which stays zero.

// Len returns the length of a vector.
func (p *Problem) Len() int { return (2*p.Q+1)*p.U.Stride + kernel.Pad(2*p.Q+1) }

// Vector returns a zero vector.
func (p *Problem) Vector() []float64 { return p.Arena.Floats(p.Len()) }

// Split returns views of the two parts of a vector.
func (p *Problem) Split(x []float64) (v kernel.Matrix, eta []float64) {
	m := 2*p.Q + 1
	end := m * p.U.Stride
	return kernel.Matrix{Rows: m, Cols: p.U.Cols, Stride: p.U.Stride, Data: x[:end]}, x[end : end+m]
}

// Fields returns the two parts of a vector at the samples.
func (p *Problem) Fields(arena *kernel.Arena, x []float64) (v kernel.Matrix, eta []float64) {
	series, etaSeries := p.Split(x)
	return p.Basis().Synthesize(arena, series), spectral.Values(p.Basis().Synthesize(nil, spectral.Column(etaSeries)))
}

// Load returns the right-hand side for the parameter: ∂f/∂s, and zero.
func (p *Problem) Load(parameter int) []float64 {
	b := make([]float64, p.Len())
	v, _ := p.Split(b)
	p.Basis().AnalyzeEach(v, func(j int, dst []float64) { p.System.Forcing(dst, p.U.Row(j), p.P, parameter) })
	return b
}

// RHS returns the series of f up to the given harmonic.
func (p *Problem) RHS(highest int) kernel.Matrix {
	f := p.Arena.New(2*highest+1, p.U.Cols)
	spectral.Basis{N: p.U.Rows, Q: highest}.AnalyzeEach(f, func(j int, dst []float64) { p.System.RHS(dst, p.U.Row(j), p.P) })
	return f
}

// Diagonal is one diagonal of the Jacobian, laid out as in system.Band.
type Diagonal struct {
	Offset int
	Mean   []float64
	// Series is empty if the diagonal does not change along the trajectory.
	Series kernel.Matrix
}

// Coefficients holds f and A up to the harmonic P.
type Coefficients struct {
	P int
	F kernel.Matrix
	// A holds the diagonals from −Bandwidth to Bandwidth.
	A []Diagonal
}

// Coefficients returns the series of f and A up to the given harmonic.
func (p *Problem) Coefficients(highest int) Coefficients {
	var scratch kernel.Arena
	defer scratch.Release()
	basis := spectral.Basis{N: p.U.Rows, Q: highest}
	c := Coefficients{P: highest, F: p.RHS(highest)}
	w := p.Info.Bandwidth
	band := system.NewBand(p.U.Cols, w)
	p.Jacobian(band, p.U.Row(0))
	for offset := -w; offset <= w; offset++ {
		c.A = append(c.A, Diagonal{Offset: offset, Mean: slices.Clone(band.Diagonal(offset))})
	}
	samples := make([]kernel.Matrix, len(c.A))
	for j := 1; j < p.U.Rows; j++ {
		p.Jacobian(band, p.U.Row(j))
		for i, d := range c.A {
			now := band.Diagonal(d.Offset)
			if samples[i].Rows == 0 {
				if slices.Equal(now, d.Mean) {
					continue
				}
				samples[i] = scratch.New(p.U.Rows, p.U.Cols)
				for earlier := range j {
					copy(samples[i].Row(earlier), d.Mean)
				}
			}
			copy(samples[i].Row(j), now)
		}
	}
	for i, s := range samples {
		if s.Rows > 0 {
			c.A[i].Series = basis.Analyze(p.Arena, s)
			c.A[i].Mean = c.A[i].Series.Row(0)
		}
	}
	return c
}

// MeanJacobian returns the time mean of A.
func MeanJacobian(tr *trajectory.Trajectory) *system.Band {
	n, w := tr.U.Cols, tr.Info.Bandwidth
	mean, band := system.NewBand(n, w), system.NewBand(n, w)
	for j := range tr.U.Rows {
		tr.Jacobian(band, tr.U.Row(j))
		for offset := -w; offset <= w; offset++ {
			kernel.AddScaled(mean.Diagonal(offset), 1/float64(tr.U.Rows), band.Diagonal(offset))
		}
	}
	return mean
}

// AddBanded adds α diag(a) shifted by offset, or its transpose, times each row
// of x to that row of dst. Row j of a is the diagonal for row j of x.
func AddBanded(dst kernel.Matrix, alpha float64, a kernel.Matrix, offset int, x kernel.Matrix, transpose bool) {
	from, to := max(0, -offset), min(a.Cols, a.Cols-offset)
	if transpose {
		kernel.ProductAdd(dst.ColRange(from+offset, to+offset), alpha, a.ColRange(from, to), x.ColRange(from, to))
		return
	}
	kernel.ProductAdd(dst.ColRange(from, to), alpha, a.ColRange(from, to), x.ColRange(from+offset, to+offset))
}
