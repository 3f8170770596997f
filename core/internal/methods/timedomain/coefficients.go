package timedomain

import (
	"errors"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"

	"example.com/shadowlab/core/internal/algebra/kernel"
)

var errSingular = errors.New("the tangents lose their independence between two samples; use a shorter sampling interval")

// coefficients solves the least squares problem of NILSS, and sets the rows of a
// to the a_i and to the one that follows the last segment. It overwrites the
// Gram matrices.
//
// Let C_i = L_i L_iᵀ and d_i be the parts of a Gram matrix that are quadratic
// and linear in a_i. In x_i = L_iᵀ a_i + L_i⁻¹ d_i the problem is
//
//	minimise Σ |x_i|²   subject to   G_(i+1)ᵀ x_(i+1) − H_iᵀ x_i = c_i,
//
// with G_i = L_i⁻¹ and H_i = L_i⁻¹ R_iᵀ. Its Schur complement is block
// tridiagonal, and is solved by block Cholesky factorisation. That is a small
// share of the cost of NILSS, so gonum does it.
func coefficients(pace *pacer, a kernel.Matrix, pieces []piece) error {
	count, last := pieces[0].link.Cols, len(pieces)-1
	chain := make([]whitened, len(pieces))
	for i, p := range pieces {
		if !chain[i].whiten(p, a.Row(i)[:count]) {
			return errSingular
		}
		if err := pace.spend(10 * count * count * count); err != nil {
			return err
		}
	}
	multipliers := kernel.New(last, count)
	for i := range last {
		// a holds each segment's unconstrained optimum so far.
		c := vector(multipliers.Row(i))
		carry(c.Data, pieces[i].link, a.Row(i))
		kernel.AddScaled(c.Data, -1, a.Row(i + 1)[:count])
		if !chain[i].factor(chain[i+1].g, chain[max(i-1, 0):i]) {
			return errSingular
		}
		if i > 0 {
			blas64.Gemv(blas.NoTrans, -1, chain[i].below, vector(multipliers.Row(i-1)), 1, c)
		}
		blas64.Trsv(blas.NoTrans, chain[i].pivot, c)
		if err := pace.spend(30 * count * count * count); err != nil {
			return err
		}
	}
	if err := pace.tick(); err != nil {
		return err
	}
	for i := last - 1; i >= 0; i-- {
		if i < last-1 {
			blas64.Gemv(blas.Trans, -1, chain[i+1].below, vector(multipliers.Row(i+1)), 1, vector(multipliers.Row(i)))
		}
		blas64.Trsv(blas.Trans, chain[i].pivot, vector(multipliers.Row(i)))
	}
	x := vector(make([]float64, count))
	for i, w := range chain {
		clear(x.Data)
		if i > 0 {
			blas64.Gemv(blas.NoTrans, 1, w.g, vector(multipliers.Row(i-1)), 1, x)
		}
		if i < last {
			blas64.Gemv(blas.NoTrans, -1, w.h, vector(multipliers.Row(i)), 1, x)
		}
		blas64.Gemv(blas.Trans, 1, w.g, x, 1, vector(a.Row(i)[:count]))
	}
	carry(a.Row(last + 1)[:count], pieces[last].link, a.Row(last))
	return nil
}

// carry adds R a + b to dst.
func carry(dst []float64, link kernel.Matrix, a []float64) {
	kernel.AddScaled(dst, 1, link.Row(link.Cols))
	for k, weight := range a[:link.Cols] {
		kernel.AddScaled(dst, weight, link.Row(k))
	}
}

// whitened holds G_i and H_i, and block row i of the Schur complement's Cholesky
// factor.
type whitened struct {
	g, h, below blas64.General
	pivot       blas64.Triangular
}

// whiten computes G and H, and sets best to −C⁻¹ d. It reports false if C is not
// positive definite.
func (w *whitened) whiten(p piece, best []float64) bool {
	count := len(best)
	l, ok := lapack64.Potrf(blas64.Symmetric{Uplo: blas.Lower, N: count, Stride: p.gram.Stride, Data: p.gram.Data})
	if !ok {
		return false
	}
	kernel.Scale(best, -1, p.gram.Row(count)[:count])
	blas64.Trsv(blas.NoTrans, l, vector(best))
	blas64.Trsv(blas.Trans, l, vector(best))
	w.h = square(count)
	for k := range count {
		copy(w.h.Data[k*count:], p.link.Row(k))
	}
	blas64.Trsm(blas.Left, blas.NoTrans, 1, l, w.h)
	// The upper triangle of the Gram matrix is zero, so G can take L's place.
	w.g = blas64.General{Rows: count, Cols: count, Stride: l.Stride, Data: l.Data}
	return lapack64.Trtri(l)
}

// factor computes the block row, given the next segment's G and the row before,
// if there is one. The Schur complement has H_iᵀ H_i + G_(i+1)ᵀ G_(i+1) on its
// diagonal and −H_iᵀ G_i to the left of it.
func (w *whitened) factor(next blas64.General, before []whitened) (ok bool) {
	count := next.Rows
	diagonal := blas64.Symmetric{Uplo: blas.Lower, N: count, Stride: count, Data: make([]float64, count*count)}
	blas64.Syrk(blas.Trans, 1, w.h, 0, diagonal)
	blas64.Syrk(blas.Trans, 1, next, 1, diagonal)
	if len(before) > 0 {
		w.below = square(count)
		blas64.Gemm(blas.Trans, blas.NoTrans, -1, w.h, w.g, 0, w.below)
		blas64.Trsm(blas.Right, blas.Trans, 1, before[0].pivot, w.below)
		blas64.Syrk(blas.NoTrans, -1, w.below, 1, diagonal)
	}
	w.pivot, ok = lapack64.Potrf(diagonal)
	return ok
}

func square(n int) blas64.General {
	return blas64.General{Rows: n, Cols: n, Stride: n, Data: make([]float64, n*n)}
}

func vector(x []float64) blas64.Vector { return blas64.Vector{N: len(x), Inc: 1, Data: x} }
