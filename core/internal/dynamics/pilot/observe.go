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

// observation is what a run at a fixed step has seen.
type observation struct {
	Problem
	diagnosis.Evidence
	twin     *probe.Twin
	u, sizes []float64
	// settled, unless zero, is the time for which regular motion went on changing.
	settled float64
	// signals holds some components of f, each over its field's size, at intervals.
	signals  [][]float64
	interval float64
}

// observe follows the flow with a twin, over stretches of doubling length, until it has shown
// itself chaotic or has stopped changing.
func observe(ctx context.Context, p Problem, seen exploration, h float64) (observation, error) {
	// Without chaos the mean of f² is exact enough to show a change that is too slow for exploring.
	const alike = 1e-3
	stride := int(max(1, seen.period/h/2000))
	o := observation{
		Problem: p, sizes: p.each(seen.sizes), u: slices.Clone(seen.u),
		signals: make([][]float64, min(p.Size, 16)), interval: float64(stride) * h,
	}
	o.twin = p.probe(scheme.Default, h).Twin(o.sizes)
	samples := int(max(64, min(p.between(200, 20)*seen.period, h*p.affordable()/2)/o.interval))
	before, err := o.follow(progress.Span(ctx, 0.5, 0.9), samples, stride)
	for changing := 0.0; err == nil && !o.Chaotic() && float64(2*samples*stride) < p.affordable(); samples *= 2 {
		var now []float64
		if now, err = o.follow(progress.Span(ctx, 0.9, 0.9), samples, stride); difference(before, now) <= alike {
			o.settled = changing
			break
		}
		before, changing = now, o.LongLength
	}
	if err != nil {
		return o, err
	}
	o.StepError = stepError(o.twin.Probe, o.u, seen.period/20)
	return o, nil
}

// follow takes so many samples, stride steps apart, and returns the tapered mean of f² for each field.
func (o *observation) follow(ctx context.Context, samples, stride int) ([]float64, error) {
	const recorded, between = 1 << 15, 16 // samples of each signal, and between those of the twin
	means, f, before := make([]float64, o.Fields), make([]float64, o.Size), slices.Clone(o.u)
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
		if o.twin.Steps(o.u, o.twin.Dt, stride); (j+1)%between != 0 {
			continue
		}
		if o.twin.Cross(before, o.u, between*stride); !scheme.Bounded(o.u) {
			return nil, ErrEscape
		}
		copy(before, o.u)
		if err := progress.Tick(ctx, float64(j)/float64(samples)); err != nil {
			return nil, err
		}
	}
	o.LongGrowth, o.LongLength = o.twin.Growth, o.LongLength+float64(samples)*o.interval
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
