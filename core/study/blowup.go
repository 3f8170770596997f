package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/internal/progress"
)

// explain finds out why a trajectory blew up, by trying each remedy in turn.
func (s setup) explain(ctx context.Context, event *trajectory.BlowUp) error {
	spread := cmp.Or(s.Spread, s.info.DefaultSpread())
	for _, less := range []float64{spread / 10, spread / 100, spread / 1e4} {
		less = significant(less, 1)
		// A lucky seed must not pass for a remedy.
		if s.survives(ctx, 5, func(c *Case) { c.Spread = less }) {
			return fmt.Errorf("%s, because the seed's noise of ±%g took the start out of the attractor's basin; "+
				"spread = %g works", event.Event(), spread, less)
		}
	}
	for _, shorter := range []float64{event.Step / 2, event.Step / 10, event.Step / 100, event.Step / 2000} {
		shorter = significant(shorter, 1)
		if s.survives(ctx, 2, func(c *Case) { c.Dt = shorter }) {
			return fmt.Errorf("%s, because that step is too long; a smaller dt, such as %g, works", event.Event(), shorter)
		}
	}
	for dx := s.Dx / 2; s.model().resizable && dx >= s.Dx/8; dx /= 2 {
		if s.survives(ctx, 1, func(c *Case) { c.Dx, c.Dt = dx, 0 }) {
			return fmt.Errorf("%s, because dx = %g is too coarse for these parameters; dx = %g works",
				event.Event(), s.Dx, dx)
		}
	}
	return cmp.Or(ctx.Err(), fmt.Errorf("%s, and no smaller dt, dx or spread prevents it: the solution escapes, "+
		"so it has no long-time average; check the signs, the parameters and the start", event.Event()))
}

// survives says whether some seeds of a changed case stay finite. Where the whole run
// would take more than about a second, it tries as much of it as fits.
func (s setup) survives(ctx context.Context, seeds int, change func(*Case)) bool {
	c := s.Case
	c.Methods = nil
	change(&c)
	trial, err := c.prepare()
	if err != nil {
		return false
	}
	steps := trial.plan.SpinupSteps + trial.plan.Samples*trial.plan.Substeps
	affordable := 1 / trial.secondsPerStep()
	if affordable*trial.plan.SpinupStep < (s.Spinup+s.T)/200 {
		return false // so little would prove nothing
	}
	stepper := trajectory.NewStepper(trial.sys, c.Parameters)
	for seed := range min(seeds, int(math.Ceil(affordable/steps))) {
		u := trajectory.Initial(trial.sys, c.Parameters, c.Spread, uint64(c.Seed+seed))
		if stepper.Advance(ctx, u, 0, trial.plan.SpinupStep, int(min(steps, affordable))) != nil {
			return false
		}
	}
	return true
}

// generate returns the seed's trajectory.
func (s setup) generate(ctx context.Context) (*trajectory.Trajectory, error) {
	f := make([]float64, s.info.Size)
	if s.sys.RHS(f, trajectory.Initial(s.sys, s.Parameters, s.Spread, uint64(s.Seed)), s.Parameters); !finite(f...) {
		return nil, fmt.Errorf("the right-hand side of %s is NaN or infinite at the initial state; "+
			"check its formula, its parameters, its start and spread", s.System)
	}
	tr, err := trajectory.Generate(ctx, s.sys, s.Parameters, s.plan, uint64(s.Seed))
	if event := (*trajectory.BlowUp)(nil); errors.As(err, &event) {
		return nil, s.explain(progress.Span(ctx, 1, 1), event)
	}
	return tr, err
}
