package methods

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/methods/timedomain"
	"example.com/shadowlab/core/internal/progress"
)

// Shadow is the work of study.Shadow: the Found shadow, and the run from the Same start.
type Shadow struct {
	Found, Same *timedomain.Shadow
	Linear      *mat.Dense
}

// ShadowDelta returns a change of the parameter at which a shadow is usually found.
func (s Setup) ShadowDelta() float64 { return diagnosis.Round(s.Scale(s.Wrt)/20, 1) }

// Shadow finds the shadow at a change delta of the parameter or, failing that, at the largest that works.
func (s *Session) Shadow(ctx context.Context, delta float64) (out Shadow, err error) {
	limits, moved := s.Parameters[s.Wrt], s.P[s.Wrt]+delta
	if !finite(delta) || moved == s.P[s.Wrt] || moved < limits.Min || moved > limits.Max {
		return out, Refuse("delta cannot be %g; use a change that is not zero and keeps %s within its limits, such as %g",
			delta, limits.Name, s.ShadowDelta())
	}
	if err := s.checkMemory(2*mssCost(s.Setup).Bytes+8*s.fieldBytes(), "T or L"); err != nil {
		return out, err
	}
	if out.Found, err = s.shadowAt(progress.Span(ctx, 0, 0.9), delta); err != nil {
		return out, err
	}
	if out.Found.Delta == 0 {
		return out, errors.New("no shadow of this trajectory was found at any δ; shorten T, or try another seed")
	}
	ctx = progress.Span(ctx, 1, 1)
	if out.Same, err = s.FromStart(ctx, s.Trajectory.U.Row(0), out.Found.Delta); err == nil {
		out.Linear, err = s.linearShadow(ctx, delta)
	}
	return out, err
}

func (s *Session) shadowAt(ctx context.Context, delta float64) (*timedomain.Shadow, error) {
	if s.steady != nil {
		return s.FromStart(ctx, s.Trajectory.U.Row(0), delta)
	}
	if s.shadows == nil {
		s.shadows = timedomain.NewShadows(s.Trajectory, s.Wrt, s.Segment, s.ShadowDelta()/2)
	}
	return s.shadows.At(ctx, delta)
}

// linearShadow returns v as a difference of two shadows, at zero and at a δ so small
// that the rest is about a ten-thousandth of it. It thus keeps time with the other shadows.
func (s *Session) linearShadow(ctx context.Context, side float64) (*mat.Dense, error) {
	delta := math.Copysign(1e-5*s.ShadowDelta(), side)
	near, err := s.shadowAt(ctx, delta)
	if err != nil {
		return nil, err
	}
	own, err := s.shadowAt(ctx, 0)
	if err != nil {
		return nil, err
	}
	kernel.Combine(near.States, 1/delta, near.States, -1/delta, own.States)
	return near.States.Dense(), nil
}

// FromStart returns the run from a start, beside the trajectory, with the parameter changed by delta.
func (s *Session) FromStart(ctx context.Context, start []float64, delta float64) (*timedomain.Shadow, error) {
	run := s.Trajectory.Piece(s.At(s.Wrt, s.P[s.Wrt]+delta), s.Trajectory.U.Rows)
	if err := run.Fill(ctx, run.Stepper(), slices.Clone(start), 0); err != nil {
		return nil, fmt.Errorf("at δ = %g: %w", delta, err)
	}
	clock := floats.Span(make([]float64, run.U.Rows+1), 0, run.T())
	return &timedomain.Shadow{Delta: delta, States: run.U, Clock: clock}, nil
}

// Distances returns how far another solution is from each sample, as the root mean square over the state.
func (s *Session) Distances(other *timedomain.Shadow) []float64 {
	u := s.Trajectory.U
	distances := make([]float64, u.Rows)
	for j := range distances {
		distances[j] = floats.Distance(u.Row(j), other.States.Row(j), 2) / math.Sqrt(float64(u.Cols))
	}
	return distances
}

// Slopes returns the change of each average per unit δ, the part of that which comes
// from weighting the samples by the other solution's clock, and the change so far at
// each sample.
func (s *Session) Slopes(other *timedomain.Shadow) (whole, dilation map[string]float64, running map[string][]float64) {
	whole, dilation, running = map[string]float64{}, map[string]float64{}, map[string][]float64{}
	p := s.At(s.Wrt, s.P[s.Wrt]+other.Delta).P
	for objective, name := range s.Info.Objectives {
		own, _ := s.Trajectory.Objective(objective)
		floats.CumSum(own, own)
		even, timed := 0.0, 0.0
		for j := range own {
			value := s.Trajectory.System.Objective(other.States.Row(j), p, objective)
			even, timed = even+value, timed+value*(other.Clock[j+1]-other.Clock[j])
			average, count := timed/other.Clock[j+1], float64(j+1)
			whole[name], dilation[name] = (average-own[j]/count)/other.Delta, (average-even/count)/other.Delta
			running[name] = append(running[name], whole[name])
		}
	}
	return whole, dilation, running
}
