package harmonic

import (
	"context"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/shadowlab/core/internal/algebra/blocklu"
	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/dynamics/testflow"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/internal/methods/hill"
	"example.com/shadowlab/core/internal/methods/linear"
	"example.com/shadowlab/core/system"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func randomProblem(rng *rand.Rand) *linear.Problem {
	q := 1 + rng.IntN(5)
	return &linear.Problem{Q: q, Trajectory: testflow.Noise(rng, 4*q+1+rng.IntN(6))}
}

// literalHill returns the complex Hill matrix as the paper writes it, frequency by
// frequency, and its right-hand side, each as real and imaginary parts. It shares
// no code with the solver.
func literalHill(p *linear.Problem, diagonals int) (*mat.Dense, *mat.VecDense) {
	n, q, count := p.U.Cols, p.Q, p.U.Rows
	size := (2*q + 1) * (n + 1)
	matrix, rhs := mat.NewDense(2*size, 2*size, nil), mat.NewVecDense(2*size, nil)
	add := func(k, i, l, j int, z complex128) {
		r, c := (k+q)*(n+1)+i, (l+q)*(n+1)+j
		for _, e := range [][3]float64{{0, 0, real(z)}, {0, 1, -imag(z)}, {1, 0, imag(z)}, {1, 1, real(z)}} {
			row, column := r+int(e[0])*size, c+int(e[1])*size
			matrix.Set(row, column, matrix.At(row, column)+e[2])
		}
	}
	a, f, forcing := system.NewBand(n, p.Info.Bandwidth), make([]float64, n), make([]float64, n)
	for s := range count {
		u := p.U.Row(s)
		p.System.Jacobian(a, u, p.P)
		p.System.RHS(f, u, p.P)
		p.System.Forcing(forcing, u, p.P, 0)
		wave := func(m int, v float64) complex128 {
			return cmplx.Rect(v/float64(count), -2*math.Pi*float64(m*s)/float64(count))
		}
		for k := -q; k <= q; k++ {
			for i := range n {
				at, z := (k+q)*(n+1)+i, wave(k, forcing[i])
				rhs.SetVec(at, rhs.AtVec(at)+real(z))
				rhs.SetVec(size+at, rhs.AtVec(size+at)+imag(z))
				add(k, i, k, i, complex(0, float64(k)*p.Omega()/float64(count)))
				for l := max(-q, k-diagonals); l <= min(q, k+diagonals); l++ {
					add(k, i, l, n, wave(k-l, -f[i]))
					add(k, n, l, i, wave(k-l, -f[i]))
					for j := range n {
						add(k, i, l, j, wave(k-l, -a.At(i, j)))
					}
				}
			}
		}
	}
	return matrix, rhs
}

// inRealBasis rewrites a solution of hill's system as a vector of package linear.
func inRealBasis(p *linear.Problem, z *mat.VecDense) []float64 {
	n, q, x := p.U.Cols, p.Q, p.Vector()
	v, eta := p.Split(x)
	set := func(row, i int, value float64) {
		if i == n {
			eta[row] = value
		} else {
			v.Row(row)[i] = value
		}
	}
	for i := range n + 1 {
		set(0, i, z.AtVec(q*(n+1)+i))
		for k := 1; k <= q; k++ {
			at := (k+q)*(n+1) + i
			set(k, i, math.Sqrt2*z.AtVec(at))
			set(q+k, i, -math.Sqrt2*z.AtVec(z.Len()/2+at))
		}
	}
	return x
}

func TestSolveMatchesTheDenseHillMatrix(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 40 {
		p := randomProblem(rng)
		diagonals := rng.IntN(2*p.Q + 1)
		matrix, rhs := literalHill(p, diagonals)
		s := must(New(t.Context(), p, diagonals))
		for _, pivoted := range []bool{false, true} {
			if err := s.factor(t.Context(), pivoted); err != nil {
				t.Fatal(err)
			}
			for transpose, dense := range map[bool]mat.Matrix{false: matrix, true: matrix.T()} {
				var z mat.VecDense
				if err := z.SolveVec(dense, rhs); err != nil {
					t.Fatal(err)
				}
				// Without refinement, which would hide a wrong factorisation.
				want, got := inRealBasis(p, &z), p.Vector()
				s.substitute(got, p.Load(0), transpose)
				if miss := floats.Distance(got, want, 2) / floats.Norm(want, 2); !(miss < 1e-8) {
					t.Errorf("trial %d, pivoted %v, transposed %v: off by %g", trial, pivoted, transpose, miss)
				}
				if residual := s.op.Residual(p.Vector(), want, p.Load(0), transpose); !(residual < 1e-10) {
					t.Errorf("trial %d: the operator leaves the dense solution a residual of %g", trial, residual)
				}
			}
		}
	}
}

func TestFallsBackWhenRefinementStalls(t *testing.T) {
	p := randomProblem(rand.New(rand.NewPCG(2, 2)))
	s := must(New(t.Context(), p, p.Q))
	// The factors of another matrix stand in for ones that lost all their digits.
	s.lu = must(blocklu.Factor(t.Context(), nil, hill.Matrix(s.op.Coefficients, p.Q, -p.Omega(), true), false))
	x, b := p.Vector(), p.Load(0)
	must(s.Solve(t.Context(), x, b, false))
	if residual := s.op.Residual(p.Vector(), x, b, false); !s.pivoted || !(residual <= linear.Tolerance) {
		t.Errorf("pivoted %v, residual %g", s.pivoted, residual)
	}
}

// On a long domain the band alone amplifies by 10³⁰ and more downstream.
func TestALongDomainWithFlowEitherWay(t *testing.T) {
	sys := must(system.KS(1280, 1, 0, 1280))
	for _, c := range []float64{-1, 1} {
		tr := must(trajectory.Generate(t.Context(), trajectory.NewFlow(sys, []float64{c, 1, 1}, trajectory.Stepping{}), trajectory.NewPlan(30, 0.5, 0.1, 500, 9), 1))
		p := &linear.Problem{Trajectory: tr, Q: 9}
		s, x, b := must(New(t.Context(), p, 9)), p.Vector(), p.Load(0)
		for _, transpose := range []bool{false, true} {
			must(s.Solve(t.Context(), x, b, transpose))
			if residual := s.op.Residual(p.Vector(), x, b, transpose); s.pivoted || !(residual <= 1e-9) {
				t.Errorf("c = %g: factored twice %v, residual %g", c, s.pivoted, residual)
			}
		}
		if err := s.factor(t.Context(), true); err != nil || !(s.refine(x, b, false) <= 1e-9) {
			t.Errorf("c = %g: the fallback fails (%v)", c, err)
		}
	}
}

// With no diagonals every gain but those of k = 0 comes twice.
func TestModesMatchADenseSVD(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for trial := range 8 {
		p := randomProblem(rng)
		diagonals := p.Q * (trial % 2)
		matrix, _ := literalHill(p, diagonals)
		var svd mat.SVD
		if !svd.Factorize(matrix, mat.SVDNone) {
			t.Fatal("no SVD")
		}
		values, s := svd.Values(nil), must(New(t.Context(), p, diagonals))
		modes := must(s.Modes(t.Context(), []int{7, 7, len(values) / 2, len(values) / 2}[trial%4]))
		for i, gain := range modes.Gains {
			// The real form of a complex matrix has each singular value twice.
			if want := 1 / values[len(values)-1-2*i]; math.Abs(gain-want) > 1e-7*want {
				t.Fatalf("trial %d: gain %d is %g, want %g", trial, i, gain, want)
			}
			response := p.Vector()
			must(s.Solve(t.Context(), response, modes.Forcings[i], false))
			floats.AddScaled(response, -gain, modes.Responses[i])
			if miss := floats.Norm(response, 2) / gain; !(miss < 1e-6) {
				t.Errorf("trial %d: HΦ − σΨ is %g for mode %d", trial, miss, i)
			}
			for _, vectors := range [][][]float64{modes.Forcings, modes.Responses} {
				for j := range i + 1 {
					if dot := floats.Dot(vectors[i], vectors[j]); math.Abs(dot-float64(max(0, 1+j-i))) > 1e-9 {
						t.Errorf("trial %d: modes %d and %d have the product %g", trial, i, j, dot)
					}
				}
			}
		}
	}
}

func BenchmarkPaperCase(b *testing.B) {
	sys := must(system.KS(128, 1, 0, 128))
	tr := must(trajectory.Generate(context.Background(), trajectory.NewFlow(sys, sys.Info().Defaults(), trajectory.Stepping{}), trajectory.NewPlan(100, 0.5, 0.1, 500, 30), 2))
	for b.Loop() {
		p := &linear.Problem{Trajectory: tr, Q: 30, Arena: &kernel.Arena{}}
		must(must(New(b.Context(), p, 30)).Solve(b.Context(), p.Vector(), p.Load(0), false))
		p.Arena.Release()
	}
}
