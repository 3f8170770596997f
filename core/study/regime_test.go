package study

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"example.com/shadowlab/core/system"
)

// firstBy returns the first seed's result by one method.
func firstBy(t *testing.T, c Case, method string) (SeedResult, MethodResult) {
	t.Helper()
	result, err := Run(t.Context(), with(c, "method", method))
	if err != nil {
		t.Fatal(err)
	}
	return result.Runs[0], result.Runs[0].Methods[method]
}

// advised returns the value that a message gives after some words.
func advised(t *testing.T, message, words string) string {
	t.Helper()
	match := regexp.MustCompile(regexp.QuoteMeta(words) + `(\d+(\.\d+)?(e-\d+)?)`).FindStringSubmatch(message)
	if match == nil {
		t.Fatalf("%q gives no value after %q", message, words)
	}
	return match[1]
}

// mended returns the case with the remedy of one of a result's findings.
func mended(t *testing.T, c Case, r MethodResult, code Code) Case {
	t.Helper()
	i := slices.IndexFunc(r.Findings, func(f Finding) bool { return f.Code == code && len(f.Remedy) > 0 })
	if i < 0 {
		t.Fatalf("there is no remedy for %s in %+v", code, r.Findings)
	}
	for name, value := range r.Findings[i].Remedy {
		c = with(c, name, value)
	}
	return c
}

func TestEachRemedyMendsItsFinding(t *testing.T) {
	t.Parallel()
	for code, c := range map[Code]Case{
		"transient":        with(KS(), "spinup", "0", "method", "rbs"),
		"short-run":        with(KS(), "T", "10", "method", "rbs"),
		"few-harmonics":    with(small(), "q", "3", "method", "harmonic"),
		"dilation-cut-off": lorenz("q", "100", "method", "harmonic"),
		"few-periods":      vanDerPol("T", "20", "method", "harmonic-ls"),
		"cycle-ends":       vanDerPol("method", "nilss"),
		"tangent-grows":    lorenz("method", "tangent"),
		"short-batches":    lorenz("fdlength", "10", "method", "fd"),
	} {
		c = mended(t, c, first(t, c).Methods[c.Methods[0]], code)
		if got := first(t, c).Methods[c.Methods[0]]; got.Findings.Has(code) || !slices.Equal(got.Warnings, got.Findings.Messages()) {
			t.Errorf("after the remedy for %s: %q", code, got.Warnings)
		}
	}
}

func TestAFlowWithoutFrictionIsNoticed(t *testing.T) {
	for text, want := range map[string]bool{
		"x'' = -g sin(x); g = 1; x(0) = 1":                        true,
		"x' = a x - x y; y' = x y - y; a = 2; x(0) = 2; y(0) = 1": true, // volumes come back after each turn
		"x'' = -0.05 x' - g x + cos(t); g = 2":                    false,
	} {
		if _, r := firstBy(t, typedCase(t, text), "rbs"); r.Findings.Has("keeps-volumes") != want {
			t.Errorf("%s: %q", text, r.Warnings)
		}
	}
}

func sketch(start []float64, value float64, rhs func(dst, u, p []float64)) Case {
	return For(must(system.Define(system.ODE{
		Start: start, Parameters: []system.Parameter{{Name: "s", Value: value}}, RHS: rhs,
		Objectives: []system.Objective{{Name: "J", Value: func(u, _ []float64) float64 { return u[0] }}},
	})))
}

func lorenz(settings ...string) Case { return with(Lorenz63(), settings...) }

func TestKindsOfFlow(t *testing.T) {
	torus := sketch([]float64{0, 0, 0}, 1, func(dst, u, p []float64) {
		dst[0], dst[1], dst[2] = p[0]*math.Cos(u[1])+math.Cos(u[2])-u[0], 1, math.Pi
	})
	slowCycle := vanDerPol("mu", "0.01", "spread", "1.5", "seed", "3")
	for name, test := range map[string]struct {
		Case
		kind, ends FlowKind
		period     float64
	}{
		"KS":                     {KS(), Chaotic, "", 0},
		"KS over a short time":   {with(KS(), "T", "10"), Chaotic, "", 0},
		"KS with no spin-up":     {with(KS(), "spinup", "0"), Transient, Chaotic, 0},
		"Lorenz":                 {lorenz(), Chaotic, "", 0},
		"Lorenz at rest":         {lorenz("rho", "10"), Steady, "", 0},
		"transient chaos":        {lorenz("rho", "22", "spinup", "1", "T", "5"), Transient, Steady, 0},
		"Lorenz's cycle":         {lorenz("rho", "350"), Cycle, "", 0.3885},
		"Van der Pol":            {vanDerPol(), Cycle, "", 6.663},
		"a cycle slow to settle": {slowCycle, Transient, Cycle, 6.283},
		"a forced response":      {textbookNamed("ForcedLinear").newCase(), Cycle, "", 6.283},
		"forced chaos":           {textbookNamed("Duffing").newCase(), Chaotic, "", 0},
		"two periods":            {torus, Regular, "", 0},
	} {
		got := must(Open(t.Context(), test.Case)).Seed().Flow
		if got.Kind != test.kind || got.Ends != test.ends || math.Abs(got.Period-test.period) > 1e-3 {
			t.Errorf("%s: got %#v", name, got)
		}
	}
}

func TestSmallChaosFarFromTheOriginIsNotSteady(t *testing.T) {
	c := sketch([]float64{1e5, 1e5, 1e5 + 25}, 28, func(dst, u, p []float64) {
		system.Lorenz63().RHS(dst, []float64{u[0] - 1e5, u[1] - 1e5, u[2] - 1e5}, []float64{p[0], 10, 8.0 / 3})
	})
	for seed := range 10 {
		if got := must(Open(t.Context(), with(c, "seed", fmt.Sprint(seed)))).Seed().Flow; got.Kind != Chaotic {
			t.Errorf("seed %d: %v", seed, got)
		}
	}
}

func TestAnEscapeIsAnError(t *testing.T) {
	spiral := func(dst, u, p []float64) { dst[0], dst[1] = p[0]*u[0]-u[1], u[0]+p[0]*u[1] }
	for name, c := range map[string]Case{
		"fast":           textbookNamed("Growth").newCase(),
		"slow":           textbookNamed("Growth").newCase("k", "0.002"),
		"past any float": textbookNamed("Growth").newCase("k", "9"),
		"a spiral":       sketch([]float64{1, 0}, 0.05, spiral),
		"a fall":         sketch([]float64{0, 0}, 1, func(dst, u, p []float64) { dst[0], dst[1] = u[1], p[0] }),
		"in finite time": sketch([]float64{1}, 1, func(dst, u, p []float64) { dst[0] = p[0] + u[0]*u[0] }),
	} {
		if _, err := Run(t.Context(), c); err == nil || !strings.Contains(err.Error(), "no long-time average") {
			t.Errorf("%s: got %v", name, err)
		}
	}
	phase := sketch([]float64{0, 0}, 2, func(dst, u, p []float64) { dst[0], dst[1] = p[0]-math.Sin(u[0]), -u[1] })
	if _, r := firstBy(t, phase, "harmonic-ls"); !warns(r, "no long-time average of J") {
		t.Errorf("the average of a phase: %v", r.Warnings)
	}
}

func TestTheRemedyForABlowUpWorks(t *testing.T) {
	for name, test := range map[string]struct {
		Case
		setting, words string
	}{
		"Hénon–Heiles": {textbookNamed("HenonHeiles").newCase(), "spread", "spread = "},
		"logistic":     {textbookNamed("Logistic").newCase("seed", "3"), "spread", "spread = "},
		"Rabinovich":   {textbookNamed("RabinovichFabrikant").newCase("seed", "3"), "spread", "spread = "},
		"a long step":  {with(KS(), "dt", "0.5"), "dt", "dt, such as "},
		"stiff":        {textbookNamed("VdP50").newCase("mu", "200"), "dt", "dt, such as "},
		"a = 2":        {with(KS(), "a", "2"), "dx", "; dx = "},
	} {
		_, err := Open(t.Context(), test.Case)
		if err == nil {
			t.Fatalf("%s did not blow up", name)
		}
		if _, err := Open(t.Context(), with(test.Case, test.setting, advised(t, err.Error(), test.words))); err != nil {
			t.Errorf("%s, after the advice: %v", name, err)
		}
	}
}

func TestTheAdviceOnACycleWorks(t *testing.T) {
	_, r := firstBy(t, vanDerPol(), "harmonic")
	if warns(r, "Raise T") || !warns(r, "cycle of period 6.663") {
		t.Errorf("warned %q", r.Warnings)
	}
	_, r = firstBy(t, mended(t, vanDerPol(), r, "broken-period"), "harmonic")
	if got := r.Sensitivity["J"]; math.Abs(got-0.111) > 0.003 || len(r.Warnings) != 1 {
		t.Errorf("got %g and %q", got, r.Warnings)
	}
}

func TestALongTimeStepIsNoticed(t *testing.T) {
	c := textbookNamed("VdP50").newCase("T", "100")
	_, r := firstBy(t, c, "nilss")
	if _, r = firstBy(t, mended(t, c, r, "long-step"), "nilss"); warns(r, "time step") {
		t.Errorf("after the advice: %q", r.Warnings)
	}
}

func TestAMethodWithNoResultCannotBeReadAsZero(t *testing.T) {
	c := textbookNamed("RabinovichFabrikant").newCase("method", "nilss,fd", "spread", "0.01", "runs", "2")
	result, err := Run(t.Context(), c)
	got := result.Summary["fd"]["J"]
	if !errors.Is(err, ErrNoResult) || !math.IsNaN(got.Median) || got.Failed != 2 || result.Has("fd") || !result.Has("nilss") {
		t.Fatalf("got %+v and %v", got, err)
	}
	var read Result
	read.Case = c
	if err := json.Unmarshal(must(json.Marshal(result)), &read); err != nil || read.Summary["fd"] != nil || read.Failed["fd"] != 2 {
		t.Errorf("JSON has %v and %v: %v", read.Summary, read.Failed, err)
	}
}
