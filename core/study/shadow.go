package study

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/internal/methods/timedomain"
	"example.com/shadowlab/core/internal/progress"
)

// Shadow compares a trajectory u with two true solutions at another value s + δ of
// the parameter. One starts where u does, and in chaos soon has nothing to do with it.
// The other, the shadow, starts a little elsewhere, and stays near u to the end.
//
// Each matrix and each list has one row for each sample of u.
type Shadow struct {
	// Asked is the δ that was asked for. Delta is the same or, if no shadow was found
	// there, the largest at which one was.
	Asked float64 `json:"asked"`
	Delta float64 `json:"delta"`
	// SameStart and States are the two solutions. Clock is the shadow's own time,
	// which runs a little faster or slower than u's.
	SameStart *mat.Dense `json:"-"`
	States    *mat.Dense `json:"-"`
	Clock     []float64  `json:"-"`
	// Linear is v, which (shadow − u)/δ tends to as δ vanishes.
	Linear *mat.Dense `json:"-"`
	// Distance and SameStartDistance hold each solution's distance from u, as the root
	// mean square over the state.
	Distance          []float64 `json:"distance"`
	SameStartDistance []float64 `json:"same_start_distance"`
	// Gap is how far the shadow's segments miss one another, against the state's size.
	Gap float64 `json:"gap"`
	// Slope is the shadow's average over its own time, less u's, over δ. Dilation is the
	// part of that which comes from the clock. SameStartSlope is the like of Slope.
	Slope          Values `json:"slope"`
	Dilation       Values `json:"dilation"`
	SameStartSlope Values `json:"same_start_slope"`
	// Running and SameStartRunning hold those slopes from the start up to each sample.
	Running          map[string][]float64 `json:"-"`
	SameStartRunning map[string][]float64 `json:"-"`
	Warnings         []string             `json:"warnings"`
}

// ShadowDelta returns a change of the parameter Wrt at which a shadow is usually found,
// and can be told from the trajectory by eye. It is zero for an invalid case.
func (c Case) ShadowDelta() float64 {
	s, err := c.prepare()
	if err != nil {
		return 0
	}
	return s.shadowDelta()
}

func (s setup) shadowDelta() float64 { return significant(s.design(s.wrt).Scale/20, 1) }

// Shadow finds the shadow at a change delta of the parameter Wrt. The session keeps
// the way there, so that another delta is found quickly.
func (s *Session) Shadow(ctx context.Context, delta float64) (_ *Shadow, err error) {
	defer guard(&err)
	c, tr := s.setup, s.tr
	limits, moved := c.model().Parameters[c.wrt], c.Parameters[c.wrt]+delta
	if !finite(delta) || moved == c.Parameters[c.wrt] || moved < limits.Min || moved > limits.Max {
		return nil, badInput("delta cannot be %g; use a change that is not zero and keeps %s within its limits, such as %g",
			delta, limits.Name, c.shadowDelta())
	}
	if err := c.checkMemory(2*mssCost(c).bytes+8*c.fieldBytes(), "T or L"); err != nil {
		return nil, err
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	out := &Shadow{Asked: delta, Warnings: s.commonWarnings()}
	found, err := s.shadowAt(progress.Span(ctx, 0, 0.9), delta)
	if err != nil {
		return nil, err
	}
	ctx = progress.Span(ctx, 1, 1)
	if out.Delta = tidy(found.Delta); out.Delta == 0 {
		return nil, errors.New("no shadow of this trajectory was found at any δ; shorten T, or try another seed")
	}
	if out.Delta != tidy(delta) {
		out.Warnings = append(out.Warnings, fmt.Sprintf("No shadow was found at δ = %g, so this is the one at δ = %.3g, "+
			"the largest that worked. Not every trajectory has a shadow that far; a shorter T or another seed may.",
			delta, out.Delta))
	}
	if s.steady != nil {
		out.Warnings = append(out.Warnings, "The flow is steady, so the run from the same start is the shadow too.")
	}
	same, err := s.fromSameStart(ctx, found.Delta)
	if err != nil {
		return nil, err
	}
	if out.Linear, err = s.linearShadow(ctx, delta); err != nil {
		return nil, err
	}
	out.SameStart, out.States, out.Gap = toDense(same.States), toDense(found.States), found.Gap
	out.Clock = found.Clock[:tr.U.Rows]
	out.Distance, out.SameStartDistance = s.distances(found), s.distances(same)
	out.Slope, out.Dilation, out.Running = s.slopes(found)
	out.SameStartSlope, _, out.SameStartRunning = s.slopes(same)
	return out, nil
}

func (s *Session) shadowAt(ctx context.Context, delta float64) (_ *timedomain.Shadow, err error) {
	if s.steady != nil {
		return s.fromSameStart(ctx, delta)
	}
	if c := s.setup; s.shadows == nil {
		if s.shadows, err = timedomain.NewShadows(s.tr, c.wrt, c.Segment, c.shadowDelta()/2); err != nil {
			return nil, err
		}
	}
	return s.shadows.At(ctx, delta)
}

// linearShadow returns v as a difference of two shadows, at zero and at a δ so small
// that the rest is about a ten-thousandth of it. It thus keeps time with the other shadows.
func (s *Session) linearShadow(ctx context.Context, side float64) (*mat.Dense, error) {
	delta := math.Copysign(1e-5*s.setup.shadowDelta(), side)
	near, err := s.shadowAt(ctx, delta)
	if err != nil {
		return nil, err
	}
	own, err := s.shadowAt(ctx, 0)
	if err != nil {
		return nil, err
	}
	kernel.Combine(near.States, 1/delta, near.States, -1/delta, own.States)
	return toDense(near.States), nil
}

// moved returns the parameters with Wrt changed by delta.
func (s setup) moved(delta float64) []float64 {
	p := slices.Clone(s.Parameters)
	p[s.wrt] += delta
	return p
}

func (s *Session) fromSameStart(ctx context.Context, delta float64) (*timedomain.Shadow, error) {
	run := *s.tr
	run.P, run.U = s.setup.moved(delta), kernel.New(run.U.Rows, run.U.Cols)
	if err := run.Fill(ctx, trajectory.NewStepper(run.System, run.P), slices.Clone(s.tr.U.Row(0)), 0); err != nil {
		return nil, fmt.Errorf("at δ = %g: %w", delta, err)
	}
	clock := floats.Span(make([]float64, run.U.Rows+1), 0, run.T())
	return &timedomain.Shadow{Delta: delta, States: run.U, Clock: clock}, nil
}

func (s *Session) distances(other *timedomain.Shadow) []float64 {
	u := s.tr.U
	distances := make([]float64, u.Rows)
	for j := range distances {
		distances[j] = floats.Distance(u.Row(j), other.States.Row(j), 2) / math.Sqrt(float64(u.Cols))
	}
	return distances
}

// slopes returns the change of each average per unit δ, the part of that which comes
// from weighting the samples by the other solution's clock, and the change so far at
// each sample.
func (s *Session) slopes(other *timedomain.Shadow) (whole, dilation Values, running map[string][]float64) {
	whole, dilation, running = Values{}, Values{}, map[string][]float64{}
	p := s.setup.moved(other.Delta)
	for objective, name := range s.setup.info.Objectives {
		own, _ := s.tr.Objective(objective)
		floats.CumSum(own, own)
		even, timed := 0.0, 0.0
		for j := range own {
			value := s.tr.System.Objective(other.States.Row(j), p, objective)
			even, timed = even+value, timed+value*(other.Clock[j+1]-other.Clock[j])
			average, count := timed/other.Clock[j+1], float64(j+1)
			whole[name], dilation[name] = (average-own[j]/count)/other.Delta, (average-even/count)/other.Delta
			running[name] = append(running[name], whole[name])
		}
	}
	return whole, dilation, running
}
