package resolvent

import (
	"context"
	"errors"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/algebra/krylov"
)

// Modes holds singular triplets of the resolvent: R Φ_i = σ_i Ψ_i.
type Modes struct {
	Gains               []float64
	Forcings, Responses [][]complex128
}

// Modes returns the wanted leading triplets of R(ω). Each pair's phase makes the
// largest component of its response real and positive.
func (m *Mean) Modes(ctx context.Context, omega float64, want krylov.Wanted) (*Modes, error) {
	lu, err := m.Factor(nil, omega)
	if err != nil {
		return nil, err
	}
	n := m.size
	found, err := krylov.Singular(ctx, krylov.Map{
		Len: kernel.Pad(2 * n), Rank: n, Complex: true,
		Apply: func(dst, x []float64, adjoint bool) error {
			copy(dst, x)
			lu.Solve(kernel.AsComplex(dst[:2*n]), adjoint)
			return nil
		},
		Random: func(dst []float64, rng *rand.Rand) { krylov.FillNormal(dst[:2*n], rng) },
	}, want)
	if err != nil {
		return nil, err
	}
	modes := &Modes{Gains: found.Gains}
	for i := range found.Forcings {
		phi, psi := kernel.AsComplex(found.Forcings[i][:2*n]), kernel.AsComplex(found.Responses[i][:2*n])
		turn := cmplx.Rect(1, -cmplx.Phase(cmplxs.MaxAbs(psi)))
		cmplxs.Scale(turn, phi)
		cmplxs.Scale(turn, psi)
		modes.Forcings, modes.Responses = append(modes.Forcings, phi), append(modes.Responses, psi)
	}
	return modes, nil
}

// Solve overwrites x with the truncated resolvent Σ σ_i Ψ_i Φ_i* x, or with its
// adjoint.
func (m *Modes) Solve(x []complex128, adjoint bool) {
	in, out := m.Forcings, m.Responses
	if adjoint {
		in, out = out, in
	}
	weights := make([]complex128, len(m.Gains))
	for i, gain := range m.Gains {
		weights[i] = complex(gain, 0) * cmplxs.Dot(in[i], x)
	}
	clear(x)
	for i, weight := range weights {
		cmplxs.AddScaled(x, weight, out[i])
	}
}

// Eigenvalues returns the eigenvalues of Ā, by a dense decomposition.
func (m *Mean) Eigenvalues() ([]complex128, error) {
	dense := mat.NewDense(m.size, m.size, nil)
	for i := range m.size {
		for j := max(0, i-m.width); j <= min(m.size-1, i+m.width); j++ {
			dense.Set(i, j, -real(m.negated[3*m.width*i+j+m.width]))
		}
	}
	var eigen mat.Eigen
	if !eigen.Factorize(dense, mat.EigenNone) {
		return nil, errors.New("the eigenvalues of the mean Jacobian did not converge; try another seed")
	}
	return eigen.Values(nil), nil
}
