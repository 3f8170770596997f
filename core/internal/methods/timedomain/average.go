package timedomain

import (
	"cmp"
	"context"
	"math"
	"slices"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/internal/progress"
	"example.com/shadowlab/core/system"
)

// LongRun holds the settings of BatchMeans.
type LongRun struct {
	// Length is that of the average, and Spinup the time discarded before it.
	Length, Spinup float64
	// Step is the time step.
	Step float64
	// Every is the longest interval between values of J. Zero is the system's Times.Sample.
	Every float64
	// Batches is the number of equal parts that have a mean of their own.
	Batches int
}

// BatchMeans returns the means of each objective over the batches of one run from
// start. It takes J at intervals of at least one step,
// and rounds each batch up to whole intervals.
func BatchMeans(ctx context.Context, sys system.System, p, start []float64, d LongRun) ([][]float64, error) {
	if err := checkRun(d.Length, d.Spinup, d.Step); err != nil {
		return nil, err
	}
	batch := d.Length / float64(d.Batches)
	info, u, stepper := sys.Info(), slices.Clone(start), trajectory.NewStepper(sys, p)
	spinup, share := trajectory.Steps(d.Spinup, d.Step), d.Spinup/(d.Spinup+d.Length)
	if err := stepper.Advance(progress.Span(ctx, 0, share), u, -spinup*d.Step, d.Step, int(spinup)); err != nil {
		return nil, err
	}
	stride := int(max(1, math.Floor(min(cmp.Or(d.Every, info.Times.Sample), batch)/d.Step+1e-9)))
	interval := float64(stride) * d.Step
	samples := int(max(1, trajectory.Steps(batch, interval)))
	atOnce := 1 + 20000/len(u) // steps between reports
	means, pace := make([][]float64, len(info.Objectives)), pacer{ctx: ctx}
	for i := range means {
		means[i] = make([]float64, d.Batches)
	}
	for j := range d.Batches * samples {
		pace.fraction = span{share, 1}.at(j, d.Batches*samples)
		for left := stride; left > 0; left -= atOnce {
			stepper.Steps(u, d.Step, min(left, atOnce))
			if err := pace.spend(min(left, atOnce) * (40*len(u) + 200)); err != nil {
				return nil, err
			}
		}
		t := float64(j+1) * interval
		if !(kernel.Norm(u) < maxNorm) {
			return nil, &trajectory.BlowUp{Time: t, Step: d.Step}
		}
		for i := range means {
			value := sys.Objective(u, p, i)
			if !finite(value) {
				return nil, notFinite("objective "+info.Objectives[i], t)
			}
			means[i][j/samples] += value / float64(samples)
		}
	}
	return means, pace.tick()
}
