package timedomain

import (
	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/system"
)

// stages is the number of times that a Runge–Kutta step evaluates f.
const stages = 4

// unforced stands for the parameter where ∂f/∂s is not wanted.
const unforced = -1

// jacobians holds ∂f/∂u at the stages of one step: for each stage the
// diagonals from lowest to highest, each padded like a vector.
type jacobians []float64

// recorder is a system that writes down its derivatives wherever f is
// evaluated. Stepping it gives the stages of trajectory.Stepper to the bit.
type recorder struct {
	system.System
	band      *system.Band
	bandwidth int
	parameter int
	stage     int
	// rest is the part of the step's jacobians that is still to be written.
	rest    jacobians
	forcing kernel.Matrix
}

func (r *recorder) RHS(dst, u, p []float64) {
	r.System.RHS(dst, u, p)
	r.Jacobian(r.band, u, p)
	for offset := -r.bandwidth; offset <= r.bandwidth; offset++ {
		copy(r.rest, r.band.Diagonal(offset))
		r.rest = r.rest[r.forcing.Stride:]
	}
	if r.parameter != unforced {
		r.Forcing(r.forcing.Row(r.stage), u, p, r.parameter)
	}
	r.stage++
}

// linearizer takes Runge–Kutta steps of a state, of its tangents and of their
// adjoints. Tangents and adjoints are padded.
type linearizer struct {
	recorder recorder
	stepper  *trajectory.Stepper
	h        float64
	// width is the padded length of a vector.
	width, diagonals int
	// latest is scratch space for the jacobians of one step.
	latest jacobians
	// x holds a vector for each stage. It starts one bandwidth into wide, and its
	// rows have margins, which lets every diagonal run the full width.
	x    kernel.Matrix
	wide []float64
	// held holds unit vectors that no tangent may have a part along.
	held [][]float64
	// These are the costs of tangent and of record, for a pacer.
	tangentWork, recordWork int
}

func newLinearizer(sys system.System, p []float64, h float64) *linearizer {
	info := sys.Info()
	n, w := info.Size, info.Bandwidth
	l := &linearizer{
		recorder: recorder{System: sys, band: system.NewBand(n, w), bandwidth: w, forcing: kernel.New(stages, n)},
		h:        h, width: kernel.Pad(n), diagonals: 2*w + 1,
	}
	l.stepper = trajectory.NewStepper(&l.recorder, p)
	l.latest = make(jacobians, stages*l.diagonals*l.width)
	l.tangentWork = len(l.latest) + 1000
	l.recordWork = 4 * l.tangentWork
	margin := kernel.Pad(w)
	stride := l.width + margin
	buffer := make([]float64, margin+stages*stride)
	l.x = kernel.Matrix{Rows: stages, Cols: l.width, Stride: stride, Data: buffer[margin:]}
	l.wide = buffer[margin-w:]
	return l
}

// jacobiansBytes is the size of the jacobians of one step.
func jacobiansBytes(n, bandwidth int) float64 {
	return stages * float64(2*bandwidth+1) * vectorBytes(n)
}

// linearizerBytes is the size of a linearizer and of a few vectors beside it.
func linearizerBytes(n, bandwidth int) float64 {
	return 1.25*jacobiansBytes(n, bandwidth) + 20*vectorBytes(n)
}

// record advances u by one step and sets a to that step's jacobians. Unless
// parameter is unforced, it also keeps ∂f/∂s for the next forced tangent.
func (l *linearizer) record(a jacobians, u []float64, parameter int) {
	l.recorder.rest, l.recorder.stage, l.recorder.parameter = a, 0, parameter
	l.stepper.Step(u, l.h)
}

// band returns the diagonals of one stage as the rows of a matrix.
func (l *linearizer) band(a jacobians, stage int) kernel.Matrix {
	return kernel.Matrix{Rows: l.diagonals, Cols: l.width, Stride: l.width, Data: a[stage*l.diagonals*l.width:]}
}

// shifts returns the matrix whose rows are x_i, shifted by each diagonal's
// offset. With it a banded product is a single call of the kernel.
func (l *linearizer) shifts(i int) kernel.Matrix {
	return kernel.Matrix{Rows: l.diagonals, Cols: l.width, Stride: 1, Data: l.wide[i*l.x.Stride:]}
}

// addSlope computes y += α (A x + g) at one stage, without g unless forced.
func (l *linearizer) addSlope(y []float64, alpha float64, a jacobians, stage int, forced bool) {
	kernel.ProductAdd(kernel.Repeat(y, l.diagonals), alpha, l.band(a, stage), l.shifts(stage))
	if forced {
		kernel.AddScaled(y, alpha, l.recorder.forcing.Padded(stage))
	}
}

// spread sets every stage's vector to v.
func (l *linearizer) spread(v []float64) {
	for i := range stages {
		copy(l.x.Row(i), v)
	}
}

// gather adds the stages' vectors to v, each with its weight.
func (l *linearizer) gather(v []float64) {
	kernel.MulAdd(kernel.AsRow(v), 1.0/3, stageWeights, l.x)
}

var stageWeights = kernel.AsRow([]float64{-4, 1, 2, 1})

// tangent advances the padded vector v by one step. With the slopes
// k_i = A_i x_i + g_i it is
//
//	x_0 = v,   x_1 = v + h/2 k_0,   x_2 = v + h/2 k_1,   x_3 = v + h k_2,
//	v ← v + (−4 x_0 + x_1 + 2 x_2 + x_3)/3 + h/6 k_3,
//
// a form of the classical method that never stores a slope.
func (l *linearizer) tangent(v []float64, a jacobians, forced bool) {
	l.hold(v)
	l.spread(v)
	l.addSlope(l.x.Row(1), l.h/2, a, 0, forced)
	l.addSlope(l.x.Row(2), l.h/2, a, 1, forced)
	l.addSlope(l.x.Row(3), l.h, a, 2, forced)
	l.gather(v)
	l.addSlope(v, l.h/6, a, 3, forced)
}

// addTransposed computes x += α Aᵀ y at one stage. The kernel takes rows in
// order, so they may overlap.
func (l *linearizer) addTransposed(stage int, alpha float64, a jacobians, y []float64) {
	kernel.ProductAdd(l.shifts(stage), alpha, l.band(a, stage), kernel.Repeat(y, l.diagonals))
}

// adjoint applies to the padded vector w the transpose of the unforced tangent
// step:
//
//	x_3 = w + h/2 A_3ᵀ w,   x_2 = w + h/2 A_2ᵀ x_3,   x_1 = w + h A_1ᵀ x_2,
//	x_0 = w − h/8 A_0ᵀ x_1,   w ← w + (−4 x_0 + x_1 + 2 x_2 + x_3)/3.
func (l *linearizer) adjoint(w []float64, a jacobians) {
	l.spread(w)
	l.addTransposed(3, l.h/2, a, w)
	l.addTransposed(2, l.h/2, a, l.x.Row(3))
	l.addTransposed(1, l.h, a, l.x.Row(2))
	l.addTransposed(0, -l.h/8, a, l.x.Row(1))
	l.gather(w)
	l.hold(w)
}

func (l *linearizer) hold(v []float64) {
	for _, unit := range l.held {
		reject(v[:len(unit)], unit)
	}
}

// advance takes one step of u and of the tangents in the rows of block. Unless
// parameter is unforced, the last row is forced by ∂f/∂s.
func (l *linearizer) advance(pace *pacer, u []float64, block kernel.Matrix, parameter int) error {
	l.record(l.latest, u, parameter)
	for i := range block.Rows {
		l.tangent(block.Padded(i), l.latest, parameter != unforced && i == block.Rows-1)
	}
	return pace.spend(l.recordWork + block.Rows*l.tangentWork)
}
