package timedomain

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"example.com/shadowlab/core/internal/kernel"
)

// maxGain is the growth across one segment beyond which double precision
// leaves too few digits to cancel it.
const maxGain = 1e12

// preconditioner is the block-diagonal preconditioner of Shawki and Papadakis
// (J. Comput. Phys. 398, 2019). With U and Σ the left singular vectors and the
// singular values of Φ_i that exceed 1, its block i is
//
//	U Σ⁻² Uᵀ + (I − U Uᵀ).
type preconditioner struct {
	blocks     []modes
	components []float64
}

// modes holds singular values, and their left singular vectors as rows.
type modes struct {
	values  []float64
	vectors kernel.Matrix
}

// maxModes bounds the Lanczos steps of one segment.
func maxModes(n int) int { return min(n, 16+n/2) }

func (m *marcher) newPreconditioner(maps segmentMaps, count int, stage span) (*preconditioner, error) {
	n := len(m.u)
	steps := maxModes(n)
	p := &preconditioner{blocks: make([]modes, count), components: make([]float64, steps)}
	l := lanczos{
		orthogonalizer: newOrthogonalizer(n, 0), maps: maps,
		left: kernel.New(steps, n), right: kernel.New(steps+1, n),
	}
	for i := range p.blocks {
		m.fraction = stage.at(i, count)
		if err := l.bidiagonalize(i); err != nil {
			return nil, err
		}
		var err error
		if p.blocks[i], err = l.growingModes(); err != nil {
			return nil, err
		}
	}
	return p, nil
}

// apply multiplies each row of r by its block. It applies the block's square
// root twice, because 1 − Σ⁻² rounds to 1 long before 1 − Σ⁻¹ does.
func (p *preconditioner) apply(r kernel.Matrix) {
	for i, block := range p.blocks {
		components := p.components[:len(block.values)]
		for range 2 {
			clear(components)
			kernel.MulVecAdd(components, 1, block.vectors, r.Padded(i))
			for k, sigma := range block.values {
				components[k] *= 1/sigma - 1
			}
			kernel.MulTransVecAdd(r.Padded(i), 1, block.vectors, components)
		}
	}
}

// lanczos is Golub–Kahan bidiagonalisation with full reorthogonalisation:
// Φᵀ left_k = alpha_k right_k + beta_k right_(k+1).
type lanczos struct {
	*orthogonalizer
	maps        segmentMaps
	left, right kernel.Matrix
	alpha, beta []float64
	svd         mat.SVD
}

// bidiagonalize runs on one segment until the directions that it finds no
// longer grow.
func (l *lanczos) bidiagonalize(segment int) error {
	l.alpha, l.beta = l.alpha[:0], l.beta[:0]
	randomize(l.right.RowRange(0, 1), l.rng)
	l.extend(l.right, 0)
	for k := range l.left.Rows {
		copy(l.left.Row(k), l.right.Row(k))
		if err := l.maps.apply(segment, l.left.Padded(k)); err != nil {
			return err
		}
		alpha, beta := l.extend(l.left, k)[k], 0.0
		if k+1 < l.right.Cols {
			copy(l.right.Row(k+1), l.left.Row(k))
			if err := l.maps.applyTransposed(segment, l.right.Padded(k+1)); err != nil {
				return err
			}
			beta = l.extend(l.right, k+1)[k+1]
		}
		l.alpha, l.beta = append(l.alpha, alpha), append(l.beta, beta)
		gain := math.Hypot(alpha, beta)
		if !(gain < maxGain) {
			return fmt.Errorf("perturbations grow more than %.0e times within one segment, too much for double precision; "+
				"use a shorter segment", maxGain)
		}
		if k > 0 && gain < stopGain {
			break
		}
	}
	return nil
}

var stopGain = 1.0

// growingModes returns the Ritz pairs whose singular values exceed 1.
func (l *lanczos) growingModes() (modes, error) {
	k := len(l.alpha)
	bidiagonal := mat.NewDense(k, k+1, nil)
	for i := range k {
		bidiagonal.Set(i, i, l.alpha[i])
		bidiagonal.Set(i, i+1, l.beta[i])
	}
	if !l.svd.Factorize(bidiagonal, mat.SVDThinU) {
		return modes{}, errors.New("the singular values of a segment did not converge; try another segment length")
	}
	values, rank := l.svd.Values(nil), 0
	for rank < k && values[rank] > 1 {
		rank++
	}
	var u mat.Dense
	l.svd.UTo(&u)
	weights := kernel.New(rank, k)
	for i := range rank {
		mat.Col(weights.Row(i), i, &u)
	}
	found := modes{values: values[:rank], vectors: kernel.New(rank, l.left.Cols)}
	kernel.MulAdd(found.vectors, 1, weights, l.left.RowRange(0, k))
	return found, nil
}
