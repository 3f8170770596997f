package methods

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/dynamics/scheme"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/internal/progress"
)

// explain finds out why a trajectory blew up, by trying each remedy in turn.
func (s Setup) explain(ctx context.Context, event *scheme.BlowUp) error {
	for _, factor := range []float64{10, 100, 1e4} {
		// A lucky seed must not pass for a remedy.
		if less := diagnosis.Round(s.spread()/factor, 1); s.survives(ctx, 5, diagnosis.Set("spread", less)) {
			return fmt.Errorf("%s, because the seed's noise of ±%g took the start out of the attractor's basin; "+
				"spread = %g works", event.Event(), s.spread(), less)
		}
	}
	for _, factor := range []float64{2, 10, 100, 2000} {
		if shorter := diagnosis.Round(event.Step/factor, 1); s.survives(ctx, 2, diagnosis.Set("dt", shorter)) {
			return fmt.Errorf("%s, because that step is too long; a smaller dt, such as %g, works", event.Event(), shorter)
		}
	}
	for dx := s.Layout.Spacing / 2; s.Regrids && dx >= s.Layout.Spacing/8; dx /= 2 {
		if s.survives(ctx, 1, diagnosis.Remedy{"dx": diagnosis.Format(dx), "dt": "auto"}) {
			return fmt.Errorf("%s, because dx = %g is too coarse for these parameters; dx = %g works",
				event.Event(), s.Layout.Spacing, dx)
		}
	}
	return cmp.Or(ctx.Err(), fmt.Errorf("%s, and no smaller dt, dx or spread prevents it: the solution escapes, "+
		"so it has no long-time average; check the signs, the parameters and the start", event.Event()))
}

// survives says whether some seeds of a changed case stay finite. Where the whole run
// would take more than about a second, it tries as much of it as fits.
func (s Setup) survives(ctx context.Context, seeds int, change diagnosis.Remedy) bool {
	trial, err := s.With(change)
	if err != nil {
		return false
	}
	plan, affordable := trial.Plan, 1/trial.secondsPerStep()
	if affordable*plan.SpinupStep < (s.Spinup+s.T)/200 {
		return false // so little would prove nothing
	}
	steps, stepper := plan.SpinupSteps+plan.Samples*plan.Substeps, trial.Stepper()
	for seed := range min(seeds, int(math.Ceil(affordable/steps))) {
		u := trial.Initial(plan.Spread, uint64(s.Seed+seed))
		if stepper.Advance(ctx, u, 0, plan.SpinupStep, int(min(steps, affordable))) != nil {
			return false
		}
	}
	return true
}

// generate returns the seed's trajectory.
func (s Setup) generate(ctx context.Context) (*trajectory.Trajectory, error) {
	f := make([]float64, s.Info.Size)
	if s.System.RHS(f, s.Initial(s.Plan.Spread, uint64(s.Seed)), s.P); !finite(f...) {
		return nil, fmt.Errorf("the right-hand side of %s is NaN or infinite at the initial state; "+
			"check its formula, its parameters, its start and spread", s.Name)
	}
	tr, err := trajectory.Generate(ctx, s.Flow, s.Plan, uint64(s.Seed))
	if event := (*scheme.BlowUp)(nil); errors.As(err, &event) {
		return nil, s.explain(progress.Span(ctx, 1, 1), event)
	}
	return tr, err
}
