package study

import (
	"context"
	"errors"
	"strings"
	"testing"
)

func TestResponseFindsTheBiasOfShadowing(t *testing.T) {
	t.Parallel()
	result := must(Run(t.Context(), with(KS(), "method", "response,rbs,rbs-damped", "runs", "10")))
	r := result.Runs[0].Methods["response"]
	near(t, "du/dc", r.Sensitivity["u"], -0.90, 0.03)
	near(t, "du2/dc", r.Sensitivity["u2"], 0.83, 0.05)
	if _, again := result.Runs[1].Methods["response"]; again || r.StdErr["u"] > 0.012 || r.Rough["u"] || len(r.Warnings) > 0 {
		t.Errorf("got %+v", r)
	}
	if v := result.Verdict; v["rbs-damped"]["u"].Kind != Differs || v["rbs-damped"]["u2"].Kind != Agrees || v["rbs"]["u2"].Kind != Unknown {
		t.Errorf("got %+v", v)
	}
}

func TestResponseTellsRoughFromSmooth(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]Case{
		"Lorenz84":      textbookNamed("Lorenz84").newCase("averaging", "30000"),
		"HindmarshRose": textbookNamed("HindmarshRose").newCase("dt", "0.004", "averaging", "40000"),
	} {
		result := must(Run(t.Context(), with(c, "method", "response,nilss")))
		if r := result.Runs[0].Methods["response"]; !r.Rough["J"] || !warns(r, "no slope") || result.Verdict["nilss"]["J"].Kind != Rough {
			t.Errorf("%s: %+v, %+v", name, r, r.Curve)
		}
	}
	for _, smooth := range []struct {
		c               Case
		objective       string
		want, tolerance float64
	}{
		{with(Lorenz63(), "averaging", "60000"), "z", 1.004, 0.02},
		{vanDerPol("averaging", "40000"), "J", 0.111, 0.01},
		{with(Lorenz63(), "rho", "10", "averaging", "2000"), "z", 1, 1e-3}, // the steady state has z = ρ − 1
		// These have a bifurcation within 5% of the parameter's scale.
		{with(Lorenz63(), "rho", "0.5", "averaging", "2000"), "z", 0, 1e-9},
		{with(Lorenz63(), "rho", "1.3", "averaging", "2000"), "z", 1, 1e-3},
		// This cycle is 0.1% from the edge of its window. A separate program's finite difference gave the slope.
		{with(Lorenz63(), "rho", "100.7", "averaging", "100000"), "z", 1.631, 0.08},
	} {
		r := first(t, with(smooth.c, "method", "response")).Methods["response"]
		if near(t, "slope", r.Sensitivity[smooth.objective], smooth.want, smooth.tolerance); r.Rough[smooth.objective] {
			t.Errorf("%+v", r)
		}
	}
}

func TestAnAverageThatCancelsIsNotRough(t *testing.T) {
	t.Parallel()
	const odd = "u_t = k u_xx + sin(2 pi x/L); k = 1; L = 1; dx = 0.1; periodic"
	result := must(Run(t.Context(), typedCase(t, odd, "method", "harmonic-ls,response", "averaging", "100")))
	if r := result.Runs[0].Methods["response"]; r.Rough["u"] || result.Verdict["harmonic-ls"]["u"].Kind != Agrees {
		t.Errorf("got %+v and %+v", r, result.Verdict)
	}
}

func TestResponseDoesNotDependOnTheWorkers(t *testing.T) {
	c := small("method", "response,rbs", "averaging", "10000", "wrt", "all")
	c.Workers = 1
	one := must(Run(t.Context(), c))
	c.Workers = 5
	if withoutTimes(one) != withoutTimes(must(Run(t.Context(), c))) || len(one.Runs[0].Methods["response"].Gradient) != 3 {
		t.Error("five workers give other numbers than one")
	}
}

func TestAStoppedResponseKeepsWhatItHas(t *testing.T) {
	c := with(Lorenz63(), "method", "response,rbs", "averaging", "20000")
	whole := first(t, c).Methods["response"]
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	result, err := Run(WithProgress(ctx, func(fraction float64) {
		if fraction > 0.6 {
			stop()
		}
	}), c)
	part := result.Runs[0].Methods["response"]
	if !errors.Is(err, context.Canceled) || !result.Incomplete || !warns(part, "provisional") || part.StdErr["z"] <= whole.StdErr["z"] {
		t.Errorf("got %+v, %v", part, err)
	}
}

func TestVerdicts(t *testing.T) {
	truth := func(slope, stdErr float64, rough bool) MethodResult {
		return MethodResult{
			Sensitivity: Values{"J": slope}, StdErr: Values{"J": stdErr}, Rough: map[string]bool{"J": rough},
			Curve: &Curve{Values: []float64{0, 1}, Average: map[string][]float64{"J": {0, slope}}},
		}
	}
	seeds := func(median, width float64) Summary {
		return Summary{Median: median, Q1: median - width/2, Q3: median + width/2, Count: 20}
	}
	for _, c := range []struct {
		s     Summary
		truth MethodResult
		kind  VerdictKind
		says  string
	}{
		{seeds(1.01, 0.05), truth(1, 0.01, false), Agrees, "to within 0.039"},
		{seeds(1.1, 0.02), truth(1, 0.01, false), Differs, "by 0.1 ± 0.011, or 10%"},
		{seeds(1, 0), truth(1, 0.01, true), Rough, "no slope"},
		{seeds(1, 5), truth(1, 0.01, false), Unknown, "too large"},
		{seeds(1, 0.01), truth(1, 0.5, false), Unknown, "too large"},
		{Summary{Median: 2, Count: 1}, truth(1, 0.01, false), Differs, "on one seed"},
		{seeds(0, 0), truth(0, 1e-149, false), Agrees, "agrees"},
	} {
		if v := verdictOn(c.s, c.truth, "J"); v.Kind != c.kind || !strings.Contains(v.Text, c.says) {
			t.Errorf("%+v: got %+v", c.s, v)
		}
	}
}
