package study

import (
	"strconv"
	"testing"
)

// The cycle has r² = μ, and draws its neighbours in at the rate 2μ.
func TestACycleNearItsHopfBifurcation(t *testing.T) {
	t.Parallel()
	for _, speed := range []string{"1", "20"} {
		hopf := "x' = mu x - w y - x r2; y' = w x + mu y - y r2; let r2 = x^2 + y^2; mu = 0.01; x(0) = 0.01; average J = r2; w = " + speed
		c := typedCase(t, hopf, "method", "harmonic-ls,harmonic")
		run := first(t, c)
		if near(t, "r²", run.Average["J"], 0.01, 1e-4); run.Flow.Kind != Cycle {
			t.Fatalf("w = %s: got %v", speed, run.Flow)
		}
		if ls, full := run.Methods["harmonic-ls"], run.Methods["harmonic"]; !warns(ls, "over a time of 50,") || warns(full, "harmonic-ls") {
			t.Errorf("w = %s: the advice is %q and %q", speed, ls.Warnings, full.Warnings)
		}
		advised := first(t, with(c, "T", strconv.FormatFloat(24*run.Flow.Period, 'g', 6, 64)))
		near(t, "slope", advised.Methods["harmonic"].Sensitivity["J"], 1, 0.01)
	}
	if r := first(t, vanDerPol("method", "harmonic-ls", "T", "40")).Methods["harmonic-ls"]; warns(r, "attracts slowly") {
		t.Errorf("Van der Pol gets the warnings %q", r.Warnings)
	}
}

// With x'(0) = 1, ⟨x²⟩ is 1/2k.
func TestTheStepDoesNotDampAFreeOscillator(t *testing.T) {
	t.Parallel()
	c := typedCase(t, "x'' = -k x; k = 1; x'(0) = 1; average J = x^2", "method", "response", "spread", "1e-9", "averaging", "500000")
	near(t, "slope", first(t, c).Methods["response"].Sensitivity["J"], -0.5, 0.01)
}
