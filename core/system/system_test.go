package system_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/shadowlab/core/system"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestBuiltInDerivatives(t *testing.T) {
	for _, sys := range []system.System{system.Lorenz63(), must(system.KS(4, 1, 0, 4)), must(system.KS(10, 0.5, 1.3, 7.1))} {
		if err := system.Check(sys); err != nil {
			t.Error(err)
		}
	}
}

// u = sin²(πx/L) meets the wall conditions, and is even about each wall.
func TestKSIsSecondOrder(t *testing.T) {
	const length, c, a, b = 8, 0.3, 1.2, 0.7
	miss := func(dx float64) (worst float64) {
		sys := must(system.KS(length, dx, 0, length))
		n, k := sys.Info().Size, 2*math.Pi/length
		u, want, got := make([]float64, n), make([]float64, n), make([]float64, n)
		for i := range u {
			sin, cos := math.Sincos(k * float64(i+1) * dx)
			u[i] = (1 - cos) / 2
			want[i] = -(u[i]+c)*k*sin/2 - a*k*k*cos/2 + b*k*k*k*k*cos/2
		}
		sys.RHS(got, u, []float64{c, a, b})
		return floats.Distance(got, want, math.Inf(1))
	}
	if order := math.Log2(miss(0.25) / miss(0.125)); math.Abs(order-2) > 0.05 {
		t.Errorf("order %g", order)
	}
}

func TestAWindowBetweenNodesIsExactForALine(t *testing.T) {
	sys := must(system.KS(10, 0.5, 1.3, 7.1))
	u := floats.Span(make([]float64, 19), 0.5, 9.5)
	if got := sys.Objective(u, nil, 0); math.Abs(got-4.2) > 1e-12 {
		t.Errorf("the mean of x over 1.3:7.1 is %g", got)
	}
}

func chain() system.ODE {
	return system.ODE{
		Start: make([]float64, 9), Parameters: []system.Parameter{{Name: "k", Value: 2}}, Bandwidth: 1,
		RHS: func(dst, u, p []float64) {
			for i := range u {
				dst[i] = p[0]*u[max(i-1, 0)] - u[i]*u[i]*u[min(i+1, len(u)-1)]
			}
		},
		Objectives: []system.Objective{{Name: "J", Value: func(u, p []float64) float64 { return p[0] * u[0] * u[0] }}},
	}
}

func TestCheckNamesTheFault(t *testing.T) {
	if err := system.Check(must(system.Define(chain()))); err != nil {
		t.Fatal(err)
	}
	for want, spoil := range map[string]func(*system.ODE){
		"∂f[0]/∂u[0]": func(o *system.ODE) { o.Jacobian = func(mat.Mutable, []float64, []float64) {} },
		"outside":     func(o *system.ODE) { o.Jacobian = func(dst mat.Mutable, _, _ []float64) { dst.Set(0, 5, 1) } },
		"∂f/∂k":       func(o *system.ODE) { o.Forcing = func(_, _, _ []float64, _ int) {} },
		"∂J/∂p": func(o *system.ODE) {
			o.Objectives[0].Gradient = func(du, _, u, p []float64) { du[0] = 2 * p[0] * u[0] }
		},
		"bandwidth 1": func(o *system.ODE) { o.RHS = func(dst, u, _ []float64) { dst[0] = u[8] } },
		"f[2] is NaN": func(o *system.ODE) { o.RHS = func(dst, _, _ []float64) { dst[2] = math.NaN() } },
		"index out":   func(o *system.ODE) { o.RHS = func(dst, u, _ []float64) { dst[0] = u[9] } },
		"Start":       func(o *system.ODE) { o.Start = nil },
		"of its own":  func(o *system.ODE) { o.Parameters = append(o.Parameters, o.Parameters...) },
		"positive":    func(o *system.ODE) { o.Times.T = -1 },
	} {
		ode := chain()
		spoil(&ode)
		sys, err := system.Define(ode)
		if err == nil {
			err = system.Check(sys)
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want it to name %q", err, want)
		}
	}
}

func TestDefineRefusesTooSmallABandwidth(t *testing.T) {
	for _, size := range []int{9, 5000} {
		ring := chain()
		ring.Start = make([]float64, size)
		must(system.Define(ring))
		ring.RHS = func(dst, u, _ []float64) {
			for i := range u {
				dst[i] = u[(i+1)%len(u)]
			}
		}
		if _, err := system.Define(ring); err == nil || !strings.Contains(err.Error(), "depends on u[0]") {
			t.Errorf("size %d: got %v", size, err)
		}
	}
}

func TestDifferencesHoldAtAnyScale(t *testing.T) {
	near := func(what string, got, want float64) {
		if !(math.Abs(got/want-1) < 1e-5) {
			t.Errorf("%s is %g, not %g", what, got, want)
		}
	}
	for _, small := range []float64{1, 1e-3, 1e-6, 1e-12} {
		const large = 1e6
		sys := must(system.Define(system.ODE{
			Start: []float64{1, 1, 1}, Parameters: []system.Parameter{{Name: "divisor", Value: small}, {Name: "term", Value: small}},
			RHS: func(dst, u, p []float64) {
				dst[0], dst[1], dst[2] = small/p[0]+p[1]+u[0], math.Sin(u[1]-large), u[2]*u[2]/large
			},
			Objectives: []system.Objective{{Name: "J", Value: func(_, p []float64) float64 { return small/p[0] + p[1] }}},
		}))
		u, p, f, dp := []float64{1, large, large}, sys.Info().Defaults(), make([]float64, 3), make([]float64, 2)
		band := system.NewBand(3, 2)
		sys.Jacobian(band, u, p)
		near("the slope at a large offset", band.At(1, 1), 1)
		near("the slope at a large scale", band.At(2, 2), 2)
		u[2] = 1
		sys.Gradient(f, dp, u, p, 0)
		for i, want := range []float64{-1 / small, 1} {
			sys.Forcing(f, u, p, i)
			near("the forcing", f[0], want)
			near("∂J/∂p", dp[i], want)
		}
	}
}
