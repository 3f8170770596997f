package timedomain

import (
	"context"
	"math"
	"slices"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/internal/progress"
)

// Shadows finds solutions of the nonlinear equation, at other values s + δ of a
// parameter, that stay near a trajectory.
//
// It cuts the trajectory into segments, and closes the gaps that the change of the
// parameter opens between them by Newton's method, each step the smallest one. That
// is the linear problem of MSS. Newton's method reaches only so far, so δ is raised
// a rung at a time. The rungs are kept, and do not depend on what was asked before.
type Shadows struct {
	*shooter
	parameter int
	// rung is the change of δ from one rung to the next, where nothing goes wrong.
	rung float64
	// ladders holds the rungs for positive δ, and for negative.
	ladders [2]ladder
}

// ladder holds solutions at growing |δ|, from δ = 0 on.
type ladder struct {
	rungs []rung
	// halvings counts how often the distance to the next rung has been halved.
	halvings int
}

type rung struct {
	delta float64
	x     []float64
	// chord is the linearisation that x was found with.
	chord *chord
}

// mostHalvings is how often the distance between rungs may be halved before the
// ladder ends.
const mostHalvings = 4

// NewShadows returns the shadows of a trajectory. step is a change of the parameter
// that is small for the system.
func NewShadows(tr *trajectory.Trajectory, parameter int, segment, step float64) *Shadows {
	return &Shadows{shooter: newShooter(tr, segment), parameter: parameter, rung: step}
}

// Shadow is a solution at s + Delta.
type Shadow struct {
	Delta float64
	// States holds the solution beside each sample of the trajectory, and Clock its own
	// time there. Clock has one more element, for the end of the last interval.
	States kernel.Matrix
	Clock  []float64
	// Gap is what is left of the gaps between its segments, against the states' size.
	Gap float64
}

// At returns the shadow at delta or, if none is found, the one nearest to it that is.
func (s *Shadows) At(ctx context.Context, delta float64) (*Shadow, error) {
	l := &s.ladders[0]
	if delta < 0 {
		l = &s.ladders[1]
	}
	if l.rungs == nil {
		first := rung{x: s.unperturbed()}
		var err error
		// Samples from a file, or stepped with another dt, have small gaps of their own.
		if first.chord, err = s.close(progress.Span(ctx, 0, 0), first.x, s.base.P, nil); err != nil {
			return nil, err
		}
		l.rungs = []rung{first}
	}
	for l.halvings <= mostHalvings {
		top := l.rungs[len(l.rungs)-1].delta
		next := top + math.Copysign(math.Ldexp(s.rung, -l.halvings), delta)
		if math.Abs(next) > math.Abs(delta)*(1+1e-9) {
			break
		}
		found, err := s.climb(progress.Span(ctx, top/delta, top/delta), l.rungs, next, false)
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case err != nil:
			l.halvings++
		default:
			l.rungs = append(l.rungs, found)
		}
	}
	below := len(l.rungs)
	for math.Abs(l.rungs[below-1].delta) > math.Abs(delta)*(1+1e-9) {
		below--
	}
	reached := l.rungs[below-1]
	if below < len(l.rungs) || l.halvings <= mostHalvings {
		reached = s.approach(progress.Span(ctx, 1, 1), slices.Clone(l.rungs[:below]), delta)
	}
	return s.shadow(ctx, reached)
}

// approach goes from the last rung to delta, by shorter steps if one fails, and returns
// the last solution that it found.
func (s *Shadows) approach(ctx context.Context, way []rung, delta float64) rung {
	for next, halvings := delta, 0; halvings <= mostHalvings && ctx.Err() == nil; {
		top := way[len(way)-1].delta
		found, err := s.climb(ctx, way, next, halvings == 0)
		switch {
		case err != nil:
			next, halvings = (top+next)/2, halvings+1
		case next == delta:
			return found
		default:
			way = append(way, found)
			if next += next - top; math.Abs(next) > math.Abs(delta)*(1-1e-9) {
				next = delta
			}
		}
	}
	return way[len(way)-1]
}

// climb returns the solution at delta, from the rungs below it. For a short way the
// last one's linearisation serves.
func (s *Shadows) climb(ctx context.Context, below []rung, delta float64, short bool) (rung, error) {
	last := below[len(below)-1]
	next := rung{delta: delta, x: slices.Clone(last.x)}
	if len(below) > 1 { // the first guess lies on the line through the last two
		before := below[len(below)-2]
		reach := (delta - last.delta) / (last.delta - before.delta)
		combine(next.x, 1+reach, last.x, -reach, before.x)
	}
	if short || len(below) == 1 {
		next.chord = last.chord
	}
	var err error
	next.chord, err = s.close(ctx, next.x, s.moved(delta), next.chord)
	return next, err
}

// moved returns the parameters with s + delta.
func (s *Shadows) moved(delta float64) []float64 {
	p := slices.Clone(s.base.P)
	p[s.parameter] += delta
	return p
}

func (s *Shadows) shadow(ctx context.Context, r rung) (_ *Shadow, err error) {
	defer catch(&err)
	o, pace := s.newShot(s.moved(r.delta)), &pacer{ctx: ctx, fraction: 1}
	s.shoot(pace, o, r.x)
	found := &Shadow{Delta: r.delta, States: o.U, Clock: []float64{0}, Gap: o.miss}
	_, stretches := s.parts(r.x)
	for i, stretch := range stretches {
		for j := s.bounds[i]; j < s.bounds[i+1]; j++ {
			found.Clock = append(found.Clock, found.Clock[j]+o.Interval*(1+stretch/s.pace))
		}
	}
	pace.tick()
	return found, nil
}
