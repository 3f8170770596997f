package study

import (
	"context"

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
	defer progress.Guard(&err)
	found, err := s.work.Spectra(ctx)
	return (*Spectra)(found), err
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
	Findings Findings `json:"findings"`
}

// Lyapunov finds the count leading exponents by repeated QR, over a run of the
// given length from the trajectory's start. Zero takes 1000 of the system's
// Times.Segment. A few variables take ten times that. Without a grid, the run then
// lengthens until the leading exponent is known to about 1%, if that takes only seconds. The time step is halved
// while the exponents fail their checks, and a warning says if they still do.
func (s *Session) Lyapunov(ctx context.Context, count int, length float64) (_ *Lyapunov, err error) {
	defer progress.Guard(&err)
	found, length, err := s.work.Lyapunov(ctx, count, length)
	if err != nil {
		return nil, err
	}
	findings := s.work.Facts.OfSpectrum(found.Fault, length, found.Step)
	return &Lyapunov{
		found.Exponents, found.Errors, found.Positive, found.KaplanYorke, found.Closed, length, findings.Messages(), findings,
	}, nil
}
