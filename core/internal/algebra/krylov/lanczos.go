package krylov

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack/gonum"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/progress"
)

// Map is an invertible linear map on vectors of length Len, of which Rank
// components are not padding.
type Map struct {
	Len, Rank int
	// Complex says that a vector holds interleaved real and imaginary parts.
	// Rank then counts complex numbers, and the transpose is the conjugate one.
	Complex bool
	Apply   func(dst, x []float64, transpose bool) error
	// Random fills the components that are not padding.
	Random func(dst []float64, rng *rand.Rand)
}

// Wanted says which triplets to find.
type Wanted struct {
	Count int
	// Tolerance bounds each triplet's residual, relative to its gain.
	Tolerance float64
	// Repeated also looks for further copies of a gain, which one Lanczos
	// sequence cannot see.
	Repeated bool
	// GainsOnly leaves out the vectors. It excludes Repeated.
	GainsOnly bool
}

// Triplets holds singular values, largest first, and orthonormal vectors such
// that the map takes Forcings[i] to Gains[i] times Responses[i].
type Triplets struct {
	Gains               []float64
	Forcings, Responses [][]float64
}

// Singular finds leading singular triplets by the bidiagonalisation of Golub
// and Kahan, with full reorthogonalisation, from a fixed random start.
func Singular(ctx context.Context, m Map, want Wanted) (*Triplets, error) {
	rng := rand.New(rand.NewPCG(1, 2))
	found := &Triplets{}
	found, err := newSequence(m, rng, found).run(progress.Span(ctx, 0, 0.9), want, 0)
	for err == nil && want.Repeated && want.Count < m.Rank {
		// Whatever is left must not beat the smallest gain found.
		floor := found.Gains[want.Count-1] * (1 + 1e-7)
		var next *Triplets
		next, err = newSequence(m, rng, found).run(progress.Span(ctx, 0.9, 1), Wanted{Count: 1, Tolerance: want.Tolerance}, floor)
		if err != nil || next.Gains[0] <= floor {
			break
		}
		at := slices.IndexFunc(found.Gains, func(gain float64) bool { return gain < next.Gains[0] })
		found.Gains = slices.Insert(found.Gains, at, next.Gains[0])[:want.Count]
		found.Forcings = slices.Insert(found.Forcings, at, next.Forcings[0])[:want.Count]
		found.Responses = slices.Insert(found.Responses, at, next.Responses[0])[:want.Count]
	}
	return found, err
}

// sequence holds A V = U B, where B is upper bidiagonal with alpha on its
// diagonal and beta above. It stays orthogonal to some locked triplets, which
// are the first vectors of each basis.
type sequence struct {
	Map
	rng         *rand.Rand
	v, u        basis
	locked      int
	alpha, beta []float64
}

func newSequence(m Map, rng *rand.Rand, locked *Triplets) *sequence {
	s := &sequence{Map: m, rng: rng, v: basis{length: m.Len}, u: basis{length: m.Len}, locked: len(locked.Gains)}
	for i := range locked.Gains {
		s.extend(&s.v, 1, locked.Forcings[i])
		s.extend(&s.u, 1, locked.Responses[i])
	}
	return s
}

// extend adds scale·x to a basis. A complex vector brings i times itself along,
// so that real orthogonalisation does the work of the complex one.
func (s *sequence) extend(b *basis, scale float64, x []float64) []float64 {
	row := b.add(scale, x)
	if s.Complex {
		turned := kernel.AsComplex(b.add(scale, x))
		for i, z := range turned {
			turned[i] = complex(-imag(z), real(z))
		}
	}
	return row
}

// next sets w to the map times x, less weight times previous, orthogonal to b.
func (s *sequence) next(w, x []float64, transpose bool, weight float64, previous []float64, b *basis) (float64, error) {
	if err := s.Apply(w, x, transpose); err != nil {
		return 0, err
	}
	if weight != 0 {
		kernel.AddScaled(w, -weight, previous)
	}
	norm := b.orthogonalize(w, nil)
	if math.IsNaN(norm) || math.IsInf(norm, 0) {
		return 0, errors.New("the operator is singular, so its gain is infinite; change the frequency or the case")
	}
	return norm, nil
}

// run extends the sequence until the wanted triplets have converged, or until
// the leading gain is clearly below floor.
func (s *sequence) run(ctx context.Context, want Wanted, floor float64) (*Triplets, error) {
	w := make([]float64, s.Len)
	var u []float64
	beta, check := 0.0, want.Count
	for k := 1; ; k++ {
		norm := beta
		if beta == 0 { // the start, or an invariant subspace is complete
			clear(w)
			s.Random(w, s.rng)
			norm = s.v.orthogonalize(w, nil)
		}
		v := s.extend(&s.v, 1/norm, w)
		alpha, err := s.next(w, v, false, beta, u, &s.u)
		if err != nil {
			return nil, err
		}
		u = s.extend(&s.u, 1/alpha, w)
		if beta, err = s.next(w, u, true, alpha, v, &s.v); err != nil {
			return nil, err
		}
		if beta < 1e-13*alpha || k+s.locked == s.Rank {
			beta = 0
		}
		s.alpha, s.beta = append(s.alpha, alpha), append(s.beta, beta)
		if k >= check || k+s.locked == s.Rank {
			check = k + 1 + k/10
			if gains, ok := s.converged(want, floor); ok {
				if want.GainsOnly || gains[0] <= floor {
					return &Triplets{Gains: gains}, nil
				}
				return s.triplets(want.Count), nil
			}
		}
		if err := progress.Tick(ctx, float64(k)/float64(max(k+5, 2*want.Count+20))); err != nil {
			return nil, err
		}
	}
}

// converged uses that a triplet's residual is the last beta times the last
// component of its left vector in B.
func (s *sequence) converged(want Wanted, floor float64) ([]float64, bool) {
	k := len(s.alpha)
	gains, last := slices.Clone(s.alpha), make([]float64, k)
	last[k-1] = 1
	gonum.Implementation{}.Dbdsqr(blas.Upper, k, 0, 1, 0, gains, slices.Clone(s.beta), nil, 1, last, k, nil, 1, make([]float64, 4*k))
	gains = gains[:want.Count]
	for i, gain := range gains {
		residual := math.Abs(s.beta[k-1] * last[i])
		below := k >= 10 && residual < 0.01*gain && gain+residual < floor
		if residual > want.Tolerance*gain && !below {
			return nil, false
		}
	}
	return gains, true
}

func (s *sequence) triplets(count int) *Triplets {
	k := len(s.alpha)
	gains, left, right := slices.Clone(s.alpha), kernel.New(k, k), kernel.New(k, k)
	for i := range k {
		left.Row(i)[i], right.Row(i)[i] = 1, 1
	}
	// Given as the matrix C, left comes back transposed: one vector a row, like right.
	gonum.Implementation{}.Dbdsqr(blas.Upper, k, k, 0, k, gains, slices.Clone(s.beta),
		right.Data, right.Stride, nil, 1, left.Data, left.Stride, make([]float64, 4*k))
	return &Triplets{Gains: gains[:count], Forcings: s.expand(&s.v, right, count), Responses: s.expand(&s.u, left, count)}
}

// expand turns the first rows of small into vectors of full length.
func (s *sequence) expand(b *basis, small kernel.Matrix, count int) [][]float64 {
	weights, full := kernel.New(count, b.count), kernel.New(count, s.Len)
	spacing := b.count / (s.locked + small.Cols)
	vectors := make([][]float64, count)
	for i := range vectors {
		for j, weight := range small.Row(i) {
			weights.Row(i)[spacing*(s.locked+j)] = weight
		}
		vectors[i] = full.Row(i)
	}
	b.combine(full, weights)
	return vectors
}
