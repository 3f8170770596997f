package timedomain

import (
	"context"
	"math"
	"slices"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/internal/progress"
)

const (
	// spareTangents is how many tangents NILSS takes beyond those that persist.
	spareTangents = 4
	// A direction persists unless the logarithm of its growth over the whole
	// trajectory is below this.
	minPersistence = -8
)

// cutGrowth is the growth at which a segment is ended early, since the
// condition number of its Gram matrix is the square of that.
const cutGrowth = 1e4

// NILSS is non-intrusive least squares shadowing (Ni and Wang, J. Comput. Phys.
// 347, 2017). On segment i it writes v = v* + W a_i, where v* is a forced tangent
// and W holds m homogeneous ones, all projected normal to f. At the segment's
// end W = Q R, and v* = Q b + v*′ with v*′ normal to Q; the next segment starts
// from Q and v*′. It solves
//
//	minimise Σ_i ∫ |v* + W a_i|² dt   subject to   a_(i+1) = R_i a_i + b_i,
//
// with the trapezoid rule over the samples, and takes dJ/ds from v as MSS does.
// The segments' length matters only to rounding errors, and one is ended early
// if W grows 10⁴ times.
//
// Trial runs with 32, 64, … random tangents from the seed count the directions
// that grow over the trajectory, or shrink less than e⁸ times. m is that number
// and four more, but at most n − 1. For a long T this is four more than the
// positive exponents. A short T needs the slowly decaying directions too, since
// whatever W leaves out of v(0) has to die away within T.
//
// The cost is m sweeps, and m to 4m more for the trials. The assumptions are those
// of MSS, but no adjoint is needed.
func NILSS(ctx context.Context, tr *trajectory.Trajectory, parameter int, segment float64, seed uint64) (_ *Result, err error) {
	defer catch(&err)
	m := newMarcher(ctx, tr, parameter)
	bounds := split(tr, segment)
	run := nilss{marcher: m, orthogonalizer: newOrthogonalizer(tr.U.Cols, seed), bounds: bounds}
	tangents := run.chooseTangents()
	pieces := run.collect(tangents)
	cuts := make([]int, len(pieces))
	for i, p := range pieces {
		cuts[i] = p.sample
	}
	s := m.newShadow(cuts)
	run.solve(s.starts, pieces)
	m.follow(s, span{0.95, 1})
	return &Result{
		Sensitivity: s.sensitivity, V: s.field, Residual: s.gap(), Tangents: tangents.Rows, Findings: diagnosis.OfGaps(s.gap()),
	}, nil
}

// nilss is one run of NILSS. It works on a frame, whose rows are f/|f|, then W,
// and then v* if there is one.
type nilss struct {
	*marcher
	*orthogonalizer
	bounds []int
}

// ends says whether a segment ends at sample j, where the largest tangent has
// the given norm.
func (r *nilss) ends(j int, largest float64) bool {
	_, found := slices.BinarySearch(r.bounds, j)
	return found || largest > cutGrowth
}

// renew orthonormalises f and W at sample j. It calls found, unless that is nil,
// with each column of R.
func (r *nilss) renew(frame kernel.Matrix, j int, found func(k int, column []float64)) {
	r.heading(frame.Padded(0), j)
	for k := 1; k < frame.Rows; k++ {
		if components := r.extend(frame, k); found != nil {
			found(k-1, components[1:])
		}
		r.spend(4 * k * r.width)
	}
}

// chooseTangents returns W at t = 0, not yet orthonormal.
func (r *nilss) chooseTangents() kernel.Matrix {
	n := len(r.u)
	if n-1 <= 2*spareTangents {
		tangents := kernel.New(n-1, n)
		randomize(tangents, r.rng)
		return tangents
	}
	stage := span{0, 0.4}
	for count := min(32, n-1); ; count = min(2*count, n-1) {
		frame := kernel.New(1+count, n)
		randomize(frame, r.rng)
		persistent := r.trial(frame, stage)
		if wanted := min(persistent+spareTangents, n-1); wanted <= count {
			// The trial's last tangents are free of strongly damped components, which
			// random ones would bring into v.
			return frame.RowRange(1, 1+wanted)
		}
		stage = span{stage.hi, (stage.hi + 0.7) / 2}
	}
}

// trial takes a frame along the trajectory, and returns the number of its
// tangents up to the last that persists.
func (r *nilss) trial(frame kernel.Matrix, stage span) int {
	r.renew(frame, 0, nil)
	tangents, growth := frame.RowRange(1, frame.Rows), make([]float64, frame.Rows-1)
	grow := func(k int, column []float64) { growth[k] += math.Log(column[k]) }
	for j := range r.tr.U.Rows {
		r.fraction = stage.at(j, r.tr.U.Rows)
		if largest := r.cross(j, tangents, unforced, nil); r.ends(j+1, largest) {
			r.renew(frame, j+1, grow)
		}
	}
	count := len(growth)
	for count > 0 && growth[count-1] < minPersistence {
		count--
	}
	return count
}

// piece is one segment. The last piece is only the end of the trajectory. With
// â = (a, 1), the tangent at its first sample is startᵀ â, the integral of |v|²
// is âᵀ gram â, and the next segment's a is linkᵀ â.
type piece struct {
	sample            int
	start, gram, link kernel.Matrix
}

// collect takes W and v* along the trajectory.
func (r *nilss) collect(tangents kernel.Matrix) []piece {
	count, n, stage := tangents.Rows, tangents.Cols, span{r.fraction, 0.95}
	frame, normal := kernel.New(count+2, n), kernel.New(count+1, n)
	basis, block := frame.RowRange(0, count+1), frame.RowRange(1, count+2)
	copy(flat(block), flat(tangents))
	r.renew(basis, 0, nil)
	pieces := make([]piece, 0, len(r.bounds))
	begin := func(sample int) *piece {
		p := piece{sample, kernel.New(count+1, n), kernel.New(count+1, count+1), kernel.New(count+1, count)}
		copy(flat(p.start), flat(block))
		addGram(p.gram, 0.5, block)
		pieces = append(pieces, p)
		return &pieces[len(pieces)-1]
	}
	current, heading := begin(0), make([]float64, r.width)
	for j := range r.tr.U.Rows {
		r.fraction = stage.at(j, r.tr.U.Rows)
		r.cross(j, block, r.parameter, nil)
		r.heading(heading, j+1)
		copy(flat(normal), flat(block))
		largest := 0.0
		for k := range normal.Rows {
			reject(normal.Padded(k), heading)
			if k < count {
				largest = max(largest, kernel.Norm(block.Padded(k)))
			}
		}
		r.spend(count * count * r.width / 2)
		if !r.ends(j+1, largest) {
			addGram(current.gram, 1, normal)
			continue
		}
		addGram(current.gram, 0.5, normal)
		r.renew(basis, j+1, func(k int, column []float64) { copy(current.link.Row(k), column) })
		copy(current.link.Row(count), r.remove(frame, count+1)[1:])
		current = begin(j + 1)
	}
	return pieces
}

// addGram adds weight times X Xᵀ to the lower triangle of gram.
func addGram(gram kernel.Matrix, weight float64, x kernel.Matrix) {
	for i := range x.Rows {
		kernel.MulVecAdd(gram.Row(i), weight, x.RowRange(0, i+1), x.Padded(i))
	}
}

// solve sets the rows of starts to the optimal tangent at each piece's start.
func (r *nilss) solve(starts kernel.Matrix, pieces []piece) {
	count := pieces[0].link.Cols
	a := kernel.New(len(pieces), count+1)
	if count > 0 {
		coefficients(progress.Span(r.ctx, r.fraction, r.fraction), a, pieces[:len(pieces)-1])
	}
	for i, p := range pieces {
		a.Row(i)[count] = 1
		kernel.MulTransVecAdd(starts.Padded(i), 1, p.start, a.Row(i))
	}
}

// NILSSBytes estimates the peak memory of NILSS, without the trajectory. It
// supposes that a fifth of all directions persist.
func NILSSBytes(flow trajectory.Flow, samples, _, segments float64) float64 {
	n := flow.Info.Size
	count := min(n-1, n/5+spareTangents)
	rows := float64(count + 1)
	vectors := samples + 3*rows + (segments+1)*(rows+2)
	small := (2*rows+2)*vectorBytes(count+1) + 5*float64(count)*vectorBytes(count) + 350
	return linearizerBytes(flow) + vectors*vectorBytes(n) + (segments+1)*small
}
