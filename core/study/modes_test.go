package study

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"example.com/shadowlab/core/internal/methods/linear"
)

func TestTruncatedSumsReachTheDirectResults(t *testing.T) {
	c := small("q", "3")
	s := must(Open(t.Context(), c))
	harmonic, rbs := must(s.Solve(t.Context(), "harmonic")), must(s.Solve(t.Context(), "rbs"))
	modes, byRank := must(s.HarmonicModes(t.Context(), 7*32)), must(s.ByRank(t.Context(), 31))
	for objective, want := range harmonic.Sensitivity {
		near(t, "all modes of H", modes.Truncated[objective][7*32-1], want, 1e-7)
		near(t, "all harmonics", floats.Sum(harmonic.Fields.ByHarmonic[objective]), want, 1e-10)
		near(t, "all nodes", floats.Sum(harmonic.Fields.Integrand[objective]), want, 1e-10)
		near(t, "full rank", byRank[objective][30], rbs.Sensitivity[objective], 1e-7)
		for _, rank := range []int{4, 31} {
			r := first(t, with(c, "rank", fmt.Sprint(rank), "wrt", "all")).Methods["rbs"]
			near(t, "the rank setting", r.Sensitivity[objective], byRank[objective][rank-1], 1e-6)
			near(t, "its adjoint", r.Gradient["c"][objective], r.Sensitivity[objective], 1e-9)
		}
	}
}

func TestResolventModesSolveTheirEquation(t *testing.T) {
	s := must(Open(t.Context(), small()))
	mean := linear.MeanJacobian(s.work.Trajectory)
	for _, omega := range []float64{0, 0.3, -2} {
		modes := must(s.ResolventModes(t.Context(), omega, 6, 0))
		for k, psi := range modes.Responses {
			for i, phi := range modes.Forcings[k] {
				got := complex(0, omega) * psi[i]
				for j := range psi {
					got -= complex(mean.At(i, j), 0) * psi[j]
				}
				near(t, "σ(iω − Ā)Ψ − Φ", cmplx.Abs(complex(modes.Gains[k], 0)*got-phi), 0, 1e-8)
			}
			for l := range k + 1 {
				near(t, "Ψ*Ψ", cmplx.Abs(cmplxs.Dot(psi, modes.Responses[l])), float64(max(0, 1+l-k)), 1e-10)
			}
		}
	}
}

func TestTheGainCurveMissesNoPeak(t *testing.T) {
	for seed := range 3 {
		s := must(Open(t.Context(), small("seed", fmt.Sprint(seed))))
		curve, finest := must(s.GainCurve(t.Context(), 2, 0)), 0.0
		for _, omega := range floats.LogSpan(make([]float64, 1500), curve.Omega[0], 1) {
			finest = max(finest, must(s.ResolventModes(t.Context(), omega, 1, 0)).Gains[0])
		}
		if peak := slices.Max(curve.Gains[0]); peak < 0.97*finest {
			t.Errorf("seed %d: the curve peaks at %g, and a fine grid at %g", seed, peak, finest)
		}
		last := len(curve.Omega) - 1
		near(t, "ω σ at high frequency", curve.Omega[last]*curve.Gains[0][last], 1, 0.05)
	}
}

// A steady push on node i is a parameter whose forcing is the unit vector, so
// the adjoint's map must reproduce any parameter whose forcing is steady.
func TestThePushMapMatchesASteadyState(t *testing.T) {
	s := must(Open(t.Context(), with(KS(), "L", "8", "c", "0", "wrt", "a")))
	adjoint := must(s.Adjoint(t.Context(), "harmonic", "u2"))
	want := first(t, with(KS(), "L", "8", "c", "0", "wrt", "a", "method", "fd", "fdstep", "1e-4", "fdlength", "100")).Methods["fd"]
	near(t, "push", floats.Dot(adjoint.Mean, must(s.Forcing()).RawRowView(0)), want.Sensitivity["u2"], 1e-4)
}

func TestSpectraHoldTheVariance(t *testing.T) {
	c := with(KS(), "L", "64", "T", "10000", "q", "1", "method", "rbs")
	s := must(Open(t.Context(), c))
	spectra := must(s.Spectra(t.Context()))
	for i, component := range spectra.Components {
		variance := stat.Variance(mat.Col(nil, component, s.Trajectory()), nil)
		near(t, "x", float64(component+1), 16*float64(i+1), 0)
		near(t, "power", floats.Sum(spectra.Power[i])*spectra.Frequency[1], variance, 0.1*variance)
	}
}

func TestCountsBeyondTheOperatorAreRefused(t *testing.T) {
	s, ctx := must(Open(t.Context(), small("q", "2"))), t.Context()
	_, tooMany := s.HarmonicModes(ctx, 161)
	_, none := s.ResolventModes(ctx, 0, 0, 0)
	_, nan := s.ResolventModes(ctx, math.NaN(), 1, 0)
	_, gains := s.GainCurve(ctx, 32, 0)
	_, rank := s.ByRank(ctx, 32)
	_, exponents := s.Lyapunov(ctx, 32, 0)
	_, adjoint := s.Adjoint(ctx, "mss", "u")
	for i, err := range []error{tooMany, none, nan, gains, rank, exponents, adjoint} {
		if !errors.Is(err, ErrInput) {
			t.Errorf("call %d: got %v", i, err)
		}
	}
	wantError(t, tooMany, "1 to 160")
}
