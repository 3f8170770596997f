package methods

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/dsp/window"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.com/shadowlab/core/internal/methods/timedomain"
	"example.com/shadowlab/core/internal/progress"
)

// This file finds the spectra of a flow: that of its power, and that of its Lyapunov exponents.

// Spectra is study.Spectra.
type Spectra struct {
	Components []int
	Frequency  []float64
	Power      [][]float64
	Length     float64
}

// Spectra does the work of study.Session.Spectra.
func (s *Session) Spectra(ctx context.Context) (*Spectra, error) {
	tr, n := s.Trajectory, s.Trajectory.U.Cols
	samples, width := 20000, 512
	if s.File != nil {
		samples = tr.U.Rows
		width = min(width, max(2, samples/4*2))
	}
	out := &Spectra{Length: float64(samples) * tr.Interval}
	for quarter := 1; quarter <= 3; quarter++ {
		out.Components = append(out.Components, max(0, (n+1)*quarter/4-1))
	}
	out.Components = slices.Compact(out.Components)
	signals := make([][]float64, len(out.Components))
	u, stepper := slices.Clone(tr.U.Row(0)), tr.Stepper()
	for j := range samples {
		if s.File != nil {
			u = tr.U.Row(j)
		} else if err := stepper.Advance(progress.Part(ctx, j, samples), u, float64(j)*tr.Interval, tr.Step(), tr.Substeps); err != nil {
			return nil, err
		}
		for i, component := range out.Components {
			signals[i] = append(signals[i], u[component])
		}
		if j%32 == 0 {
			if err := progress.Tick(ctx, float64(j+1)/float64(samples)); err != nil {
				return nil, err
			}
		}
	}
	for k := range width/2 + 1 {
		out.Frequency = append(out.Frequency, float64(k)/(float64(width)*tr.Interval))
	}
	for _, signal := range signals {
		out.Power = append(out.Power, welch(signal, width, tr.Interval))
	}
	return out, nil
}

// welch returns a density whose integral over frequency is the variance.
func welch(signal []float64, width int, interval float64) []float64 {
	floats.AddConst(-stat.Mean(signal, nil), signal)
	taper := window.NewValues(window.Hann, width+2)[1 : width+1]
	fft, piece, power := fourier.NewFFT(width), make([]float64, width), make([]float64, width/2+1)
	pieces := 0.0
	for from := 0; from+width <= len(signal); from += width / 2 {
		floats.MulTo(piece, taper, signal[from:from+width])
		for k, z := range fft.Coefficients(nil, piece) {
			power[k] += math.Pow(cmplx.Abs(z), 2)
		}
		pieces++
	}
	floats.Scale(2*interval/(pieces*floats.Dot(taper, taper)), power)
	return power
}

// Lyapunov does the work of study.Session.Lyapunov, and also returns the length of its run.
func (s *Session) Lyapunov(ctx context.Context, count int, length float64) (*timedomain.Spectrum, float64, error) {
	tr, n := s.Trajectory, s.Trajectory.U.Cols
	mayExtend := length == 0 && !s.Layout.HasGrid()
	if length == 0 {
		if length = 1000 * tr.Info.Times.Segment; n <= 8 && tr.Info.Times.Segment < 500*tr.Step() {
			length *= 10
		}
	}
	switch {
	case count < 1 || count > n:
		return nil, 0, Refuse("count cannot be %d; this system has %d exponents, so use 1 to %d", count, n, n)
	case !(length > 0 && length/tr.Step() <= maxLongRun):
		return nil, 0, Refuse("length cannot be %g; use a positive time of at most %.2g", length, maxLongRun*tr.Step())
	}
	if err := s.checkMemory(timedomain.LyapunovBytes(s.Flow, count), "count or L"); err != nil {
		return nil, 0, err
	}
	run := func(step float64) (*timedomain.Spectrum, error) {
		flow := s.Flow
		flow.MaxStep = step
		return timedomain.Lyapunov(ctx, flow, tr.U.Row(0), count, length, uint64(s.Seed))
	}
	found, err := run(tr.Step())
	const affordable = 10 // seconds
	for mayExtend && err == nil && found.Positive > 0 && found.Errors[0] > 0.015*found.Exponents[0] &&
		4*length/found.Step*float64(count+5)*s.secondsPerStep()*float64(s.Info.Bandwidth+2)/4 < affordable {
		length *= 4
		found, err = run(found.Step)
	}
	return found, length, err
}
