package timedomain

import (
	"context"
	"errors"

	"example.com/shadowlab/core/internal/trajectory"
	"example.com/shadowlab/core/system"
)

// Tangent solves the tangent equation from v(0) = 0.
func Tangent(ctx context.Context, tr *trajectory.Trajectory, parameter int) (*Result, error) {
	return nil, errors.ErrUnsupported
}

// MSS is multiple shooting shadowing.
func MSS(ctx context.Context, tr *trajectory.Trajectory, parameter int, segment float64) (*Result, error) {
	return nil, errors.ErrUnsupported
}

// NILSS is non-intrusive least squares shadowing.
func NILSS(ctx context.Context, tr *trajectory.Trajectory, parameter int, segment float64, seed uint64) (*Result, error) {
	return nil, errors.ErrUnsupported
}

// Difference holds the settings of FiniteDifference.
type Difference struct{ Delta, Length, Spinup, Step float64 }

// FiniteDifference takes central differences of long averages.
func FiniteDifference(ctx context.Context, sys system.System, p, start []float64, parameter int, d Difference) (*Result, error) {
	return nil, errors.ErrUnsupported
}

// Spectrum holds the leading Lyapunov exponents.
type Spectrum struct {
	Exponents, Errors []float64
	Positive          int
	KaplanYorke       float64
	Closed            bool
}

// Lyapunov returns the leading exponents.
func Lyapunov(ctx context.Context, sys system.System, p, start []float64, count int, length, step float64, seed uint64) (*Spectrum, error) {
	return nil, errors.ErrUnsupported
}

// MSSBytes estimates the peak memory of MSS.
func MSSBytes(n, bandwidth int, samples, substeps, segments float64) float64 { return 0 }

// NILSSBytes estimates the peak memory of NILSS.
func NILSSBytes(n, bandwidth int, samples, substeps, segments float64) float64 { return 0 }

// LyapunovBytes estimates the peak memory of Lyapunov.
func LyapunovBytes(n, bandwidth, count int) float64 { return 0 }
