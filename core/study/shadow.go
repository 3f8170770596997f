package study

import (
	"context"

	"gonum.org/v1/gonum/mat"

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
	Findings         Findings             `json:"findings"`
}

// ShadowDelta returns a change of the parameter Wrt at which a shadow is usually found,
// and can be told from the trajectory by eye. It is zero for a case that is invalid, or still
// [Case.NeedsScales].
func (c Case) ShadowDelta() float64 {
	s, ok := c.ready()
	if !ok {
		return 0
	}
	return s.ShadowDelta()
}

// Shadow finds the shadow at a change delta of the parameter Wrt. The session keeps
// the way there, so that another delta is found quickly.
func (s *Session) Shadow(ctx context.Context, delta float64) (_ *Shadow, err error) {
	defer progress.Guard(&err)
	s.mutex.Lock()
	defer s.mutex.Unlock()
	runs, err := s.work.Shadow(ctx, delta)
	if err != nil {
		return nil, err
	}
	found, same := runs.Found, runs.Same
	out := &Shadow{
		Asked: delta, Delta: tidy(found.Delta), Gap: found.Gap, Clock: found.Clock[:found.States.Rows],
		SameStart: same.States.Dense(), States: found.States.Dense(), Linear: runs.Linear,
		Distance: s.work.Distances(found), SameStartDistance: s.work.Distances(same),
	}
	out.Slope, out.Dilation, out.Running = s.work.Slopes(found)
	out.SameStartSlope, _, out.SameStartRunning = s.work.Slopes(same)
	out.Findings, out.Warnings = report(s.work.Facts.OfShadow(tidy(delta), out.Delta))
	return out, nil
}
