package study

import (
	"math"
	"testing"
)

func TestTheSlopesOfACooledRod(t *testing.T) {
	// The rod settles at u = q/h + q (1 − x).
	const rod = "u_t = u_xx\nh = 2; q = 1; L = 1; N = 10\nleft u_x = -q\nright u_x = -h u\naverage J = u"
	for wrt, want := range map[string]float64{"h": -0.25, "q": 1} {
		for method, r := range first(t, typedCase(t, rod, "wrt", wrt, "method", "harmonic,rbs,fd")).Methods {
			if got := r.Sensitivity["J"]; !(math.Abs(got-want) < 1e-3) {
				t.Errorf("by %s, %s: got %g, want %g", wrt, method, got, want)
			}
		}
	}
}

func TestTheSlopeOfLockedOscillators(t *testing.T) {
	// Two oscillators lock where K sin(θ₂ − θ₁) = 1, and the average is (1 + √(1 − 1/K²))/2.
	const pair = "i in 1..2; theta[i]' = i + K mean(sin(theta[j] - theta[i])); K = 2\n" +
		"average J = mean(cos(theta[j] - theta[i]))"
	want := 1 / (8 * math.Sqrt(3))
	for method, r := range first(t, typedCase(t, pair, "method", "harmonic-ls,fd")).Methods {
		if got := r.Sensitivity["J"]; !(math.Abs(got-want) < 1e-3) {
			t.Errorf("%s: got %g, want %g", method, got, want)
		}
	}
}

func TestTheRadiatingRodHasItsClosedForm(t *testing.T) {
	// The mean is (q/s)^(1/4) + q/(2k).
	for want, settings := range map[float64][]string{0.75: nil, 1.125: {"p.q", "2", "s", "2", "k", "0.5"}} {
		c := with(with(Default(), "system", "radiator", "method", "harmonic"), settings...)
		if got := first(t, c).Methods["harmonic"].Sensitivity["u"]; !(math.Abs(got-want) < 1e-4) {
			t.Errorf("with %q: got %g, want %g", settings, got, want)
		}
	}
}
