package study

import (
	"encoding/json"
	"errors"
	"math"
	"strings"
	"testing"

	"example.com/shadowlab/core/internal/dynamics/pilot"
)

func TestFlowsThatRememberTheirStart(t *testing.T) {
	t.Parallel()
	// An epidemic's final size solves R = 1 − S₀ exp(−β R/γ).
	size := 0.9
	for range 100 {
		size = 1 - 0.99*math.Exp(-3*size)
	}
	for text, want := range map[string]float64{
		"S' = -b S I; I' = b S I - g I; R' = g I; b = 0.3; g = 0.1; S(0) = 0.99; I(0) = 0.01; average J = R": 10 * size * (1 - size) / (1 - 3*(1-size)),

		"A' = -k A; C' = -2 A; k = 1; A(0) = 1; average J = C":                   2,
		"x' = y - x; y' = x - y; a = 2; x(0) = a; average J = x":                 0.5,
		"x'' = -w^2 x; w = 2; x(0) = 1; average J = x'^2":                        2,
		"x' = a x - x y; y' = x y - y; a = 2; x(0) = 2; y(0) = 1; average J = y": 1,
	} {
		c := typedCase(t, text, "method", "harmonic-ls,response")
		c.Averaging = 300 * c.T
		methods := must(Run(t.Context(), c)).Runs[0].Methods
		if got := methods["response"].Sensitivity["J"]; math.Abs(got/want-1) > 0.05 {
			t.Errorf("%s: the true slope is %g, want %g", text, got, want)
		}
		if got := methods["harmonic-ls"].Findings; !got.Has("remembers-start") {
			t.Errorf("%s: the warnings are %v", text, got)
		}
	}
}

func TestAttractorsForgetTheirStart(t *testing.T) {
	t.Parallel()
	cases := append(Systems(), with(KS(), "c", "2.5"), with(KS(), "L", "8"), with(Lorenz63(), "rho", "10"),
		with(Lorenz63(), "rho", "160"), with(Lorenz63(), "rho", "100.7"), // chaos is 0.1% away
		typedCase(t, "x'' = -0.2 x' - x + cos(w t); w = 1.3"))
	for _, c := range cases {
		for c.Seed = 1; c.Seed <= 3; c.Seed++ {
			if c.Wrt = everyParameter; must(Open(t.Context(), c)).work.Facts.Remembers {
				t.Errorf("%s at %v, seed %d, is said to remember its start", c.System, c.Parameters, c.Seed)
			}
		}
	}
}

func TestAnglesHaveTheScalesOfOneTurn(t *testing.T) {
	t.Parallel()
	const w = 1.2
	root := math.Sqrt(w*w - 1)
	for _, unit := range []string{"1", "180/pi", "12/pi", "0.001"} { // radians, degrees, hours
		text := "a' = k (w - sin(a/k)); let k = " + unit + "; w = 1.2; average J = sin(a/k)"
		run := must(Run(t.Context(), typedCase(t, text, "method", "harmonic-ls"))).Runs[0]
		got := run.Methods["harmonic-ls"]
		if math.Abs(got.Sensitivity["J"]-(1-w/root)) > 1e-3 || math.Abs(run.Flow.Period*root/2-math.Pi) > 1e-3 {
			t.Errorf("k = %s: got the slope %g on %v", unit, got.Sensitivity["J"], run.Flow)
		}
		if got.Findings.Has("remembers-start") {
			t.Errorf("k = %s: a lone angle gets the warnings %q", unit, got.Warnings)
		}
	}

	const locked = "i in 1..6; x[i]' = 1 + K (sin(x[i+1] - x[i]) + sin(x[i-1] - x[i])); K = 1; average J = cos(x[i+1] - x[i])"
	run := must(Run(t.Context(), typedCase(t, locked, "method", "harmonic-ls"))).Runs[0]
	if got := run.Methods["harmonic-ls"].Sensitivity["J"]; math.Abs(got) > 1e-6 || math.Abs(run.Average["J"]-1) > 1e-6 || run.Flow.Kind == Chaotic {
		t.Errorf("oscillators that lock have the average %g and the slope %g, in %v", run.Average["J"], got, run.Flow)
	}
}

func TestABlowUpInFiniteTimeNamesTheStart(t *testing.T) {
	for _, text := range []string{"x' = a + x^2; a = 1", "x' = a x^3 + 1; a = 1"} {
		if _, err := Parse(t.Context(), text); !errors.Is(err, pilot.ErrEscape) || !strings.Contains(err.Error(), "x(0)") {
			t.Errorf("%s: got %v", text, err)
		}
	}
}

func TestGrowthThatKeepsShorteningTheStepIsAnEscape(t *testing.T) {
	t.Parallel()
	const wrongSign = "x' = 10 (y - x); y' = x (rho - z) - y; z' = x y + 8 z/3; rho = 28"
	if _, err := Parse(t.Context(), wrongSign); !errors.Is(err, pilot.ErrEscape) {
		t.Errorf("got %v", err)
	}
}

func TestAVerdictSurvivesJSON(t *testing.T) {
	c := typedCase(t, "x' = k (2 - x); k = 1; average x", "method", "harmonic,response", "averaging", "5000")
	var runs []SeedResult
	if err := json.Unmarshal(must(json.Marshal(must(Run(t.Context(), c)).Runs)), &runs); err != nil {
		t.Fatal(err)
	}
	if got := Collect(c, runs).Verdict["harmonic"]["x"]; got.Kind != Agrees {
		t.Errorf("got %+v", got)
	}
}

func TestASlopeOfZeroCanBeAgreedWith(t *testing.T) {
	c := typedCase(t, "x' = k (2 - x); k = 1; average x", "method", "harmonic,response", "averaging", "5000")
	if got := must(Run(t.Context(), c)).Verdict["harmonic"]["x"]; got.Kind != Agrees {
		t.Errorf("got %+v", got)
	}
}
