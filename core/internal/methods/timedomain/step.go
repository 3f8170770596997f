package timedomain

import (
	"slices"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/dynamics/scheme"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/system"
)

// unforced stands for the parameter where ∂f/∂s is not wanted.
const unforced = -1

// jacobians holds ∂f/∂u at the stages of one step: for each stage the
// diagonals from lowest to highest, each padded like a vector.
type jacobians []float64

// recorder is a system that writes down its derivatives wherever f is
// evaluated. Stepping it gives the stages of the plain step to the bit.
type recorder struct {
	trajectory.Flow
	band      *system.Band
	parameter int
	stage     int
	// rest is the part of the step's jacobians that is still to be written.
	rest    jacobians
	forcing kernel.Matrix
}

func (r *recorder) RHS(dst, u, p []float64) {
	r.System.RHS(dst, u, p)
	r.System.Jacobian(r.band, u, p)
	for offset := -r.Info.Bandwidth; offset <= r.Info.Bandwidth; offset++ {
		copy(r.rest, r.band.Diagonal(offset))
		r.rest = r.rest[r.forcing.Stride:]
	}
	if r.parameter != unforced {
		r.System.Forcing(r.forcing.Row(r.stage), u, p, r.parameter)
	}
	r.stage++
}

// rate returns f, and records nothing.
func (r *recorder) rate(u []float64) []float64 {
	f := make([]float64, len(u))
	r.System.RHS(f, u, r.P)
	return f
}

// linearizer takes time steps of a state, of its tangents and of their
// adjoints. Tangents and adjoints are padded.
type linearizer struct {
	recorder recorder
	stepper  *scheme.Stepper
	// forwards and backwards are the scheme's linear forms.
	forwards, backwards []scheme.Row
	h                   float64
	// width is the padded length of a vector.
	width, diagonals int
	// latest is scratch space for the jacobians of one step.
	latest jacobians
	// x holds a vector for each stage, and one for the end. It starts one bandwidth into wide, and its
	// rows have margins, which lets every diagonal run the full width.
	x    kernel.Matrix
	wide []float64
	// held holds unit vectors that no tangent may have a part along.
	held [][]float64
	// These are the costs of tangent and of record, for a pacer.
	tangentWork, recordWork int
}

func newLinearizer(flow trajectory.Flow, h float64) *linearizer {
	n, w, stages := flow.Info.Size, flow.Info.Bandwidth, len(flow.Scheme.Stages)
	l := &linearizer{
		recorder: recorder{Flow: flow, band: system.NewBand(n, w), forcing: kernel.New(stages, n)},
		forwards: flow.Scheme.Tangent(), backwards: flow.Scheme.Adjoint(), h: h, width: kernel.Pad(n), diagonals: 2*w + 1,
	}
	l.stepper = flow.Scheme.Stepper(&l.recorder, n, flow.P)
	l.latest = make(jacobians, stages*l.diagonals*l.width)
	l.tangentWork = len(l.latest) + 1000
	l.recordWork = 4 * l.tangentWork
	margin := kernel.Pad(w)
	stride := l.width + margin
	buffer := make([]float64, margin+(stages+1)*stride)
	l.x = kernel.Matrix{Rows: stages + 1, Cols: l.width, Stride: stride, Data: buffer[margin:]}
	l.wide = buffer[margin-w:]
	return l
}

// jacobiansBytes is the size of the jacobians of one step.
func jacobiansBytes(flow trajectory.Flow) float64 {
	return float64(len(flow.Scheme.Stages)*(2*flow.Info.Bandwidth+1)) * vectorBytes(flow.Info.Size)
}

// linearizerBytes is the size of a linearizer and of a few vectors beside it.
func linearizerBytes(flow trajectory.Flow) float64 {
	return 1.25*jacobiansBytes(flow) + float64(12+2*len(flow.Scheme.Stages))*vectorBytes(flow.Info.Size)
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

// gather sets x_i to a weighted sum of the others, and returns it.
func (l *linearizer) gather(i int, links []scheme.Link) []float64 {
	x, first := l.x.Row(i), links[0]
	switch {
	case len(links) > 1:
		combine(x, first.Weight, l.x.Row(first.Of), links[1].Weight, l.x.Row(links[1].Of))
		for _, link := range links[2:] {
			kernel.AddScaled(x, link.Weight, l.x.Row(link.Of))
		}
	case first.Weight == 1:
		copy(x, l.x.Row(first.Of))
	default:
		kernel.Scale(x, first.Weight, l.x.Row(first.Of))
	}
	return x
}

// tangent advances the padded vector v by one step, as scheme.Scheme.Tangent says.
func (l *linearizer) tangent(v []float64, a jacobians, forced bool) {
	l.hold(v)
	copy(l.x.Row(0), v)
	for i, row := range l.forwards {
		next := l.gather(i+1, row.Links)
		kernel.ProductAdd(kernel.Repeat(next, l.diagonals), row.Beta*l.h, l.band(a, i), l.shifts(i))
		if forced {
			kernel.AddScaled(next, row.Beta*l.h, l.recorder.forcing.Padded(i))
		}
	}
	copy(v, l.x.Row(len(l.forwards)))
}

// adjoint applies to the padded vector w the transpose of the unforced tangent step.
func (l *linearizer) adjoint(w []float64, a jacobians) {
	copy(l.x.Row(len(l.backwards)), w)
	for j, row := range slices.Backward(l.backwards) {
		l.gather(j, row.Links)
		// The kernel takes rows in order, so those of the shifts may overlap.
		kernel.ProductAdd(l.shifts(j), row.Beta*l.h, l.band(a, j), kernel.Repeat(l.x.Row(j+1), l.diagonals))
	}
	copy(w, l.x.Row(0))
	l.hold(w)
}

func (l *linearizer) hold(v []float64) {
	for _, unit := range l.held {
		reject(v[:len(unit)], unit)
	}
}

// advance takes one step of u and of the tangents in the rows of block. Unless
// parameter is unforced, the last row is forced by ∂f/∂s.
func (l *linearizer) advance(pace *pacer, u []float64, block kernel.Matrix, parameter int) {
	l.record(l.latest, u, parameter)
	for i := range block.Rows {
		l.tangent(block.Padded(i), l.latest, parameter != unforced && i == block.Rows-1)
	}
	pace.spend(l.recordWork + block.Rows*l.tangentWork)
}
