package methods

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"example.com/shadowlab/core/internal/algebra/spectral"
	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/internal/methods/timedomain"
)

// Shadowing assumes that a flow forgets its start. An epidemic that burns out does not: where
// it ends depends on the parameters on the way there. This file finds such flows.

// remembersStart says whether a slope that is wanted changes if the changed flow begins at
// the start, and not where the trajectory is.
func (s *Session) remembersStart(ctx context.Context) bool {
	if s.File != nil {
		return false
	}
	return s.Facts.KeepsVolumes() || slices.ContainsFunc(s.Wanted(), func(parameter int) bool {
		d := s.Design(parameter)
		step := d.Scale / 100
		if d.Centre+2*step > d.Max {
			step = -step
		}
		changed := func(steps float64) trajectory.Flow { return s.At(parameter, d.Centre+steps*step) }
		return s.movesInvariant(changed(1)) || s.endsElsewhere(ctx, changed)
	})
}

// startAt returns the seed's first state for other parameters, or that of a later seed.
func (s *Session) startAt(flow trajectory.Flow, later int) []float64 {
	return flow.Initial(s.Plan.Spread, uint64(s.Seed+later))
}

// movesInvariant says whether the parameters change a conserved sum, through the start.
func (s *Session) movesInvariant(changed trajectory.Flow) bool {
	if s.Trajectory.Invariants() == nil {
		return false
	}
	shift := s.startAt(changed, 0)
	floats.Sub(shift, s.startAt(s.Flow, 0))
	return slices.ContainsFunc(s.Trajectory.Invariants(), func(invariant []float64) bool {
		return math.Abs(floats.Dot(invariant, shift)) > 1e-6*floats.Norm(shift, 2)
	})
}

// endsElsewhere takes a finite difference both ways. That is exact enough only without chaos.
func (s *Session) endsElsewhere(ctx context.Context, changed func(steps float64) trajectory.Flow) bool {
	const batches, affordable = 256, 3e7 // steps of one component
	run := timedomain.LongRun{
		Length: cmp.Or(20*s.Facts.Period, s.T), Spinup: s.probeSpinup(), Batches: batches,
	}
	step := min(s.Trajectory.Step(), changed(2).MaxStep)
	work := (run.Length + run.Spinup) / step * float64(s.Trajectory.U.Cols)
	if s.Facts.Ends() == diagnosis.Chaos || s.Facts.Until > 0 || work > affordable {
		return false
	}
	// averages gives NaN for a run that fails, and no comparison then holds.
	averages := func(steps float64, fromStart bool) []float64 {
		p, start, out := changed(steps), s.Trajectory.U.Row(0), slices.Repeat([]float64{math.NaN()}, len(s.swings))
		if p.MaxStep = step; fromStart {
			start = s.startAt(p, 0)
		}
		if means, err := timedomain.BatchMeans(ctx, p, start, run); err == nil {
			for objective, values := range means {
				out[objective] = tapered(values)
			}
		}
		return out
	}
	base, once, twice := averages(0, true), averages(1, true), averages(2, true)
	settled, moved := averages(0, false), averages(1, false)
	const parts = 16
	nearer := sync.OnceValues(func() (fromStart, fromThere []float64) {
		return averages(1.0/parts, true), averages(1.0/parts, false)
	})
	for i, swing := range s.swings {
		noise := 1e-2 * swing
		if s.Facts.Ends() == diagnosis.Cycle {
			noise /= 10
		}
		noise += 1e-7 * (math.Abs(base[i]) + s.Info.DefaultSpread())
		fromStart, fromThere := once[i]-base[i], moved[i]-settled[i]
		gap := math.Abs(fromStart - fromThere)
		// A jump to another attractor is no part of a slope.
		isSmooth := math.Abs(twice[i]-once[i]-fromStart) < gap/4
		if !isSmooth || gap <= noise+0.1*max(math.Abs(fromStart), math.Abs(fromThere)) {
			continue
		}
		// Nor is the noise of a step into chaos, which does not shrink with the step.
		begun, nudged := nearer()
		small := begun[i] - base[i] - (nudged[i] - settled[i])
		if math.Abs(parts*small-(fromStart-fromThere)) < gap/2 {
			return true
		}
	}
	return false
}

// tapered returns a mean in which a broken period hardly counts.
func tapered(values []float64) float64 {
	sum, weights := 0.0, 0.0
	for i, v := range values {
		weight := spectral.Taper(i, len(values))
		sum, weights = sum+weight*v, weights+weight
	}
	return sum / weights
}
