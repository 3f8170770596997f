package timedomain

import (
	"cmp"
	"context"
	"errors"

	"example.com/shadowlab/core/internal/algebra/cholesky"
	"example.com/shadowlab/core/internal/algebra/kernel"
)

var errSingular = errors.New("the tangents lose their independence between two samples; use a shorter sampling interval")

// coefficients solves the least squares problem of NILSS, and sets the rows of a
// to the a_i and to the one that follows the last segment.
//
// Let C_i and d_i be the parts of a Gram matrix that are quadratic and linear in a_i. With a
// multiplier m_i for each constraint a_(i+1) = R_i a_i + b_i, the optimum is
//
//	a_i = C_i⁻¹ (m_(i−1) − R_iᵀ m_i − d_i).
//
// The constraints then give a block-tridiagonal system for the multipliers, which has
// R_i C_i⁻¹ R_iᵀ + C_(i+1)⁻¹ on its diagonal and −C_(i+1)⁻¹ R_(i+1)ᵀ to the right of it.
func coefficients(ctx context.Context, a kernel.Matrix, pieces []piece) {
	count, last := pieces[0].link.Cols, len(pieces)-1
	inverter, r := kernel.NewInverter(nil, count), kernel.New(count, count)
	var inverses, carried []kernel.Matrix // C⁻¹ and C⁻¹ Rᵀ
	for i, p := range pieces {
		inverse, product := kernel.New(count, count), kernel.New(count, count)
		for j := range count {
			for k, v := range p.gram.Row(j)[:j+1] {
				inverse.Row(j)[k], inverse.Row(k)[j] = v, v
			}
		}
		if !inverter.Invert(inverse) {
			giveUp(errSingular)
		}
		kernel.MulAdd(product, 1, inverse, p.link.RowRange(0, count))
		kernel.MulTransVecAdd(a.Padded(i), -1, inverse, p.gram.Row(count))
		inverses, carried = append(inverses, inverse), append(carried, product)
	}
	multipliers := kernel.New(last, count)
	factors, err := cholesky.Factor(ctx, nil, cholesky.Matrix{
		Nodes: last, Size: count, Width: 1, Row: func(i int, band []kernel.Matrix, _ kernel.Matrix) {
			carry(multipliers.Row(i), pieces[i].link, a.Row(i)) // a holds each segment's own optimum so far
			kernel.AddScaled(multipliers.Row(i), -1, a.Row(i + 1)[:count])
			kernel.Transpose(r, pieces[i].link.RowRange(0, count))
			kernel.Combine(band[0], 1, inverses[i+1], 0, r)
			if kernel.MulAdd(band[0], 1, r, carried[i]); len(band) > 1 {
				kernel.Combine(band[1], -1, carried[i+1], 0, r)
			}
		},
	})
	if err != nil {
		giveUp(cmp.Or(ctx.Err(), errSingular))
	}
	factors.Solve(multipliers)
	for i := range last {
		kernel.MulVecAdd(a.Row(i), -1, carried[i], multipliers.Padded(i))
		kernel.MulVecAdd(a.Row(i+1), 1, inverses[i+1], multipliers.Padded(i))
	}
	carry(a.Row(last + 1)[:count], pieces[last].link, a.Row(last))
}

// carry adds R a + b to dst.
func carry(dst []float64, link kernel.Matrix, a []float64) {
	kernel.AddScaled(dst, 1, link.Row(link.Cols))
	for k, weight := range a[:link.Cols] {
		kernel.AddScaled(dst, weight, link.Row(k))
	}
}
