package study

import (
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"
)

var allModels = flag.Bool("all-models", false, "run every model whose slope is known, which takes some minutes")

func readJSON[T any](name string) (v T) {
	if err := json.Unmarshal(must(os.ReadFile("testdata/"+name)), &v); err != nil {
		panic(err)
	}
	return v
}

// The slopes are closed forms, or exact relations to Lorenz's mean of z and its slope.
func TestKnownSlopesAreFoundOrDeclined(t *testing.T) {
	t.Parallel()
	for _, m := range readJSON[[]struct {
		Name, Text    string
		Slope, StdErr float64
		Quick         bool
	}]("known-slopes.json") {
		if !m.Quick && !*allModels {
			continue
		}
		t.Run(m.Name, func(t *testing.T) {
			c := typedCase(t, m.Text, "method", "response")
			if !*allModels {
				c.Averaging = 100 * c.T
			}
			r := first(t, c).Methods["response"]
			got, stdErr := r.Sensitivity["J"], math.Hypot(r.StdErr["J"], m.StdErr)
			t.Logf("%.6g ± %.2g for %.6g, confirmed %v, in %.1f s: %q", got, stdErr, m.Slope, r.Confirmed["J"], r.Seconds, r.Warnings)
			if r.Confirmed["J"] && math.Abs(got-m.Slope) > 3*stdErr || m.Quick && !r.Confirmed["J"] {
				t.Fail()
			}
		})
	}
}

func hardCase(t *testing.T, name string, settings ...string) Case {
	return typedCase(t, readJSON[map[string]string]("hard-models.json")[name], settings...)
}

// Chebyshev steps are stable for any diffusion, but not for any advection.
func TestAStepThatAdvectionMakesUnstableIsNotTaken(t *testing.T) {
	t.Parallel()
	const stirred = "u_t = -c u_x + 0.05 u_xx + sin(2 pi x); c = 1; L = 1; dx = 1/64; periodic; average J = u^2"
	for speed, dt := range map[float64]string{1: "auto", 1.8: "0.0125"} {
		run := first(t, typedCase(t, stirred, "method", "harmonic-ls", "c", fmt.Sprint(speed), "dt", dt))
		near(t, "J", run.Average["J"], 0.5/(4*math.Pi*math.Pi*speed*speed+math.Pow(0.2*math.Pi*math.Pi, 2)), 1e-4)
	}
	_, err := Run(t.Context(), typedCase(t, stirred, "method", "harmonic-ls", "c", "1.8")) // far from the pilot's value
	if err == nil || !strings.Contains(err.Error(), "set dt to 0.0125") {
		t.Errorf("got %v", err)
	}
}

func TestASlowVariableIsWaitedForOrDeclined(t *testing.T) {
	t.Parallel()
	text := readJSON[map[string]string]("hard-models.json")["slow variable"]
	c := typedCase(t, strings.Replace(text, "3000", "100", 1), "method", "response", "averaging", "5000")
	if r := first(t, c).Methods["response"]; !r.Confirmed["s"] || !r.Findings.Has("refined") || math.Abs(r.Sensitivity["s"]-1.002) > 3*r.StdErr["s"] {
		t.Errorf("got %v ± %v with %q", r.Sensitivity, r.StdErr, r.Warnings)
	}
}

func TestAnUnconfirmedSlopeGivesNoVerdict(t *testing.T) {
	truth := MethodResult{
		Sensitivity: Values{"J": 1}, StdErr: Values{"J": 0.01}, Confirmed: map[string]bool{"J": false},
		Curve: &Curve{Values: []float64{0, 1}, Average: map[string][]float64{"J": {0, 1}}},
	}
	for _, median := range []float64{1, 2} {
		if v := verdictOn(Summary{Median: median, Count: 1}, truth, "J"); v.Kind != Unknown || strings.Contains(v.Text, "true slope") {
			t.Errorf("got %+v", v)
		}
	}
}

func TestAnOpenGridIsChosenAndAStatedOneChecked(t *testing.T) {
	t.Parallel()
	c := hardCase(t, "boundary layer", "method", "harmonic")
	if run := first(t, c); c.Dx > 5e-4 || math.Abs(run.Methods["harmonic"].Sensitivity["u2"]-0.5) > 0.01 || run.Methods["harmonic"].Findings.Has("coarse-grid") {
		t.Errorf("at dx = %g: %+v", c.Dx, run)
	}
	// On a grid the average is D/2 + dx²/8D.
	c = with(c, "dx", "0.002")
	if r := first(t, c).Methods["harmonic"]; !warns(r, "is 0.00125 at dx = 0.002, and 0.00106 at half") || mended(t, c, r, "coarse-grid").Dx != 0.001 {
		t.Errorf("got %q", r.Warnings)
	}
	for name, coarse := range map[string]bool{"KS, L = 22": true, "KS, 128 points": true, "power at a wall": false} {
		if _, r := firstBy(t, hardCase(t, name), "rbs"); r.Findings.Has("coarse-grid") != coarse {
			t.Errorf("%s: %q", name, r.Warnings)
		}
	}
}

func TestThePilotFindsHardFlows(t *testing.T) {
	for name, kind := range map[string]FlowKind{
		"KS with no grid": Chaotic, "Rijke tube": Chaotic, "measles": Chaotic, "Sakarya": Chaotic, "double pendulum": Chaotic,
		"logistic growth, fine": Steady, "KdV soliton": Regular,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c := hardCase(t, name)
			run, r := firstBy(t, c, "rbs")
			if run.Flow.Kind != kind || c.T < 5 || r.Findings.Has("drift") || r.Findings.Has("pilot-unfinished") {
				t.Errorf("got %v over T = %g, with %q", run.Flow, c.T, r.Warnings)
			}
			switch name {
			case "logistic growth, fine":
				near(t, "slope", r.Sensitivity["u"], 0.0336, 1e-4)
			case "double pendulum":
				if !r.Findings.Has("remembers-start") {
					t.Errorf("got %q", r.Warnings)
				}
			}
		})
	}
}

func TestASpentPilotSaysSo(t *testing.T) {
	t.Parallel()
	if run, r := firstBy(t, hardCase(t, "Robertson"), "rbs"); run.Steady || !r.Findings.Has("pilot-unfinished") {
		t.Errorf("got %v with %q", run.Flow, r.Warnings)
	}
}

func TestSeedsKeepAPositiveVariablePositive(t *testing.T) {
	c := typedCase(t, "x' = a x (1 - x) - x y; y' = x y - 0.3 y; z' = y - z; a = 1; x(0) = 1e-6; y(0) = 1e-4", "spinup", "0", "spread", "1")
	s := must(c.changed(nil))
	for seed := range uint64(20) {
		if u := s.Initial(1, seed); min(u[0], u[1], u[2]) <= 0 || u[0] == 1e-6 {
			t.Errorf("seed %d starts at %g", seed, u)
		}
	}
}

// The same samples must give the same slopes by either stepper, which tests every form of the stiff one.
func TestBothSteppersServeEveryMethod(t *testing.T) {
	t.Parallel()
	c := with(KS(), "L", "24", "dx", "0.5", "T", "20", "spinup", "0", "spread", "1", "method", "tangent,mss,nilss,harmonic-ls")
	plain, stiff := must(Open(t.Context(), c)), must(Open(t.Context(), with(c, "stepper", "chebyshev", "dt", "0.0125")))
	if len(stiff.work.Scheme.Stages) == len(plain.work.Scheme.Stages) {
		t.Fatal("the stepper has not changed")
	}
	for _, method := range c.Methods {
		want := must(plain.Solve(t.Context(), method)).Sensitivity["u2"]
		near(t, method, must(stiff.Solve(t.Context(), method)).Sensitivity["u2"], want, 0.05*math.Abs(want))
	}
	near(t, "shadow", must(stiff.Shadow(t.Context(), 0.01)).Slope["u"], must(plain.Shadow(t.Context(), 0.01)).Slope["u"], 0.02)
}

func TestStoredCasesKeepTheirStepperGridAndNames(t *testing.T) {
	const text, scales = "u_t = -u u_x - stepper u_xx - u_xxxx; stepper = 1; N = 8; L = 16; periodic",
		"dt=0.0005,sample=0.5,T=10,spinup=10,cutoff=0.3,segment=10,average=30000,size=1.4,spread=0.025"
	c := with(KS(), "equations", text, "scales", scales, "stepper", "1.1", "N", "3")
	if s := must(c.changed(nil)); s.StepperName() != "rk4" || c.Dx != 0.25 || c.Parameters[0] != 1.1 || c.Get("scales") != scales {
		t.Errorf("got %s at dx = %g, with %v", s.StepperName(), c.Dx, c.Parameters)
	}
	var back Case
	if err := json.Unmarshal(must(json.Marshal(with(c, "s.stepper", "chebyshev"))), &back); err != nil || back.Stepper != "chebyshev" {
		t.Errorf("got %q, %v", back.Stepper, err)
	}
	for _, system := range Systems() {
		if system.Get("dx") != "" && !strings.Contains(system.Get("scales"), "chebyshev") {
			system.Dx /= 2
			if got := must(system.changed(nil)).StepperName(); got != "rk4" {
				t.Errorf("%s on a finer grid takes %s", system.System, got)
			}
		}
	}
}
