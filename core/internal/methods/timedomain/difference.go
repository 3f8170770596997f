package timedomain

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.com/shadowlab/core/internal/progress"
	"example.com/shadowlab/core/system"
)

// batches is the number of parts of a run whose means give its standard error.
const batches = 32

// Difference holds the settings of FiniteDifference.
type Difference struct {
	// Delta is the half-width in the parameter.
	Delta float64
	// Length is that of each average, and Spinup the time discarded before it.
	Length, Spinup float64
	// Step is the time step of both sides. Zero takes the smaller of their MaxStep.
	Step float64
}

// FiniteDifference returns the central difference of two long averages,
//
//	dJ/ds ≈ (J̄(s + Δ) − J̄(s − Δ)) / 2Δ.
//
// Both runs begin at start, and take J at intervals of at most the system's
// Times.Sample, or one step. The standard error comes from the differences of 32
// batch means, so Length is rounded up to 32 whole batches. It falls like
// 1/(Δ √Length), assumes that a batch outlasts the memory of J, and leaves out
// the error of order Δ² from the curvature of J̄(s).
//
// Three shorter runs between the sides test that the average follows the chord. If it
// leaves it, as when the sides sit on different attractors, the error grows by that much.
//
// The cost is (2.75 Length + 5 Spinup)/Step time steps, in constant memory.
func FiniteDifference(ctx context.Context, sys system.System, p, start []float64, parameter int, d Difference) (*Result, error) {
	info := sys.Info()
	if err := checkStart(info, p, start); err != nil {
		return nil, err
	}
	if err := checkParameter(p, parameter); err != nil {
		return nil, err
	}
	sides := [2][]float64{slices.Clone(p), slices.Clone(p)}
	sides[0][parameter] -= d.Delta
	sides[1][parameter] += d.Delta
	width := sides[1][parameter] - sides[0][parameter]
	if !(width > 0 && finite(width)) {
		return nil, fmt.Errorf("the finite difference's half-width cannot be %g; use a few per cent of the parameter", d.Delta)
	}
	if d.Step == 0 {
		d.Step = min(sys.MaxStep(sides[0]), sys.MaxStep(sides[1]))
	}
	if err := checkRun(d.Length, d.Spinup, d.Step); err != nil {
		return nil, err
	}
	var means [2][][]float64
	run := LongRun{Length: d.Length, Spinup: d.Spinup, Step: d.Step, Batches: batches}
	for i, side := range sides {
		var err error
		if means[i], err = BatchMeans(progress.Part(ctx, i, 3), sys, side, start, run); err != nil {
			return nil, fmt.Errorf("at %s = %.6g: %w", info.Parameters[parameter].Name, side[parameter], err)
		}
	}
	result := &Result{}
	for i, above := range means[1] {
		mean, standardError := meanAndError(floats.SubTo(make([]float64, batches), above, means[0][i]))
		result.Sensitivity = append(result.Sensitivity, mean/width)
		result.Error = append(result.Error, standardError/width)
	}
	bends, err := bends(progress.Part(ctx, 2, 3), sys, sides, start, run, means)
	if err != nil {
		return nil, err
	}
	for i, bend := range bends {
		if bend > 0.15*width*math.Abs(result.Sensitivity[i]) {
			result.Error[i] = math.Hypot(result.Error[i], bend/d.Delta)
			result.Warnings = append(result.Warnings, fmt.Sprintf("The average of %s jumps or bends sharply between "+
				"%s = %.5g and %.5g, which may lie on different attractors. The error bar allows for that. "+
				"Try a smaller fdstep, or response.",
				info.Objectives[i], info.Parameters[parameter].Name, sides[0][parameter], sides[1][parameter]))
		}
	}
	if enough := 2 * batches * info.Times.Segment; d.Length < enough {
		result.Warnings = append(result.Warnings, fmt.Sprintf("Averages of length %g are too short for independent batches, "+
			"so the error bar may be too small. Use a length of at least %g.", d.Length, enough))
	}
	return result, nil
}

// bends returns how far each objective's average lies from the chord between the sides,
// at the worst of three points. It is zero where noise could account for that.
func bends(
	ctx context.Context, sys system.System, sides [2][]float64, start []float64, run LongRun, ends [2][][]float64,
) ([]float64, error) {
	worst := make([]float64, len(ends[0]))
	run.Length /= 4
	for k, along := range []float64{0.25, 0.5, 0.75} {
		p := slices.Clone(sides[0])
		for i := range p {
			p[i] += float64(along * (sides[1][i] - p[i]))
		}
		means, err := BatchMeans(progress.Part(ctx, k, 3), sys, p, start, run)
		if err != nil {
			return nil, fmt.Errorf("between the two sides: %w", err)
		}
		for i := range worst {
			here, hereError := meanAndError(means[i])
			low, lowError := meanAndError(ends[0][i])
			high, highError := meanAndError(ends[1][i])
			// The batches may be too short to show all the noise, which is twice that of a side.
			noise := max(hereError, 2*max(lowError, highError), 1e-6*math.Abs(here))
			if bend := math.Abs(here - low - along*(high-low)); bend > 5*noise {
				worst[i] = max(worst[i], bend)
			}
		}
	}
	return worst, nil
}

// meanAndError returns the mean of batch means, and its standard error.
func meanAndError(means []float64) (mean, standardError float64) {
	mean, deviation := stat.MeanStdDev(means, nil)
	return mean, stat.StdErr(deviation, float64(len(means)))
}

func checkStart(info system.Info, p, start []float64) error {
	if len(start) != info.Size || len(p) != len(info.Parameters) {
		return fmt.Errorf("a state of size %d and %d parameters do not fit the system, which has %d and %d",
			len(start), len(p), info.Size, len(info.Parameters))
	}
	return nil
}

func checkRun(length, spinup, step float64) error {
	switch {
	case !(step > 0 && finite(step)):
		return fmt.Errorf("the time step cannot be %g; use a positive one", step)
	case !(length > 0 && spinup >= 0):
		return fmt.Errorf("a run cannot have the length %g and the spin-up %g; use positive times", length, spinup)
	case (length+spinup)/step > maxSteps:
		return fmt.Errorf("a run of length %g takes more than %.2g steps of %g; use a shorter one", length+spinup, float64(maxSteps), step)
	}
	return nil
}
