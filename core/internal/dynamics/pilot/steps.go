package pilot

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/dynamics/probe"
	"example.com/shadowlab/core/internal/dynamics/scheme"
	"example.com/shadowlab/core/internal/progress"
)

// This file tries the time steps and the seeds, on the problem's own grid.

// mostHalvings is how often a step is halved before it is given up.
const mostHalvings = 4

// findSteps bounds the Jacobian, looks for a step of the stiff scheme, and then tries the seeds.
func (s *Scales) findSteps(ctx context.Context, p Problem, seen exploration) {
	ctx = progress.Span(ctx, 1, 1)
	const margin = 1.08 // for other states, and for an iteration that ends from below
	radius := diagnosis.Round(margin*p.probe(scheme.Default, 0).Radius(seen.u, p.each(s.Sizes)), 3)
	stiff := p.Cells > 0 || s.Step*radius > 0.5 // otherwise accuracy has set the step
	if p.Cells == 0 {
		// The rates of a few variables swing widely, and only the adaptive step has seen them all.
		radius = 1.1 * scheme.DefaultReach / s.Step
	} else if s.Radius = radius; s.Step*radius > scheme.DefaultReach {
		s.Step = roundDown(scheme.DefaultReach / radius)
	}
	// At rest only stability counts. A field may be asked for on a finer grid, where the stiff scheme will pay.
	longest := min(roundDown(s.Segment/10), 0.2/s.Cutoff)
	if seen.period > 0 {
		longest = min(longest, seen.period/50)
	}
	for dt := roundDown(min(longest, scheme.StiffReach/radius)); stiff && s.StiffStep == 0 && ctx.Err() == nil; dt = roundDown(0.7 * dt) {
		if !scheme.Pays(dt, radius, s.Step) && dt < longest/30 || p.Cells == 0 && dt < 10*s.Step {
			break
		}
		// Advection limits the step too. At rest nothing else keeps a margin for that, so a longer one is tried.
		tried := dt
		if seen.period == 0 && p.Cells > 0 {
			tried = min(2*dt, scheme.StiffReach/radius)
		}
		if s.follows(ctx, p, p.probe(scheme.Stiff(tried*radius), tried), seen) {
			s.StiffStep = dt
		}
	}
	if s.StiffStep == 0 || !scheme.Pays(s.StiffStep, radius, s.Step) {
		s.keepInBasin(ctx, p)
	}
}

// follows says whether a stepper is stable from the start, and accurate on the motion that was seen.
func (s *Scales) follows(ctx context.Context, p Problem, stiff probe.Probe, seen exploration) bool {
	most := 40 * p.affordable() / float64(len(stiff.Stages)) // a compiled step is that much cheaper than an adaptive one
	u := p.start(0, s.Spreads, s.Positive)
	if stiff.Advance(ctx, u, 0, stiff.Dt, int(min(s.Spinup/stiff.Dt, most))) != nil {
		return false
	}
	if seen.period == 0 && !seen.unfinished { // it must have come to rest, and not to a swing of its own making
		before := slices.Clone(u)
		stiff.Steps(u, stiff.Dt, 1)
		floats.Sub(before, u)
		floats.Div(before, p.each(s.Sizes))
		return floats.Norm(before, math.Inf(1)) < 0.01*stiff.Dt/s.Spinup
	}
	return stepError(stiff, u, 0.2/s.Cutoff) < diagnosis.StepLimit(stiff.Order)/2
}

// stepError returns the error of a stepper over some samples from u, which are an interval apart.
func stepError(p probe.Probe, u []float64, interval float64) float64 {
	samples, steps := kernel.New(64, len(u)), int(scheme.Count(interval, p.Dt))
	for j := range samples.Rows {
		copy(samples.Row(j), u)
		p.Steps(u, p.Dt, steps)
	}
	return p.StepError(samples, steps)
}

// keepInBasin shrinks the spreads or the step until some seeds survive a long run. One that
// blows up in its spin-up may have left the basin, and a later one has met too long a step. If
// nothing helps, the case's own run will say why.
func (s *Scales) keepInBasin(ctx context.Context, p Problem) {
	seeds := math.Round(p.between(8, 1))
	stepper := p.probe(scheme.Default, 0)
	for shrunk, halved, seed := 0, 0, 0; halved <= mostHalvings && seed < int(seeds); seed++ {
		steps := min(s.Spinup/s.Step+p.between(1e5, 1), p.affordable()/seeds)
		var event *scheme.BlowUp
		if !errors.As(stepper.Advance(ctx, p.start(uint64(seed), s.Spreads, s.Positive), 0, s.Step, int(steps)), &event) {
			continue
		}
		if seed = -1; event.Time > s.Spinup || shrunk == 3 {
			s.Step, halved = s.Step/2, halved+1
			continue
		}
		for field := range s.Spreads {
			s.Spreads[field] = diagnosis.Round(s.Spreads[field]/10, 6)
		}
		shrunk++
	}
}
