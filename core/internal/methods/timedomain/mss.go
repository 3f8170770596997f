package timedomain

import (
	"context"
	"math"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
)

// mssTolerance is the residual at which conjugate gradients stop, relative both
// to the right-hand side and to the solution.
const mssTolerance = 1e-8

// maxIterations is far more than conjugate gradients need unless the
// preconditioner is short of memory.
const maxIterations = 1000

// MSS is multiple shooting shadowing (Blonigan and Wang, J. Comput. Phys. 354,
// 2018). It cuts the trajectory into K segments of about the given length. With
// Φ_i the tangent map of segment i followed by the projection normal to f, and
// b_i the like response to ∂f/∂s, it solves
//
//	minimise Σ |v_i|²   subject to   v_(i+1) − Φ_i v_i = b_i,   or A v = b.
//
// With v′ the unprojected tangent from v_i, and ξ = f·v′/|f|² at a segment's end,
//
//	T dJ/ds = Σ_i [ ∫ (∂J/∂u·v′ + ∂J/∂s) dt + ξ (J̄ − J) ].
//
// The Schur system A Aᵀ w = b, v = Aᵀ w is solved by conjugate gradients to a
// relative residual of 1e-8, without regularisation. The preconditioner is that
// of Shawki and Papadakis, extended to the off-diagonal blocks. A product with
// Φ_i or its transpose integrates the tangent or the adjoint; only a small or
// dense system has its Φ_i stored.
//
// The cost is two sweeps for each direction that shrinks less than 1,000 times
// across a segment, and two for each of a few iterations. The method assumes an
// ergodic attractor that is nearly hyperbolic. Segments should last about one
// Lyapunov time; growth of more than 10¹² times across one is an error.
func MSS(ctx context.Context, tr *trajectory.Trajectory, parameter int, segment float64) (*Result, error) {
	return newMarcher(ctx, tr, parameter).mss(split(tr, segment), maxIterations)
}

// mss takes at most limit iterations.
func (m *marcher) mss(bounds []int, limit int) (_ *Result, err error) {
	defer catch(&err)
	// The gaps of a shadow are the residual b − A v, so from v = 0 they are b.
	s := m.newShadow(bounds)
	m.follow(s, span{0, 0.02})
	cg := schur{pace: &m.pacer, scale: kernel.Norm(flat(s.gaps)), limit: limit}
	cg.maps = m.newSegmentMaps(bounds, span{0.02, 0.05})
	cg.preconditioner = m.newPreconditioner(cg.maps, s.gaps.Rows, minGain, span{0.05, 0.88})
	// Over long segments the recurrence drifts from the true residual. Starting
	// again from the true one refines the solution.
	iterating, checking := span{0.88, 0.95}, span{0.95, 0.99}
	for range 3 {
		cg.solve(s.starts, s.gaps, iterating)
		m.follow(s, checking)
		if s.gap() <= 100*mssTolerance || len(cg.history) == limit {
			break
		}
		iterating, checking = span{0.99, 0.99}, span{0.99, 0.99}
	}
	return &Result{
		Sensitivity: s.sensitivity, V: s.field, Residual: ratio(kernel.Norm(flat(s.gaps)), cg.scale), History: cg.history,
		Findings: diagnosis.OfShooting(s.gap(), len(cg.history)),
	}, nil
}

// schur solves A Aᵀ w = b by conjugate gradients. It updates v = Aᵀ w and never
// forms w (Craig's method), which spares v the rounding errors of w times Φ_iᵀ.
type schur struct {
	pace           *pacer
	maps           segmentMaps
	preconditioner *preconditioner
	// scale is |b|.
	scale   float64
	limit   int
	history []float64
}

// solve improves v, given its residual r, which it overwrites.
func (c *schur) solve(v, r kernel.Matrix, stage span) {
	p, z, step := kernel.New(r.Rows, r.Cols), kernel.New(r.Rows, r.Cols), kernel.New(v.Rows, v.Cols)
	previous := math.Inf(1)
	for len(c.history) < c.limit {
		if kernel.Norm(flat(r)) <= mssTolerance*min(c.scale, kernel.Norm(flat(v))) {
			break
		}
		copy(flat(z), flat(r))
		c.preconditioner.apply(z)
		rho := kernel.Dot(flat(r), flat(z))
		combine(flat(p), 1, flat(z), rho/previous, flat(p))
		previous = rho
		c.multiply(z, step, p)
		alpha := rho / kernel.Dot(flat(step), flat(step))
		if !(alpha > 0 && finite(alpha)) {
			break
		}
		kernel.AddScaled(flat(v), alpha, flat(step))
		kernel.AddScaled(flat(r), -alpha, flat(z))
		residual := kernel.Norm(flat(r)) / c.scale
		c.history = append(c.history, residual)
		digits := min(1, math.Log(residual)/math.Log(mssTolerance))
		c.pace.fraction = max(c.pace.fraction, stage.lo+digits*(stage.hi-stage.lo))
	}
}

// multiply sets v = Aᵀ w and dst = A v, where (Aᵀ w)_i = w_(i−1) − Φ_iᵀ w_i. It
// takes both products of a segment together, while its jacobians are at hand.
func (c *schur) multiply(dst, v, w kernel.Matrix) {
	for i := range w.Rows {
		kernel.Scale(v.Padded(i), -1, w.Padded(i))
		c.maps.applyTransposed(i, v.Padded(i))
		if i > 0 {
			kernel.AddScaled(v.Padded(i), 1, w.Padded(i-1))
		}
		copy(dst.Row(i), v.Row(i))
		c.maps.apply(i, dst.Padded(i))
	}
	copy(v.Row(w.Rows), w.Row(w.Rows-1))
	combine(flat(dst), 1, flat(v.RowRange(1, v.Rows)), -1, flat(dst))
}

// MSSBytes estimates the peak memory of MSS, without the trajectory. The size of
// the preconditioner depends on the dynamics. It is taken for damping that grows
// like the fourth power of the wavenumber and that limits the time step, where
// the share of directions that outlast s steps is about 1.3/s^(1/4).
func MSSBytes(flow trajectory.Flow, samples, substeps, segments float64) float64 {
	n, reach := flow.Info.Size, max(1, flow.MaxStep/flow.System.MaxStep(flow.P)) // in the system's own steps
	limit := float64(maxRank(n, segments))
	rank := min(limit, 2+math.Ceil(1.3*float64(n)/math.Pow(samples*substeps/segments*reach, 0.25)))
	vectors := samples + segments*(5+2*rank) + 3*limit + 20
	bytes := linearizerBytes(flow) + segments*(rank*vectorBytes(int(rank))+150)
	if storesMaps(n, flow.Info.Bandwidth) {
		return bytes + (vectors+segments*float64(n))*vectorBytes(n)
	}
	kept := min(jacobianBudget, math.Ceil(samples/segments)*substeps*jacobiansBytes(flow))
	return bytes + (vectors+segments+substeps)*vectorBytes(n) + kept
}
