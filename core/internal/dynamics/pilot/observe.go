package pilot

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.com/shadowlab/core/internal/diagnosis"
	"example.com/shadowlab/core/internal/dynamics/probe"
	"example.com/shadowlab/core/internal/dynamics/scheme"
	"example.com/shadowlab/core/internal/progress"
)

// observation is what a run at a fixed step has seen.
type observation struct {
	diagnosis.Evidence
	// signals holds some components of f, each over its field's size, at intervals.
	signals  [][]float64
	interval float64
}

// observe follows the flow, and a twin beside it, for about the given length.
func observe(ctx context.Context, p Problem, seen exploration, h, length float64) (observation, error) {
	const recorded = 1 << 15 // samples of each signal
	steps, stride := int(max(64, min(length/h, p.affordable()/2))), int(max(1, seen.period/h/2000))
	o := observation{signals: make([][]float64, min(p.Size, few)), interval: float64(stride) * h}
	sizes := make([]float64, p.Size)
	for i := range sizes {
		sizes[i] = max(seen.sizes[i%p.Fields], 1e-9*slices.Max(seen.sizes))
	}
	twin := probe.Probe{Stepper: p.stepper(), Dt: h}.Twin(sizes)
	u, before, f := slices.Clone(seen.u), make([]float64, p.Size), make([]float64, p.Size)
	for step := 0; step < steps; step += stride {
		twin.Rate(f, u)
		for k := 0; k < len(o.signals) && len(o.signals[k]) < recorded; k++ {
			// The first term spreads them along a grid, and the second over its fields.
			i := (k*(p.Size/len(o.signals))/p.Fields*p.Fields + k%p.Fields) % p.Size
			o.signals[k] = append(o.signals[k], f[i]/sizes[i])
		}
		copy(before, u)
		if twin.Steps(u, h, stride); !scheme.Bounded(u) {
			return o, ErrEscape
		}
		twin.Cross(before, u, stride)
		if err := progress.Tick(ctx, 0.5+0.4*float64(step)/float64(steps)); err != nil {
			return o, err
		}
	}
	o.LongGrowth, o.LongLength = twin.Growth, float64(steps)*h
	return o, nil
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
