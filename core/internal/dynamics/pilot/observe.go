package pilot

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.com/shadowlab/core/internal/dynamics/rk4"
	"example.com/shadowlab/core/internal/progress"
)

// observation is what a run at a fixed step has seen.
type observation struct {
	// rate is the leading Lyapunov exponent, if the flow is chaotic.
	rate    float64
	chaotic bool
	// signals holds some components of f, each over its field's size, at intervals.
	signals  [][]float64
	interval float64
}

// observe follows the flow, and a twin beside it, for about the given length.
func observe(ctx context.Context, p Problem, seen exploration, h, length float64) (observation, error) {
	const (
		recorded = 1 << 15 // samples of each signal
		apart    = 1e-6    // the twin's distance, in the fields' sizes
	)
	steps := int(max(64, min(length/h, p.affordable()/2)))
	stride := int(max(1, seen.period/h/2000))
	o := observation{signals: make([][]float64, min(p.Size, few)), interval: float64(stride) * h}
	size := func(i int) float64 { return max(seen.sizes[i%p.Fields], 1e-9*slices.Max(seen.sizes)) }

	u, twin := slices.Clone(seen.u), noise(p.Size, 2)
	for i := range twin {
		twin[i] = u[i] + float64(apart*size(i)*twin[i])
	}
	stepper, growth := rk4.New(p, p.Size, p.P), 0.0
	for step := range steps {
		stepper.Step(twin, h)
		stepper.Step(u, h)
		if f, _ := stepper.Slopes(); step%stride == 0 && len(o.signals[0]) < recorded {
			for k := range o.signals {
				// The first term spreads them along a grid, and the second over its fields.
				i := (k*(p.Size/len(o.signals))/p.Fields*p.Fields + k%p.Fields) % p.Size
				o.signals[k] = append(o.signals[k], f[i]/size(i))
			}
		}
		if step%16 != 0 {
			continue
		}
		distance := 0.0
		for i := range u {
			distance = max(distance, math.Abs(twin[i]-u[i])/size(i))
		}
		if !bounded(u) || !bounded(twin) {
			return o, ErrEscape
		}
		if distance > 0 {
			growth += math.Log(distance / apart)
			for i := range u {
				twin[i] = u[i] + float64((twin[i]-u[i])*(apart/distance))
			}
		}
		if err := progress.Tick(ctx, 0.5+0.4*float64(step)/float64(steps)); err != nil {
			return o, err
		}
	}
	// Regular motion stretches a perturbation by a power of the time at most.
	o.rate, o.chaotic = growth/(float64(steps)*h), growth > 10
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
