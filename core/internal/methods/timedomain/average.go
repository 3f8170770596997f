package timedomain

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/dynamics/scheme"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/internal/progress"
)

// LongRun holds the settings of BatchMeans.
type LongRun struct {
	// Length is that of the average, and Spinup the time discarded before it.
	Length, Spinup float64
	// Every is the longest interval between values of J. Zero is the system's Times.Sample.
	Every float64
	// Batches is the number of equal parts that have a mean of their own.
	Batches int
	// Fields, unless zero, is how many fields the state has. Their own means then follow the objectives'.
	Fields int
	// Along, unless nil, is a state. The means of its product with u then come last.
	Along []float64
}

// BatchMeans returns the means of each objective over the batches of one run from
// start. It takes J at intervals of at least one step,
// and rounds each batch up to whole intervals.
func BatchMeans(ctx context.Context, flow trajectory.Flow, start []float64, d LongRun) (_ [][]float64, err error) {
	defer catch(&err)
	if err := checkRun(d.Length, d.Spinup, flow.MaxStep); err != nil {
		return nil, err
	}
	batch := d.Length / float64(d.Batches)
	info, u, stepper := flow.Info, slices.Clone(start), flow.Stepper()
	spinup, share := scheme.Count(d.Spinup, flow.MaxStep), d.Spinup/(d.Spinup+d.Length)
	if err := stepper.Advance(progress.Span(ctx, 0, share), u, -spinup*flow.MaxStep, flow.MaxStep, int(spinup)); err != nil {
		return nil, err
	}
	stride := int(max(1, math.Floor(min(cmp.Or(d.Every, info.Times.Sample), batch)/flow.MaxStep+1e-9)))
	interval := float64(stride) * flow.MaxStep
	samples := int(max(1, scheme.Count(batch, interval)))
	atOnce := 1 + 800_000/stepWork(flow) // steps between reports
	means, pace := make([][]float64, len(info.Objectives)+d.Fields), pacer{ctx: ctx}
	if d.Along != nil {
		means = append(means, nil)
	}
	for i := range means {
		means[i] = make([]float64, d.Batches)
	}
	sums := make([]float64, len(u))
	for j := range d.Batches * samples {
		pace.fraction = span{share, 1}.at(j, d.Batches*samples)
		for left := stride; left > 0; left -= atOnce {
			stepper.Steps(u, flow.MaxStep, min(left, atOnce))
			pace.spend(min(left, atOnce) * stepWork(flow))
		}
		t := float64(j+1) * interval
		if !(kernel.Norm(u) < maxNorm) {
			return nil, &scheme.BlowUp{Time: t, Step: flow.MaxStep}
		}
		for i := range info.Objectives {
			value := flow.System.Objective(u, flow.P, i)
			if !finite(value) {
				return nil, notFinite("objective "+info.Objectives[i], t)
			}
			means[i][j/samples] += value / float64(samples)
		}
		floats.Add(sums, u)
		for i := 0; (j+1)%samples == 0 && i < len(u) && d.Fields > 0; i++ {
			means[len(info.Objectives)+i%d.Fields][j/samples] += sums[i] / float64(samples*len(u)/d.Fields)
			if d.Along != nil {
				means[len(means)-1][j/samples] += float64(d.Along[i]*sums[i]) / float64(samples)
			}
			sums[i] = 0
		}
	}
	pace.tick()
	return means, nil
}

// stepWork is the cost of one time step, for a pacer.
func stepWork(flow trajectory.Flow) int { return len(flow.Scheme.Stages) * (10*flow.Info.Size + 50) }
