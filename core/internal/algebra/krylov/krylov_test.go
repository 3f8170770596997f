package krylov

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/shadowlab/core/internal/algebra/kernel"
)

// randomMatrix returns noise with shift added to its diagonal.
func randomMatrix(rng *rand.Rand, n int, shift float64) *mat.Dense {
	a := mat.NewDense(n, n, nil)
	FillNormal(a.RawMatrix().Data, rng)
	for i := range n {
		a.Set(i, i, a.At(i, i)+shift)
	}
	return a
}

func multiply(dst []float64, a mat.Matrix, x []float64) {
	n, _ := a.Dims()
	mat.NewVecDense(n, dst[:n]).MulVec(a, mat.NewVecDense(n, x[:n]))
}

func TestGMRESMatchesADenseSolve(t *testing.T) {
	for seed := range uint64(20) {
		rng := rand.New(rand.NewPCG(seed, 0))
		n := 2 + rng.IntN(40)
		a := randomMatrix(rng, n, 3*math.Sqrt(float64(n)))
		x, b := make([]float64, kernel.Pad(n)), make([]float64, kernel.Pad(n))
		FillNormal(b[:n], rng)
		history, err := GMRES{
			Apply:        func(dst, x []float64) { multiply(dst, a, x) },
			Precondition: func(dst, x []float64) { floats.ScaleTo(dst, 0.3, x) },
			Restart:      3 + rng.IntN(n), Limit: 1000, Tolerance: 1e-12,
		}.Solve(t.Context(), x, b)
		var want mat.VecDense
		if err := want.SolveVec(a, mat.NewVecDense(n, b[:n])); err != nil {
			t.Fatal(err)
		}
		if err != nil || !floats.EqualApprox(x[:n], want.RawVector().Data, 1e-10) {
			t.Errorf("seed %d: got %v, %v", seed, x, err)
		}
		if slices.Reverse(history); !slices.IsSorted(history) {
			t.Errorf("seed %d: the residual rose: %v", seed, history)
		}
	}
}

// A cyclic shift is the classic case in which a short cycle gains nothing.
func TestGMRESStopsWhenItStagnates(t *testing.T) {
	x, b := make([]float64, 8), []float64{1, 0, 0, 0, 0, 0, 0, 0}
	history, err := GMRES{
		Apply:        func(dst, x []float64) { copy(dst[1:], x); dst[0] = x[7] },
		Precondition: func(dst, x []float64) { copy(dst, x) },
		Restart:      3, Limit: 1000, Tolerance: 1e-12,
	}.Solve(t.Context(), x, b)
	if len(history) > 3 || err == nil && slices.Min(history) < 0.99 {
		t.Errorf("got the history %v and the error %v", history, err)
	}
}

func mapOf(a mat.Matrix) Map {
	n, _ := a.Dims()
	return Map{
		Len: kernel.Pad(n), Rank: n,
		Apply: func(dst, x []float64, transpose bool) error {
			multiply(dst, map[bool]mat.Matrix{false: a, true: a.T()}[transpose], x)
			return nil
		},
		Random: func(dst []float64, rng *rand.Rand) { FillNormal(dst[:n], rng) },
	}
}

func TestSingularMatchesADenseDecomposition(t *testing.T) {
	for seed := range uint64(20) {
		rng := rand.New(rand.NewPCG(seed, 1))
		n := 1 + rng.IntN(50)
		a, count := randomMatrix(rng, n, 0), 1+rng.IntN(n)
		found, err := Singular(t.Context(), mapOf(a), Wanted{Count: count, Tolerance: 1e-10})
		var svd mat.SVD
		if svd.Factorize(a, mat.SVDNone); err != nil || !floats.EqualApprox(found.Gains, svd.Values(nil)[:count], 1e-8) {
			t.Fatalf("seed %d: got %v, %v", seed, found, err)
		}
		image := make([]float64, kernel.Pad(n))
		for i, gain := range found.Gains {
			multiply(image, a, found.Forcings[i])
			if floats.AddScaled(image, -gain, found.Responses[i]); floats.Norm(image, 2) > 1e-8 {
				t.Errorf("seed %d: triplet %d misses by %g", seed, i, floats.Norm(image, 2))
			}
		}
	}
}

func TestSingularFindsRepeatedGains(t *testing.T) {
	gains := floats.Span(make([]float64, 60), 2, 1)
	gains[0], gains[1], gains[2] = 9, 9, 9
	found, err := Singular(t.Context(), mapOf(mat.NewDiagDense(60, gains)), Wanted{Count: 4, Tolerance: 1e-10, Repeated: true})
	if err != nil || !floats.EqualApprox(found.Gains, gains[:4], 1e-8) {
		t.Errorf("got %v, %v", found.Gains, err)
	}
}
