package study

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/shadowlab/core/system"
)

// The equations are written out again here, and share no code with the engine.
var independent = map[string]func(u []float64, s float64) []float64{
	"ks": func(u []float64, c float64) (f []float64) {
		w := slices.Concat(u[:1], []float64{0}, u, []float64{0}, u[len(u)-1:])
		for i := 2; i < len(w)-2; i++ {
			f = append(f, -(w[i+1]*w[i+1]-w[i-1]*w[i-1])/4-c*(w[i+1]-w[i-1])/2-(w[i+1]-2*w[i]+w[i-1])-
				(w[i+2]-4*w[i+1]+6*w[i]-4*w[i-1]+w[i-2]))
		}
		return f
	},
	"lorenz63": func(u []float64, rho float64) []float64 {
		return []float64{10 * (u[1] - u[0]), u[0]*(rho-u[2]) - u[1], u[0]*u[1] - 8*u[2]/3}
	},
}

func rungeKutta(f func([]float64) []float64, u []float64, dt float64) {
	at := func(share float64, k []float64) []float64 {
		return f(floats.AddScaledTo(make([]float64, len(u)), u, share*dt, k))
	}
	k1 := f(u)
	k2 := at(0.5, k1)
	k3 := at(0.5, k2)
	k4 := at(1, k3)
	for i := range u {
		u[i] += dt / 6 * (k1[i] + 2*k2[i] + 2*k3[i] + k4[i])
	}
}

func TestAShadowSolvesTheEquationFromItsFirstState(t *testing.T) {
	for _, c := range []Case{KS(), with(Lorenz63(), "T", "12")} {
		s, delta := must(Open(t.Context(), c)), 2*c.ShadowDelta()
		shadow := must(s.Shadow(t.Context(), delta))
		f := func(u []float64) []float64 { return independent[c.System](u, c.Parameters[0]+delta) }
		u := slices.Clone(shadow.States.RawRowView(0))
		for j := 1; j < len(shadow.Clock); j++ {
			for range s.work.Trajectory.Substeps {
				rungeKutta(f, u, (shadow.Clock[j]-shadow.Clock[j-1])/float64(s.work.Trajectory.Substeps))
			}
			if miss := floats.Distance(u, shadow.States.RawRowView(j), math.Inf(1)); miss > 1e-4 {
				t.Fatalf("%s: sample %d is missed by %g", c.System, j, miss)
			}
		}
		if near, far := slices.Max(shadow.Distance), slices.Max(shadow.SameStartDistance); shadow.Delta != delta || near > 3*delta || far < 5*near {
			t.Errorf("%s at δ = %g: the shadow gets %g away, and the same start %g", c.System, shadow.Delta, near, far)
		}
	}
}

func TestThePapersCaseHasShadowsAtATenth(t *testing.T) {
	t.Parallel()
	reached := 0
	for seed := 1; seed <= 10; seed++ {
		if must(must(Open(t.Context(), with(KS(), "seed", fmt.Sprint(seed)))).Shadow(t.Context(), 0.1)).Delta == 0.1 {
			reached++
		}
	}
	if reached < 9 {
		t.Errorf("%d seeds of 10 have one", reached)
	}
}

// mss solves the linear problem by other means. Its v is normal to f.
func TestASmallShadowIsTheLinearOne(t *testing.T) {
	for _, c := range []Case{small(), Lorenz63()} {
		s := must(Open(t.Context(), c))
		shadow, mss := must(s.Shadow(t.Context(), -c.ShadowDelta()/1000)), must(s.Solve(t.Context(), "mss"))
		f := make([]float64, s.work.Trajectory.U.Cols)
		for j := range s.work.Trajectory.U.Rows {
			v := shadow.Linear.RawRowView(j)
			s.work.Trajectory.System.RHS(f, s.work.Trajectory.U.Row(j), s.work.Trajectory.P)
			floats.AddScaled(v, -floats.Dot(v, f)/floats.Dot(f, f), f)
		}
		shadow.Linear.Sub(shadow.Linear, mss.Fields.V)
		near(t, c.System+": v against mss's", mat.Norm(shadow.Linear, 2)/mat.Norm(mss.Fields.V, 2), 0, 0.02)
		for objective, want := range mss.Sensitivity {
			near(t, c.System+" "+objective, shadow.Slope[objective], want, 0.02)
		}
	}
}

func TestAShadowDoesNotDependOnWhatWasAskedBefore(t *testing.T) {
	used := must(Open(t.Context(), Lorenz63()))
	ctx, stop := context.WithCancel(t.Context())
	must(used.Shadow(ctx, 3))
	stop()
	for range 100 { // enough work to ask the old context whether to stop
		must(used.Shadow(t.Context(), 1.3))
	}
	fresh := must(must(Open(t.Context(), Lorenz63())).Shadow(t.Context(), 1.3))
	if !mat.Equal(must(used.Shadow(t.Context(), 1.3)).States, fresh.States) {
		t.Error("the two differ")
	}
}

func TestAShadowThatIsNotFoundKeepsTheLargestThatWas(t *testing.T) {
	s := must(Open(t.Context(), with(Lorenz63(), "T", "5")))
	shadow := must(s.Shadow(t.Context(), -27))
	if shadow.Delta <= -27 || shadow.Delta > -1 || !strings.Contains(shadow.Warnings[0], "No shadow was found at δ = -27") || shadow.Gap > 1e-10 {
		t.Errorf("got δ = %g, with %q", shadow.Delta, shadow.Warnings)
	}
	for _, delta := range []float64{0, math.NaN(), -29} {
		if _, err := s.Shadow(t.Context(), delta); !errors.Is(err, ErrInput) {
			t.Errorf("δ = %g: got %v", delta, err)
		}
	}
}

// The cycle has r² = μ and the frequency 1 + μ, so the shadow's clock is known.
func TestTheShadowOfACycleKeepsItsOwnTime(t *testing.T) {
	shadow := must(must(Open(t.Context(), For(must(system.Define(hopf()))))).Shadow(t.Context(), 0.1))
	last := len(shadow.Clock) - 1
	near(t, "pace", (shadow.Clock[last]-shadow.Clock[last/2])/(0.05*float64(last-last/2)), 1.7/1.8, 1e-6)
	near(t, "slope", shadow.Slope["J"], (0.8*0.8-0.7*0.7)/0.1, 0.02)
}
