package timedomain

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/internal/progress"
)

// batches is the number of parts of a run whose means give its standard error.
const batches = 32

// Difference holds the settings of FiniteDifference.
type Difference struct {
	// Delta is the half-width in the parameter.
	Delta float64
	// Length is that of each average, and Spinup the time discarded before it.
	Length, Spinup float64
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
func FiniteDifference(ctx context.Context, flow trajectory.Flow, start []float64, parameter int, d Difference) (*Result, error) {
	info, centre := flow.Info, flow.P[parameter]
	sides := diagnosis.Range{Parameter: info.Parameters[parameter].Name, From: centre - d.Delta, To: centre + d.Delta}
	width := sides.To - sides.From
	if !(width > 0 && finite(width)) {
		return nil, fmt.Errorf("the finite difference's half-width cannot be %g; use a few per cent of the parameter", d.Delta)
	}
	// The sides come first, and then the points between them. All take the sides' shorter step.
	step := min(flow.At(parameter, sides.From).MaxStep, flow.At(parameter, sides.To).MaxStep)
	values, means := []float64{sides.From, sides.To}, [][][]float64{}
	for _, along := range between {
		values = append(values, sides.From+float64(along*width))
	}
	for i, value := range values {
		there, run := flow.At(parameter, value), LongRun{Length: d.Length, Spinup: d.Spinup, Batches: batches}
		if there.MaxStep = step; i > 1 {
			run.Length /= 4
		}
		found, err := BatchMeans(progress.Part(ctx, i, len(values)), there, start, run)
		if err != nil {
			return nil, fmt.Errorf("at %s = %.6g: %w", sides.Parameter, value, err)
		}
		means = append(means, found)
	}
	result := &Result{}
	for i, objective := range info.Objectives {
		rise, noise := meanAndError(floats.SubTo(make([]float64, batches), means[1][i], means[0][i]))
		bend := bend(means, i)
		if found := sides.OfChord(objective, ratio(bend, math.Abs(rise))); found != nil {
			noise, result.Findings = math.Hypot(noise, 2*bend), append(result.Findings, found...)
		}
		result.Sensitivity, result.Error = append(result.Sensitivity, rise/width), append(result.Error, noise/width)
	}
	result.Findings = append(result.Findings, diagnosis.OfDifference(d.Length, batches, info.Times.Segment)...)
	return result, nil
}

// between holds the shares of the way from one side to the other at which the chord is tested.
var between = []float64{0.25, 0.5, 0.75}

// bend returns how far an objective's average lies from the chord between the sides, at the
// worst of the points between them. It is zero where noise could account for that.
func bend(means [][][]float64, objective int) (worst float64) {
	low, lowError := meanAndError(means[0][objective])
	high, highError := meanAndError(means[1][objective])
	for k, along := range between {
		here, hereError := meanAndError(means[2+k][objective])
		// The batches may be too short to show all the noise, which is twice that of a side.
		noise := max(hereError, 2*max(lowError, highError), 1e-6*math.Abs(here))
		if bend := math.Abs(here - low - along*(high-low)); bend > 5*noise {
			worst = max(worst, bend)
		}
	}
	return worst
}

// meanAndError returns the mean of batch means, and its standard error.
func meanAndError(means []float64) (mean, standardError float64) {
	mean, deviation := stat.MeanStdDev(means, nil)
	return mean, stat.StdErr(deviation, float64(len(means)))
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
