package study

import (
	"encoding/json"
	"fmt"
	"math"
	"sync"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/shadowlab/core/system"
)

// hopf has the limit cycle r² = μ at the frequency 1 + μ. Its objective μ r² has
// the average μ², half of whose slope 2μ comes through ∂J/∂s.
func hopf() system.ODE {
	return system.ODE{
		Start: []float64{1, 0}, Parameters: []system.Parameter{{Name: "mu", Value: 0.7}},
		RHS: func(dst, u, p []float64) {
			r2 := u[0]*u[0] + u[1]*u[1]
			dst[0], dst[1] = (p[0]-r2)*u[0]-(1+r2)*u[1], (p[0]-r2)*u[1]+(1+r2)*u[0]
		},
		Objectives: []system.Objective{{Name: "J", Value: func(u, p []float64) float64 { return p[0] * (u[0]*u[0] + u[1]*u[1]) }}},
	}
}

func TestLimitCycleMatchesItsClosedForm(t *testing.T) {
	c := with(For(must(system.Define(hopf()))), "method", "harmonic,rbs-gmres,mss,nilss,fd", "wrt", "all", "q", "30")
	// Over whole periods the periodic methods are exact.
	for T, tolerance := range map[float64]float64{10 * math.Pi / 1.7: 1e-6, 50: 0.03} {
		for method, r := range first(t, with(c, "T", fmt.Sprint(T))).Methods {
			allowed := 2 / T // the end effects of the time-domain methods
			if MethodNamed(method).Adjoint {
				allowed = tolerance
			}
			near(t, fmt.Sprint(method, " at T = ", T, " ", r.Error), r.Sensitivity["J"], 1.4, allowed)
			near(t, method+"'s gradient", r.Gradient["mu"]["J"], r.Sensitivity["J"], 1e-8)
		}
	}
}

func TestAFaultySystemGetsAnErrorThatNamesTheCause(t *testing.T) {
	nan := math.NaN()
	for want, spoil := range map[string]func(*system.ODE){
		"right-hand side of custom is NaN": func(o *system.ODE) { o.RHS = func(dst, _, _ []float64) { dst[1] = nan } },
		"became NaN at t = ":               func(o *system.ODE) { o.RHS = func(dst, u, _ []float64) { dst[0], dst[1] = -1, math.Sqrt(u[0]) } },
		"index out of range [2]":           func(o *system.ODE) { o.RHS = func(dst, u, _ []float64) { dst[0] = u[2] } },
		"objective J is NaN":               func(o *system.ODE) { o.Objectives[0].Value = func(_, _ []float64) float64 { return nan } },
		"Jacobian is NaN":                  func(o *system.ODE) { o.Jacobian = func(dst mat.Mutable, _, _ []float64) { dst.Set(0, 0, nan) } },
		"∂f/∂mu is NaN":                    func(o *system.ODE) { o.Forcing = func(dst, _, _ []float64, _ int) { dst[0] = nan } },
		"(custom_test.go:":                 func(o *system.ODE) { o.RHS = func(dst, _, _ []float64) { dst[2] = 0 } },
		`name "all"`:                       func(o *system.ODE) { o.Parameters[0].Name = "all" },
	} {
		ode := hopf()
		spoil(&ode)
		_, err := Run(t.Context(), with(For(must(system.Define(ode))), "q", "10", "runs", "2", "method", "harmonic,rbs,mss"))
		wantError(t, err, want)
	}
	short := Lorenz63()
	short.Parameters = short.Parameters[:2]
	wantError(t, short.Validate(), "2 parameters", "takes 3")
}

func TestASessionIsSafeToShare(t *testing.T) {
	s := must(Open(t.Context(), small()))
	want := must(s.Solve(t.Context(), "harmonic")).Sensitivity
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			match(t, "shared", must(s.Solve(t.Context(), "harmonic")).Sensitivity, want, 0)
			must(s.Adjoint(t.Context(), "rbs", "u"))
			must(s.HarmonicModes(t.Context(), 2)).Fields(1)
			s.Close()
		})
	}
	group.Wait()
}

func TestAFaultyProgressFunctionDoesNotEndTheProcess(t *testing.T) {
	must(Run(WithProgress(t.Context(), nil), small()))
	_, err := Run(WithProgress(t.Context(), func(float64) { panic("no bar") }), small())
	wantError(t, err, "no bar")
}

func TestAResultKeepsItsOwnCase(t *testing.T) {
	c := with(For(must(system.KS(32, 1, 8, 16))), "T", "10")
	result := must(Run(t.Context(), c))
	c.Parameters[0] = 9
	data := must(json.Marshal(result))
	wantError(t, json.Unmarshal(data, new(Result)), `system cannot be "ks (custom)"`)
	again := Result{Case: c}
	if err := json.Unmarshal(data, &again); err != nil || again.Case.Get("c") != "0.5" {
		t.Errorf("c is %s, %v", again.Case.Get("c"), err)
	}
}
