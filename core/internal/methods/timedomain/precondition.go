package timedomain

import (
	"errors"

	"example.com/shadowlab/core/internal/algebra/kernel"
)

const (
	// minGain is the singular value below which a direction is left to conjugate
	// gradients.
	minGain = 1e-3
	// maxGain is the growth across one segment beyond which double precision
	// leaves too few digits to cancel it.
	maxGain = 1e12
)

var errGain = errors.New("perturbations grow too much within one segment for double precision; " +
	"use a shorter segment, of about one Lyapunov time")

// preconditioner inverts the Schur complement of MSS with each Φ_i cut down to
// its leading singular subspace, Φ̃_i = U_i U_iᵀ Φ_i = U_i Z_i.
//
// The idea is that of Shawki and Papadakis (J. Comput. Phys. 398, 2019), who keep
// the diagonal blocks, U Σ⁻² Uᵀ on that subspace and the identity off it. This
// one also keeps the blocks −Φ̃_i beside them. That takes no further sweeps,
// and for Kuramoto–Sivashinsky with ten segments it cuts some 700 iterations to
// about four. The pivots of the block factorisation are D_i = I + U_i N_i U_iᵀ, with
//
//	N_0 = Z_0 Z_0ᵀ,   N_i = Z_i (I − D_(i−1)⁻¹) Z_iᵀ.
type preconditioner struct {
	pace   *pacer
	blocks []leading
	// The rest is scratch space.
	components, pass, weights, carried []float64
}

// leading holds the columns of U and the rows of Z as rows, and (I + N)⁻¹.
type leading struct{ u, z, inverse kernel.Matrix }

// maxRank bounds the size of one segment's subspace. It may pass half of all
// directions only as far as 256 MiB holds the preconditioner.
func maxRank(n int, segments float64) int {
	affordable := (256 << 20) / (3 * segments * vectorBytes(n))
	return int(min(float64(n), max(float64(16+n/2), affordable)))
}

// newPreconditioner keeps the directions of each of count segments down to the gain least.
func (m *marcher) newPreconditioner(maps segmentMaps, count int, least float64, stage span) *preconditioner {
	n := len(m.u)
	scratch := func() []float64 { return make([]float64, m.width) }
	p := &preconditioner{
		pace: &m.pacer, blocks: make([]leading, count),
		components: scratch(), pass: scratch(), weights: scratch(), carried: scratch(),
	}
	rank := maxRank(n, float64(count))
	finder := lanczos{
		orthogonalizer: newOrthogonalizer(n, 0), maps: maps, least: least,
		u: kernel.New(rank, n), z: kernel.New(rank, n), right: kernel.New(rank+1, n),
	}
	inverter := kernel.NewInverter(nil, rank)
	for i := range p.blocks {
		m.fraction = stage.at(i, count)
		found := finder.run(i)
		p.blocks[i] = leading{u: clone(finder.u.RowRange(0, found)), z: clone(finder.z.RowRange(0, found))}
		p.pivot(i)
		if !inverter.Invert(p.blocks[i].inverse) {
			giveUp(errGain)
		}
	}
	return p
}

// lanczos is Golub–Kahan bidiagonalisation with full reorthogonalisation. The
// subspace is all that is needed of it, so no singular triplet is extracted.
type lanczos struct {
	*orthogonalizer
	maps        segmentMaps
	least       float64
	u, z, right kernel.Matrix
}

// run fills rows of u and z until the new directions all but vanish across the
// segment, and returns their number.
func (l *lanczos) run(segment int) int {
	randomize(l.right.RowRange(0, 1), l.rng)
	for k := range l.u.Rows {
		l.extend(l.right, k)
		copy(l.u.Row(k), l.right.Row(k))
		l.maps.apply(segment, l.u.Padded(k))
		l.extend(l.u, k)
		copy(l.z.Row(k), l.u.Row(k))
		l.maps.applyTransposed(segment, l.z.Padded(k))
		switch gain := kernel.Norm(l.z.Padded(k)); {
		case !(gain < maxGain):
			giveUp(errGain)
		case gain < l.least:
			return k + 1
		}
		copy(l.right.Row(k+1), l.z.Row(k))
	}
	return l.u.Rows
}

// pivot sets the inverse of block i to I + N_i, ready for inverting.
func (p *preconditioner) pivot(i int) {
	block := &p.blocks[i]
	block.inverse = kernel.New(block.z.Rows, block.z.Rows)
	for k := range block.z.Rows {
		copy(p.carried, block.z.Padded(k))
		if i > 0 {
			// I − D⁻¹ is U (I − (I + N)⁻¹) Uᵀ.
			before := p.blocks[i-1]
			project(p.components, before.u, p.carried)
			copy(p.weights, p.components)
			kernel.MulVecAdd(p.weights, -1, before.inverse, p.components)
			clear(p.carried)
			kernel.MulTransVecAdd(p.carried, 1, before.u, p.weights)
		}
		row := block.inverse.Row(k)
		row[k] = 1
		kernel.MulVecAdd(row, 1, block.z, p.carried)
		p.pace.spend(4 * len(flat(block.z)))
	}
}

// project sets dst to m x, padded with zeros.
func project(dst []float64, m kernel.Matrix, x []float64) {
	clear(dst)
	kernel.MulVecAdd(dst, 1, m, x)
}

// divide sets x to D⁻¹ x. It removes x's part along U twice, so that rounding
// errors do not swamp the much smaller part that is put back.
func (p *preconditioner) divide(b leading, x []float64) {
	clear(p.components)
	for range 2 {
		project(p.pass, b.u, x)
		kernel.MulTransVecAdd(x, -1, b.u, p.pass)
		kernel.AddScaled(p.components, 1, p.pass)
	}
	project(p.weights, b.inverse, p.components)
	kernel.MulTransVecAdd(x, 1, b.u, p.weights)
}

// apply solves in place for the rows of r: forwards r_i ← D_i⁻¹ (r_i + Φ̃_i r_(i−1)),
// and then backwards r_i ← r_i + D_i⁻¹ Φ̃_(i+1)ᵀ r_(i+1).
func (p *preconditioner) apply(r kernel.Matrix) {
	for i, b := range p.blocks {
		if i > 0 {
			project(p.pass, b.z, r.Padded(i-1))
			kernel.MulTransVecAdd(r.Padded(i), 1, b.u, p.pass)
		}
		p.divide(b, r.Padded(i))
		p.pace.spend(8*len(flat(b.u)) + 1000)
	}
	for i := len(p.blocks) - 1; i > 0; i-- {
		b := p.blocks[i]
		project(p.pass, b.u, r.Padded(i))
		clear(p.carried)
		kernel.MulTransVecAdd(p.carried, 1, b.z, p.pass)
		p.divide(p.blocks[i-1], p.carried)
		kernel.AddScaled(r.Padded(i-1), 1, p.carried)
		p.pace.spend(8*len(flat(b.u)) + 1000)
	}
}
