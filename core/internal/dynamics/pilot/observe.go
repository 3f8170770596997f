package pilot

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.com/shadowlab/core/internal/algebra/spectral"
	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/dynamics/probe"
	"example.com/shadowlab/core/internal/dynamics/scheme"
	"example.com/shadowlab/core/internal/progress"
)

// alike is how near two means of f² must be. Without chaos they are exact enough to show a change
// that is too slow for exploring to see.
const alike = 1e-3

// observation is what a run at a fixed step has seen.
type observation struct {
	Problem
	diagnosis.Evidence
	twin     *probe.Twin
	u, sizes []float64
	// means, unless nil, holds the mean of f² for each field, once that has stopped changing.
	means []float64
	// stride counts the steps from one sample to the next.
	stride int
	// longStep says that halving the time step changes the motion.
	longStep bool
	// signals holds some components of f, each over its field's size, at intervals.
	signals  [][]float64
	interval float64
}

// observe follows the flow with a twin, over stretches of doubling length, until it has shown
// itself chaotic or has stopped changing.
func observe(ctx context.Context, p Problem, seen exploration, h float64) (observation, error) {
	stride := int(max(1, seen.period/h/2000))
	o := observation{
		Problem: p, stride: stride, sizes: p.each(seen.sizes), u: slices.Clone(seen.u),
		signals: make([][]float64, min(p.Size, 16)), interval: float64(stride) * h,
	}
	o.twin = p.probe(scheme.Default, h).Twin(o.sizes)
	samples := int(max(64, min(p.between(200, 20)*seen.period, h*p.affordable()/2)/o.interval))
	first := samples
	means, err := o.follow(progress.Span(ctx, 0.5, 0.9), samples)
	for ; err == nil && !o.Chaotic() && float64(2*samples*stride) < p.affordable(); samples *= 2 {
		before := means
		if means, err = o.follow(progress.Span(ctx, 0.9, 0.9), samples); difference(before, means) <= alike {
			o.means = means
			break
		}
	}
	if err != nil {
		return o, err
	}
	o.longStep = stepError(o.twin.Probe, o.u, seen.period/20) > diagnosis.StepLimit(o.twin.Order) ||
		!o.Chaotic() && o.damps(progress.Span(ctx, 0.9, 0.9), first)
	return o, nil
}

// damps says whether halving the step changes regular motion, over so many samples. The stepper
// damps a little, and that counts where the equation itself hardly does.
func (o observation) damps(ctx context.Context, samples int) bool {
	half := o
	half.u, o.u, half.stride = slices.Clone(o.u), slices.Clone(o.u), 2*o.stride
	half.twin = o.probe(scheme.Default, o.twin.Dt/2).Twin(o.sizes)
	before, _ := o.follow(ctx, samples)
	after, err := half.follow(ctx, samples)
	return err != nil || before != nil && difference(before, after) > alike/2
}

// settle returns the spin-up that regular motion needs from the start u: the first of the given one
// and its doublings after which the motion is as it was observed. It may never be, on another attractor.
func (o observation) settle(ctx context.Context, u []float64, spinup float64) float64 {
	o.u = u
	for elapsed, length := 0.0, spinup/2; o.means != nil && 2*length/o.twin.Dt < o.affordable(); length = elapsed {
		means, err := o.follow(ctx, int(length/o.interval))
		if elapsed += length; err != nil {
			break
		} else if elapsed >= spinup && difference(means, o.means) <= alike {
			return elapsed
		}
	}
	return spinup
}

// follow takes so many samples, and returns the tapered mean of f² for each field.
func (o *observation) follow(ctx context.Context, samples int) ([]float64, error) {
	const recorded, between = 1 << 15, 16 // samples of each signal, and between those of the twin
	means, f, before := make([]float64, o.Fields), make([]float64, o.Size), slices.Clone(o.u)
	grown := o.twin.Growth
	for j := range samples {
		floats.Div(o.twin.Rate(f, o.u), o.sizes)
		for k := 0; k < len(o.signals) && j < recorded && o.LongLength == 0; k++ {
			// The first term spreads them along a grid, and the second over its fields.
			i := (k*(o.Size/len(o.signals))/o.Fields*o.Fields + k%o.Fields) % o.Size
			o.signals[k] = append(o.signals[k], f[i])
		}
		for i, weight := 0, spectral.Taper(j, samples); i < len(f); i++ {
			means[i%o.Fields] += float64(weight * f[i] * f[i])
		}
		if o.twin.Steps(o.u, o.twin.Dt, o.stride); (j+1)%between != 0 {
			continue
		}
		if o.twin.Cross(before, o.u, between*o.stride); !scheme.Bounded(o.u) {
			return nil, ErrEscape
		}
		copy(before, o.u)
		if err := progress.Tick(ctx, float64(j)/float64(samples)); err != nil {
			return nil, err
		}
	}
	// Only the latest stretch counts, since a power of the time adds up over many.
	o.LongGrowth, o.LongLength = o.twin.Growth-grown, float64(samples)*o.interval
	return means, nil
}

// difference returns the largest relative difference of two sets of mean squares. It passes over
// a field that has all but stopped.
func difference(a, b []float64) (most float64) {
	for i := range b {
		if apart := math.Abs(a[i] - b[i]); apart > 1e-14*slices.Max(a) {
			most = max(most, apart/b[i])
		}
	}
	return most
}

// cutoff returns the frequency above which lies the given share of the energy of f.
func (o observation) cutoff(share float64) float64 {
	count := 1 << int(math.Log2(float64(len(o.signals[0]))))
	fft, power := fourier.NewFFT(count), make([]float64, count/2+1)
	for _, signal := range o.signals {
		signal = slices.Clone(signal[:count])
		mean := stat.Mean(signal, nil)
		for j := range signal {
			signal[j] = (signal[j] - mean) * (1 - math.Cos(2*math.Pi*float64(j)/float64(count)))
		}
		for k, z := range fft.Coefficients(nil, signal) {
			power[k] += real(z)*real(z) + imag(z)*imag(z)
		}
	}
	k, allowed := len(power)-1, share*floats.Sum(power)
	for ; k > 1 && power[k] <= allowed; k-- {
		allowed -= power[k]
	}
	// A pure tone still needs room for what a nonlinear objective makes of it.
	peak := floats.MaxIdx(power)
	return float64(max(k, 3*peak)) / (float64(count) * o.interval)
}
