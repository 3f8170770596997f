package resolvent

import (
	"errors"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/shadowlab/core/internal/algebra/krylov"
	"example.com/shadowlab/core/internal/dynamics/testflow"
	"example.com/shadowlab/core/internal/methods/linear"
	"example.com/shadowlab/core/system"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func randomBand(rng *rand.Rand) (band *system.Band, n, width int) {
	n = 1 + rng.IntN(20)
	width = rng.IntN(n)
	band = system.NewBand(n, width)
	for i := range n {
		for j := max(0, i-width); j <= min(n-1, i+width); j++ {
			band.Set(i, j, rng.NormFloat64())
		}
	}
	return band, n, width
}

func TestTheResolventInvertsItsMatrix(t *testing.T) {
	for seed := range uint64(50) {
		rng := rand.New(rand.NewPCG(seed, 0))
		band, n, width := randomBand(rng)
		omega, b := rng.NormFloat64(), make([]complex128, n)
		for i := range b {
			b[i] = complex(rng.NormFloat64(), rng.NormFloat64())
		}
		lu := must(NewMean(n, width, band.Diagonal).Factor(nil, omega))
		for adjoint, a := range map[bool]mat.Matrix{false: band, true: band.T()} {
			x := slices.Clone(b)
			lu.Solve(x, adjoint)
			for i := range n {
				back := complex(0, map[bool]float64{false: omega, true: -omega}[adjoint]) * x[i]
				for j := range n {
					back -= complex(a.At(i, j), 0) * x[j]
				}
				if cmplx.Abs(back-b[i]) > 1e-9 {
					t.Fatalf("seed %d, adjoint %v: row %d gives %v, want %v", seed, adjoint, i, back, b[i])
				}
			}
		}
	}
}

// The real form of iω − A has each of its singular values twice.
func TestGainsMatchADenseDecomposition(t *testing.T) {
	for seed := range uint64(20) {
		rng := rand.New(rand.NewPCG(seed, 1))
		band, n, width := randomBand(rng)
		omega, dense := rng.Float64(), mat.NewDense(2*n, 2*n, nil)
		for i := range n {
			for j := range n {
				dense.Set(i, j, -band.At(i, j))
				dense.Set(n+i, n+j, -band.At(i, j))
			}
			dense.Set(i, n+i, -omega)
			dense.Set(n+i, i, omega)
		}
		var svd mat.SVD
		svd.Factorize(dense, mat.SVDNone)
		modes := must(NewMean(n, width, band.Diagonal).Modes(t.Context(), omega, krylov.Wanted{Count: min(n, 3), Tolerance: 1e-10}))
		for i, gain := range modes.Gains {
			if want := 1 / svd.Values(nil)[2*(n-i)-1]; math.Abs(gain/want-1) > 1e-7 {
				t.Errorf("seed %d: gain %d is %g, want %g", seed, i, gain, want)
			}
		}
	}
}

func TestAnEigenvalueAtTheFrequencyIsAnError(t *testing.T) {
	rotation := system.NewBand(2, 1)
	rotation.Set(0, 1, -2)
	rotation.Set(1, 0, 2)
	if _, err := NewMean(2, 1, rotation.Diagonal).Factor(nil, 2); !errors.Is(err, ErrSingular) {
		t.Errorf("got %v", err)
	}
}

func TestEachVariantsAdjointIsItsTranspose(t *testing.T) {
	for seed := range uint64(20) {
		rng := rand.New(rand.NewPCG(seed, 2))
		p := &linear.Problem{Trajectory: testflow.Noise(rng, 15), Q: 3}
		for _, variant := range []Variant{{}, {Coupled: true}, {Rank: 2}} {
			solver, x, w := must(New(t.Context(), p, variant)), p.Vector(), p.Vector()
			g, _ := p.Functional(1)
			solver.Target().Restrict(g)
			must(solver.Solve(t.Context(), x, p.Load(0), false))
			must(solver.Solve(t.Context(), w, g, true))
			if tangent, adjoint := floats.Dot(g, x), floats.Dot(w, p.Load(0)); math.Abs(tangent-adjoint) > 1e-8*(1+math.Abs(tangent)) {
				t.Errorf("seed %d, %+v: the tangent gives %g and the adjoint %g", seed, variant, tangent, adjoint)
			}
		}
	}
}

func TestGMRESFindsTheShadowOfACircle(t *testing.T) {
	const mu = 0.7
	p := &linear.Problem{Trajectory: testflow.Circle(mu, 32), Q: 4}
	x := p.Vector()
	report := must(must(NewGMRES(t.Context(), p, 0, 50)).Solve(t.Context(), x, p.Load(0), false))
	_, eta := p.Split(x)
	if slope := p.Sensitivity(x, 0)[0]; math.Abs(slope-1) > 1e-7 || math.Abs(eta[0]+1/(1+mu)) > 1e-7 || report.Findings != nil {
		t.Errorf("the slope is %g and η is %g, with %q", slope, eta[0], report.Findings.Messages())
	}
}
