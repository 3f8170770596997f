package timedomain

import (
	"context"
	"errors"
	"math"
	"slices"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
)

const (
	// closedGap is the size of the gaps, against that of the states, at which the
	// segments count as one solution.
	closedGap = 1e-13
	// chordGain is the singular value below which a direction is left out of a segment's
	// linearisation. The iteration then gains about that factor a step in it.
	chordGain = 0.02
	// mostSteps bounds the steps on one linearisation, and mostLinearisations those.
	mostSteps, mostLinearisations = 60, 2
)

// errNoShadow says that Newton's method did not close the gaps from its first guess.
var errNoShadow = errors.New("the gaps between the segments did not close")

// shooter closes the gaps of a multiple-shooting problem in the nonlinear equation.
//
// Its unknowns are one vector x: the state w_i at the start of each of K segments and
// at the end of the last, and then each segment's stretch σ_i. A stretched segment
// takes as many time steps as before, each 1 + σ_i times as long. Its gap is
// r_i = (the state at its end) − w_(i+1).
type shooter struct {
	base *trajectory.Trajectory
	// bounds is as split returns it.
	bounds []int
	// pace is |f| times a segment's length, on average. The stretches are stored times
	// this, so that all of x has the unit of the state.
	pace float64
}

func newShooter(tr *trajectory.Trajectory, segment float64) *shooter {
	bounds := split(tr, segment)
	s, f := &shooter{base: tr, bounds: bounds}, make([]float64, tr.U.Cols)
	for j := range tr.U.Rows {
		tr.System.RHS(f, tr.U.Row(j), tr.P)
		s.pace += kernel.Norm(f) * tr.Interval / float64(s.segments())
	}
	return s
}

func (s *shooter) segments() int { return len(s.bounds) - 1 }

// parts returns views of the two parts of x.
func (s *shooter) parts(x []float64) (starts kernel.Matrix, stretches []float64) {
	u, rows := s.base.U, len(s.bounds)
	return kernel.Matrix{Rows: rows, Cols: u.Cols, Stride: u.Stride, Data: x[:rows*u.Stride]}, x[rows*u.Stride:]
}

// unperturbed returns the x of the trajectory itself.
func (s *shooter) unperturbed() []float64 {
	tr := s.base
	x := make([]float64, len(s.bounds)*tr.U.Stride+s.segments())
	starts, _ := s.parts(x)
	for i, sample := range s.bounds {
		copy(starts.Row(i), tr.U.Row(min(sample, tr.U.Rows-1)))
	}
	tr.Stepper().Steps(starts.Row(s.segments()), tr.Step(), tr.Substeps)
	return x
}

// shot is the outcome of stepping every segment of some x.
type shot struct {
	// Trajectory holds the states at the samples. Its clock is not stretched.
	trajectory.Trajectory
	gaps kernel.Matrix
	// miss is the size of the gaps, against that of the states. It is not finite if a
	// segment blew up or was stretched out of reason.
	miss float64
}

func (s *shooter) newShot(p []float64) *shot {
	o := &shot{Trajectory: *s.base, gaps: kernel.New(s.segments(), s.base.U.Cols)}
	o.P, o.U = p, kernel.New(o.U.Rows, o.U.Cols)
	return o
}

// shoot steps every segment of x.
func (s *shooter) shoot(pace *pacer, o *shot, x []float64) {
	starts, stretches := s.parts(x)
	stepper := o.Stepper()
	for i, stretch := range stretches {
		if !(math.Abs(stretch) < s.pace/2) {
			o.miss = math.Inf(1)
			return
		}
		u, dt := o.gaps.Row(i), o.Step()*(1+stretch/s.pace)
		copy(u, starts.Row(i))
		for j := s.bounds[i]; j < s.bounds[i+1]; j++ {
			copy(o.U.Row(j), u)
			stepper.Steps(u, dt, o.Substeps)
			pace.spend(o.Substeps * stepWork(o.Flow))
		}
		kernel.AddScaled(u, -1, starts.Row(i+1))
	}
	o.miss = kernel.Norm(flat(o.gaps)) / kernel.Norm(flat(starts))
}

// chord is the linear problem of MSS about one orbit, with each segment's map cut
// down to its leading directions. It gives Newton steps at almost no cost.
type chord struct {
	*shooter
	inverse *preconditioner
	// Row i of headings is f/|f| at the end of segment i, where |f| is speeds[i].
	headings kernel.Matrix
	speeds   []float64
}

func (s *shooter) linearize(ctx context.Context, o *shot) *chord {
	m, c := newMarcher(ctx, &o.Trajectory, 0), &chord{shooter: s}
	c.headings, c.speeds = m.headings(s.bounds)
	c.inverse = m.newPreconditioner(m.newSegmentMaps(s.bounds, span{}), s.segments(), chordGain, span{})
	return c
}

// step returns the smallest change of x that closes the gaps to first order. A gap's
// part along f is closed by the stretch, and the rest by v = Aᵀ (A Aᵀ)⁻¹ r.
func (c *chord) step(x []float64, o *shot) []float64 {
	change, w := make([]float64, len(x)), clone(o.gaps)
	starts, stretches := c.parts(change)
	for i := range stretches {
		duration := float64(c.bounds[i+1]-c.bounds[i]) * o.Interval
		stretches[i] = -c.pace * reject(w.Padded(i), c.headings.Padded(i)) / (c.speeds[i] * duration)
	}
	c.inverse.apply(w)
	along := make([]float64, w.Stride)
	for i, b := range c.inverse.blocks {
		project(along, b.u, w.Padded(i))
		kernel.MulTransVecAdd(starts.Padded(i), -1, b.z, along)
		copy(starts.Row(i+1), w.Row(i))
	}
	return change
}

// close improves x until it is a solution at the parameters p. It starts with the
// linearisation c, unless that is nil, and returns the one that it used last.
func (s *shooter) close(ctx context.Context, x, p []float64, c *chord) (_ *chord, err error) {
	defer catch(&err)
	pace, o := &pacer{ctx: ctx}, s.newShot(p)
	for fresh := 0; ; c = nil {
		s.shoot(pace, o, x)
		if !finite(o.miss) || fresh == mostLinearisations {
			return nil, errNoShadow
		}
		if c == nil {
			fresh++
			c = s.linearize(ctx, o)
		}
		if c.iterate(pace, x, o) {
			return c, nil
		}
	}
}

// iterate takes steps from x, whose shot is o, and leaves x at the best one. Broyden's
// update corrects each for how far the linearisation is from the truth.
func (c *chord) iterate(pace *pacer, x []float64, o *shot) (closed bool) {
	const patience = 12   // steps that may pass without halving the gaps
	c.inverse.pace = pace // the one that it was made with may have been stopped since
	trial, best, waited := slices.Clone(x), o.miss, 0
	var steps [][]float64
	for len(steps) < mostSteps && best > closedGap && waited < patience {
		z := c.step(trial, o)
		for j, taken := range steps {
			share := kernel.Dot(taken, z) / kernel.Dot(taken, taken)
			if j+1 < len(steps) {
				kernel.AddScaled(z, share, steps[j+1])
			} else {
				kernel.Scale(z, 1/(1-share), z)
			}
		}
		steps = append(steps, z)
		kernel.AddScaled(trial, 1, z)
		c.shoot(pace, o, trial)
		if !finite(o.miss) {
			return false
		}
		if waited++; o.miss < best/2 {
			best, waited = o.miss, 0
			copy(x, trial)
		}
	}
	// Rounding, grown across a segment, can leave somewhat more than closedGap.
	return best < 100*closedGap
}
