package study

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/dsp/window"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/internal/methods/timedomain"
	"example.com/shadowlab/core/internal/progress"
)

// Spectra holds smoothed power spectra of the components a quarter, half and
// three quarters of the way along the state.
type Spectra struct {
	Components []int
	// Frequency is in cycles per unit time. Power[i] is the one-sided spectral
	// density of Components[i].
	Frequency []float64
	Power     [][]float64
	// Length is that of the run.
	Length float64
}

// Spectra continues the trajectory for a long run, or takes a file's samples as
// they are, and averages half-overlapping Hann windows after Welch.
func (s *Session) Spectra(ctx context.Context) (_ *Spectra, err error) {
	defer guard(&err)
	tr, n := s.tr, s.tr.U.Cols
	samples, width := 20000, 512
	if s.setup.file != nil {
		samples = tr.U.Rows
		width = min(width, max(2, samples/4*2))
	}
	out := &Spectra{Length: float64(samples) * tr.Interval}
	for quarter := 1; quarter <= 3; quarter++ {
		out.Components = append(out.Components, max(0, (n+1)*quarter/4-1))
	}
	out.Components = slices.Compact(out.Components)
	signals := make([][]float64, len(out.Components))
	u, stepper := slices.Clone(tr.U.Row(0)), trajectory.NewStepper(tr.System, tr.P)
	for j := range samples {
		if s.setup.file != nil {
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

// Lyapunov holds leading Lyapunov exponents.
type Lyapunov struct {
	// Exponents are in descending order, and StdErr holds their standard errors.
	Exponents []float64 `json:"exponents"`
	StdErr    []float64 `json:"stderr"`
	// Positive counts those more than one standard error above zero, without the
	// zero exponent of a flow.
	Positive    int     `json:"positive"`
	KaplanYorke float64 `json:"kaplan_yorke"`
	// Closed says that there are enough exponents to fix the Kaplan–Yorke
	// dimension. Otherwise it is a lower bound.
	Closed bool `json:"closed"`
	// Length is that of the run.
	Length   float64  `json:"length"`
	Warnings []string `json:"warnings"`
}

// Lyapunov finds the count leading exponents by repeated QR, over a run of the
// given length from the trajectory's start. Zero takes 1000 of the system's
// Times.Segment. A few variables take ten times that, or forty if the leading
// exponent needs it to be known to about 1%. The time step is halved
// while the exponents fail their checks, and a warning says if they still do.
func (s *Session) Lyapunov(ctx context.Context, count int, length float64) (_ *Lyapunov, err error) {
	defer guard(&err)
	tr, n := s.tr, s.tr.U.Cols
	mayExtend := false
	if length == 0 {
		if length = 1000 * tr.Info.Times.Segment; n <= 8 && tr.Info.Times.Segment < 500*tr.Step() {
			length, mayExtend = 10*length, true
		}
	}
	switch {
	case count < 1 || count > n:
		return nil, badInput("count cannot be %d; this system has %d exponents, so use 1 to %d", count, n, n)
	case !(length > 0 && length/tr.Step() <= maxLongRun):
		return nil, badInput("length cannot be %g; use a positive time of at most %.2g", length, maxLongRun*tr.Step())
	}
	if err := s.setup.checkMemory(timedomain.LyapunovBytes(n, tr.Info.Bandwidth, count), "count or L"); err != nil {
		return nil, err
	}
	run := func(step float64) (*timedomain.Spectrum, error) {
		return timedomain.Lyapunov(ctx, tr.System, tr.P, tr.U.Row(0), count, length, step, uint64(s.setup.Seed))
	}
	found, err := run(tr.Step())
	if err == nil && mayExtend && found.Positive > 0 && found.Errors[0] > 0.015*found.Exponents[0] &&
		length/found.Step <= 2.5e6 {
		length *= 4
		found, err = run(found.Step)
	}
	if err != nil {
		return nil, err
	}
	warnings := append(s.commonWarnings(), found.Warnings...)
	if least := 100 * tr.Info.Times.Segment; length < least {
		warnings = append(warnings, fmt.Sprintf("A length of %g is too short for the exponents or their errors to settle. Use %g or more.", length, least))
	}
	return &Lyapunov{found.Exponents, found.Errors, found.Positive, found.KaplanYorke, found.Closed, length, warnings}, nil
}
