// Package trajectory integrates a system from a seed and samples the result.
package trajectory

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/dynamics/scheme"
	"example.com/shadowlab/core/internal/progress"
	"example.com/shadowlab/core/system"
)

// Trajectory is a solution sampled at t = j·Interval for j = 0 … N−1.
type Trajectory struct {
	Flow
	// U holds one sample a row.
	U        kernel.Matrix
	Interval float64
	// Substeps is the number of time steps from one sample to the next.
	Substeps int
}

// T returns the length N·Interval.
func (tr *Trajectory) T() float64 { return float64(tr.U.Rows) * tr.Interval }

// Step returns the time step.
func (tr *Trajectory) Step() float64 { return tr.Interval / float64(tr.Substeps) }

// Objective returns J at every sample, and its mean.
func (tr *Trajectory) Objective(objective int) (values []float64, mean float64) {
	values = make([]float64, tr.U.Rows)
	for j := range values {
		values[j] = tr.System.Objective(tr.U.Row(j), tr.P, objective)
		mean += values[j]
	}
	return values, mean / float64(len(values))
}

// Forcing returns ∂f/∂s at every sample, for s = P[parameter].
func (tr *Trajectory) Forcing(parameter int) kernel.Matrix {
	forcing := kernel.New(tr.U.Rows, tr.U.Cols)
	for j := range forcing.Rows {
		tr.System.Forcing(forcing.Row(j), tr.U.Row(j), tr.P, parameter)
	}
	return forcing
}

// Jacobian sets dst to ∂f/∂u, for a method that inverts it. A sum that the system keeps
// would make that singular, so there a leak of a millionth of the flow's rates is taken
// off the diagonal. It holds that sum of v at zero, and moves the rest by about a millionth.
func (tr *Trajectory) Jacobian(dst *system.Band, u []float64) {
	if tr.System.Jacobian(dst, u, tr.P); tr.Invariants() != nil {
		floats.AddConst(-1e-6/tr.Info.Times.Segment, dst.Diagonal(0))
	}
}

// Plan is the time grid of a trajectory.
type Plan struct {
	// Samples and Substeps are float64 so that an absurd plan can be costed and
	// refused without overflow. They hold whole numbers.
	Samples, Substeps float64
	Interval          float64
	// The spin-up has a step of its own, so it does not depend on T or q.
	SpinupSteps, SpinupStep float64
	// Spread is that of the seeds' starts. Zero takes the system's own.
	Spread float64
}

// NewPlan samples a length T at intervals of at most sample, with time steps of
// at most maxStep. It takes more than 4q samples, so that the harmonics up to
// 2q are not aliased, and where it can it does so without changing the step.
func NewPlan(T, sample, maxStep, spinup float64, q int) Plan {
	samples := max(1, scheme.Count(T, sample))
	substeps := max(1, scheme.Count(T/samples, maxStep))
	refine := math.Floor(4*float64(q)/samples) + 1
	for refine < substeps && refine < 1000 && math.Mod(substeps, refine) != 0 {
		refine++
	}
	samples *= refine
	spinupStep := sample / max(1, scheme.Count(sample, maxStep))
	return Plan{
		Samples: samples, Substeps: math.Ceil(substeps / refine), Interval: T / samples,
		SpinupSteps: scheme.Count(spinup, spinupStep), SpinupStep: spinupStep,
	}
}

// Generate integrates from the seed's initial state.
func Generate(ctx context.Context, flow Flow, plan Plan, seed uint64) (*Trajectory, error) {
	tr := &Trajectory{
		Flow: flow, U: kernel.New(int(plan.Samples), flow.Info.Size), Interval: plan.Interval, Substeps: int(plan.Substeps),
	}
	u, stepper := flow.Initial(plan.Spread, seed), flow.Stepper()
	share := plan.SpinupSteps / (plan.SpinupSteps + plan.Samples*plan.Substeps)
	start := -plan.SpinupSteps * plan.SpinupStep
	if err := stepper.Advance(progress.Span(ctx, 0, share), u, start, plan.SpinupStep, int(plan.SpinupSteps)); err != nil {
		return nil, err
	}
	return tr, tr.Fill(progress.Span(ctx, share, 1), stepper, u, 0)
}

// Fill records the samples from the state u at the time start, and leaves u one
// interval past the last.
func (tr *Trajectory) Fill(ctx context.Context, stepper *scheme.Stepper, u []float64, start float64) error {
	for j := range tr.U.Rows {
		copy(tr.U.Row(j), u)
		part := progress.Part(ctx, j, tr.U.Rows)
		if err := stepper.Advance(part, u, start+float64(j)*tr.Interval, tr.Step(), tr.Substeps); err != nil {
			return err
		}
		if j%32 == 0 {
			if err := progress.Tick(part, 1); err != nil {
				return err
			}
		}
	}
	return nil
}

// Refined returns the trajectory with so many samples in place of each, found by
// stepping the equation. If a step misses the next sample, as it does on data from
// elsewhere, the miss is shared out over the interval.
func (tr *Trajectory) Refined(ctx context.Context, factor int) (*Trajectory, error) {
	fine := *tr
	fine.U = kernel.New(factor*tr.U.Rows, tr.U.Cols)
	fine.Interval, fine.Substeps = tr.Interval/float64(factor), (tr.Substeps+factor-1)/factor
	u, stepper, piece := make([]float64, tr.U.Cols), tr.Stepper(), fine
	for j := range tr.U.Rows {
		copy(u, tr.U.Row(j))
		piece.U = fine.U.RowRange(j*factor, (j+1)*factor)
		if err := piece.Fill(progress.Part(ctx, j, tr.U.Rows), stepper, u, float64(j)*tr.Interval); err != nil {
			return nil, err
		}
		if j+1 == tr.U.Rows {
			break
		}
		kernel.AddScaled(u, -1, tr.U.Row(j+1))
		for k := 1; k < factor; k++ {
			kernel.AddScaled(piece.U.Row(k), -float64(k)/float64(factor), u)
		}
	}
	return &fine, nil
}

// Piece returns a trajectory with the same times, for other samples to fill.
func (tr *Trajectory) Piece(flow Flow, rows int) *Trajectory {
	flow.Scheme = tr.Scheme // which suits the trajectory's step
	return &Trajectory{Flow: flow, U: kernel.New(rows, tr.U.Cols), Interval: tr.Interval, Substeps: tr.Substeps}
}
