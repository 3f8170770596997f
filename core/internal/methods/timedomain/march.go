package timedomain

import (
	"context"
	"fmt"
	"math"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
)

// maxNorm is the size at which a tangent is given up, just before its square
// overflows.
const maxNorm = 1e150

// overflow is the error of a tangent that has passed maxNorm by the time t.
type overflow struct{ t float64 }

func (overflow) Error() string {
	return "the tangent overflows within one segment; use a shorter segment"
}

// marcher takes tangents along a stored trajectory.
type marcher struct {
	*linearizer
	pacer
	tr        *trajectory.Trajectory
	parameter int
	// u is the state, as far as the last march took it.
	u []float64
}

func newMarcher(ctx context.Context, tr *trajectory.Trajectory, parameter int) *marcher {
	m := &marcher{
		linearizer: newLinearizer(tr.Flow, tr.Step()), pacer: pacer{ctx: ctx},
		tr: tr, parameter: parameter, u: make([]float64, tr.U.Cols),
	}
	m.held = tr.Invariants()
	return m
}

func (m *marcher) time(sample int) float64 { return float64(sample) * m.tr.Interval }

// cross takes the rows of block from sample j to the next, forcing the last by
// the parameter unless that is unforced. Unless sums is nil, it adds the last
// row's share of the integrals. It returns the largest norm of a row.
func (m *marcher) cross(j int, block kernel.Matrix, parameter int, sums *integrals) float64 {
	copy(m.u, m.tr.U.Row(j))
	for range m.tr.Substeps {
		if sums != nil {
			sums.add(m.u, block.Row(block.Rows-1))
		}
		m.advance(&m.pacer, m.u, block, parameter)
	}
	largest := 0.0
	for i := range block.Rows {
		largest = max(largest, kernel.Norm(block.Padded(i)))
	}
	switch {
	case !finite(kernel.Norm(m.u)):
		giveUp(notFinite("the solution", m.time(j)))
	case largest <= maxNorm:
	case finite(flat(block)...):
		giveUp(overflow{m.time(j + 1)})
	default:
		giveUp(notFinite("the Jacobian, ∂f/∂s or the tangent", m.time(j)))
	}
	return largest
}

// state returns sample j. The one after the last is where a march has just
// ended.
func (m *marcher) state(j int) []float64 {
	if j == m.tr.U.Rows {
		return m.u
	}
	return m.tr.U.Row(j)
}

// heading sets the padded vector dst to f/|f| at sample j, and returns |f|.
func (m *marcher) heading(dst []float64, j int) float64 {
	u := m.state(j)
	f := dst[:len(u)]
	m.tr.System.RHS(f, u, m.tr.P)
	speed := kernel.Norm(dst)
	switch {
	case !finite(speed):
		giveUp(notFinite("the right-hand side", m.time(j)))
	case speed < 1/maxNorm || speed*m.h <= 1e-15*kernel.Norm(u):
		giveUp(fmt.Errorf("f vanishes at t = %.5g, so the solution is steady and there is no orbit to shadow; "+
			"use the method tangent or fd", m.time(j)))
	}
	kernel.Scale(dst, 1/speed, dst)
	return speed
}

// headings returns f/|f| at the end of each segment, one a row, and |f| there.
func (m *marcher) headings(bounds []int) (units kernel.Matrix, speeds []float64) {
	units = kernel.New(len(bounds)-1, len(m.u))
	m.cross(m.tr.U.Rows-1, kernel.Matrix{}, unforced, nil) // to the state after the last sample
	for i, end := range bounds[1:] {
		speeds = append(speeds, m.heading(units.Padded(i), end))
	}
	return units, speeds
}

// integrals accumulates, for each objective and by the trapezoid rule over the
// time steps, what the sensitivity is made of.
type integrals struct {
	tr        *trajectory.Trajectory
	parameter int
	du, dp    []float64
	// weight is that of the next point.
	weight float64
	// value is ∫ J dt and change is ∫ (∂J/∂u·v + ∂J/∂s) dt.
	value, change []float64
	// shift is Σ ξ over the segments' ends, and shifted is Σ ξ J.
	shift   float64
	shifted []float64
}

func (m *marcher) newIntegrals() *integrals {
	count := len(m.tr.Info.Objectives)
	return &integrals{
		tr: m.tr, parameter: m.parameter, du: make([]float64, len(m.u)), dp: make([]float64, len(m.tr.P)),
		weight: m.h / 2, value: make([]float64, count), change: make([]float64, count), shifted: make([]float64, count),
	}
}

// add takes in the start of a step.
func (s *integrals) add(u, v []float64) {
	for i := range s.value {
		s.tr.System.Gradient(s.du, s.dp, u, s.tr.P, i)
		s.value[i] += s.weight * s.tr.System.Objective(u, s.tr.P, i)
		s.change[i] += s.weight * (kernel.Dot(s.du, v) + s.dp[s.parameter])
	}
	s.weight = s.tr.Step()
}

// finish takes in the end of a segment.
func (s *integrals) finish(u, v []float64) {
	s.weight = s.tr.Step() / 2
	s.add(u, v)
	s.weight = s.tr.Step() / 2
}

// dilate accounts for the removal of ξ f from the tangent at the state u.
func (s *integrals) dilate(u []float64, xi float64) {
	s.shift += xi
	for i := range s.shifted {
		s.shifted[i] += xi * s.tr.System.Objective(u, s.tr.P, i)
	}
}

// sensitivity returns (∫ (∂J/∂u·v + ∂J/∂s) dt + Σ ξ (J̄ − J))/T.
func (s *integrals) sensitivity() []float64 {
	T, result := s.tr.T(), make([]float64, len(s.value))
	for i := range result {
		result[i] = (s.change[i] + s.shift*s.value[i]/T - s.shifted[i]) / T
		if !finite(result[i]) {
			giveUp(fmt.Errorf("objective %s or its gradient is NaN or infinite on the trajectory; check its definition",
				s.tr.Info.Objectives[i]))
		}
	}
	return result
}

// split returns the samples at which the segments start, followed by the number
// of samples. Their lengths are as near to segment as whole samples allow, and
// differ by at most one.
func split(tr *trajectory.Trajectory, segment float64) []int {
	samples := float64(tr.U.Rows)
	count := max(1, min(math.Round(tr.T()/segment), samples))
	bounds := make([]int, int(count)+1)
	for i := range bounds {
		bounds[i] = int(math.Round(float64(i) * samples / count))
	}
	return bounds
}

// shadow is a tangent that is restarted at every segment and projected normal
// to f at every segment's end.
type shadow struct {
	// bounds is as split returns it. Row i of starts is v at sample bounds[i].
	bounds []int
	starts kernel.Matrix
	// Row i of gaps is the projected tangent at the end of segment i, less the
	// next start.
	gaps kernel.Matrix
	// size is the norm of all the tangents at the ends, before projection.
	size float64
	// field holds the projected tangent at every sample.
	field       kernel.Matrix
	sensitivity []float64
}

func (m *marcher) newShadow(bounds []int) *shadow {
	n := len(m.u)
	return &shadow{
		bounds: bounds, starts: kernel.New(len(bounds), n), gaps: kernel.New(len(bounds)-1, n),
		field: kernel.New(m.tr.U.Rows, n),
	}
}

// follow integrates the forced tangent from the starts of s, and fills in the
// rest of s.
func (m *marcher) follow(s *shadow, stage span) {
	sums, heading, squares := m.newIntegrals(), make([]float64, m.width), 0.0
	for i := range s.gaps.Rows {
		v, end := s.gaps.RowRange(i, i+1), s.bounds[i+1]
		copy(v.Row(0), s.starts.Row(i))
		for j := s.bounds[i]; j < end; j++ {
			m.fraction = stage.at(j, s.field.Rows)
			m.heading(heading, j)
			copy(s.field.Row(j), v.Row(0))
			reject(s.field.Padded(j), heading)
			m.cross(j, v, m.parameter, sums)
		}
		sums.finish(m.u, v.Row(0))
		speed := m.heading(heading, end)
		squares += kernel.Dot(flat(v), flat(v))
		sums.dilate(m.state(end), reject(flat(v), heading)/speed)
		kernel.AddScaled(flat(v), -1, s.starts.Padded(i+1))
	}
	s.size = math.Sqrt(squares)
	s.sensitivity = sums.sensitivity()
}

// gap returns the jumps between the segments, relative to the tangent.
func (s *shadow) gap() float64 { return ratio(kernel.Norm(flat(s.gaps)), s.size) }

// ratio returns x/y, or zero if x is zero.
func ratio(x, y float64) float64 {
	if x == 0 {
		return 0
	}
	return x / y
}
