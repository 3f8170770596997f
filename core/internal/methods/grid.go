package methods

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/dynamics/scheme"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/internal/methods/timedomain"
)

// This file checks a grid by halving it.

// finer returns the setup with dx halved so many times, or doubled if that is negative.
func (s Setup) finer(halvings int) (Setup, error) {
	if halvings == 0 {
		return s, nil
	}
	return s.With(diagnosis.Set("dx", math.Ldexp(s.Layout.Spacing, -halvings)))
}

// GridShifts returns what halving dx does to each average. The runs lengthen until that is clear of
// a share, or would take more than so many seconds. There are no shifts if coarser grids show that none
// can be large, and nil if the runs fail.
func (s Setup) GridShifts(ctx context.Context, share, seconds float64) (shifts []diagnosis.Shift) {
	fine, err := s.finer(1)
	if err != nil {
		return nil
	}
	plan := timedomain.LongRun{Length: s.Info.Times.Average / 30, Spinup: s.probeSpinup(), Every: s.probeInterval(), Batches: 16}
	// These runs need not keep a seed's bits, so any stepper may be tried, the faster first.
	tries := fine.Alternatives()
	cost := func() float64 { fine.Flow = tries[0]; return fine.seconds(plan) }
	if coarse, err := s.finer(-1); err == nil && cost() > seconds {
		// The differences are of second order, so on a grid twice as coarse a shift is four times as large.
		if shifts = coarse.GridShifts(ctx, 4*share, seconds); shifts != nil && diagnosis.Worst(shifts, 4*share) == nil {
			return []diagnosis.Shift{}
		}
	}
	// The fine run goes on from the coarse one, and so stays with the same attractor.
	start := s.Initial(s.Plan.Spread, 0)
	if s.Stepper().Advance(ctx, start, 0, s.MaxStep, int(scheme.Count(plan.Spinup, s.MaxStep))) != nil {
		return nil
	}
	for shifts = nil; len(tries) > 0 && (shifts == nil || cost() < seconds); {
		before, err := survivingMeans(ctx, s.Flow, start, plan)
		if err != nil {
			break
		}
		after, err := survivingMeans(ctx, tries[0], trajectory.Resample(start, s.Layout, fine.Layout), plan)
		if err != nil {
			tries = tries[1:]
			continue
		}
		shifts, plan.Length = s.shifts(start, before, after), 4*plan.Length
		undecided := slices.ContainsFunc(shifts, func(s diagnosis.Shift) bool { return !s.Stayed(share) })
		if !undecided || diagnosis.Worst(shifts, share) != nil {
			break
		}
	}
	return shifts
}

// shifts compares the batch means of two runs. u is a state of the first.
func (s Setup) shifts(u []float64, before, after [][]float64) (shifts []diagnosis.Shift) {
	for i, terms := range s.terms(u) {
		a, aVariance := stat.MeanVariance(before[i], nil)
		b, bVariance := stat.MeanVariance(after[i], nil)
		shifts = append(shifts, diagnosis.Shift{
			Name: s.Info.Objectives[i], Before: a, After: b, Noise: math.Sqrt((aVariance + bVariance) / float64(len(before[i]))),
			Size: terms / 10, // for an average that cancels
		})
	}
	return shifts
}
