package timedomain

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/system"
)

// The reference slopes, −0.92 ± 0.01 and 0.83 ± 0.02, come from an independent
// implementation with runs of length 400,000.
func TestFiniteDifferenceKS(t *testing.T) {
	t.Parallel()
	tr := orbit(t, ks(t, 128), 1, 1)
	got := must(FiniteDifference(t.Context(), tr.Flow, tr.U.Row(0), 0, Difference{Delta: 0.1, Length: 30000, Spinup: 500}))(t)
	near(t, "du/dc", got.Sensitivity[0], -0.92, 3*math.Hypot(got.Error[0], 0.01))
	near(t, "du2/dc", got.Sensitivity[1], 0.83, 3*math.Hypot(got.Error[1], 0.02))
	near(t, "standard error of du/dc", got.Error[0], 0.04, 0.015)
}

func TestErrorBarMatchesScatter(t *testing.T) {
	t.Parallel()
	var values, bars []float64
	for seed := range uint64(40) {
		tr := orbit(t, system.Lorenz63(), 1, seed+1)
		got := must(FiniteDifference(t.Context(), tr.Flow, tr.U.Row(0), 0, Difference{Delta: 1, Length: 1000, Spinup: 20}))(t)
		values, bars = append(values, got.Sensitivity[0]), append(bars, got.Error[0])
	}
	// The deviation of 40 values is itself uncertain by 11%.
	near(t, "scatter of dx/drho over its error bar", stat.StdDev(values, nil)/stat.Mean(bars, nil), 1, 0.33)
}

func TestFiniteDifferenceWarnsOfShortBatches(t *testing.T) {
	tr := orbit(t, system.Lorenz63(), 1, 1)
	got := must(FiniteDifference(t.Context(), tr.Flow, tr.U.Row(0), 0, Difference{Delta: 1, Length: 0.001}))(t)
	if len(got.Findings) != 1 || !finite(got.Error...) {
		t.Errorf("got the errors %g and the warnings %q, want finite ones and a warning", got.Error, got.Findings.Messages())
	}
}

func TestLyapunovLorenz(t *testing.T) {
	t.Parallel()
	tr := orbit(t, system.Lorenz63(), 1, 1)
	got := must(Lyapunov(t.Context(), tr.Flow, tr.U.Row(0), 3, 2000, 1))(t)
	for k, want := range []float64{0.9056, 0, -14.5723} {
		near(t, "exponent", got.Exponents[k], want, 3*got.Errors[k])
		near(t, "standard error", got.Errors[k], 0, 0.01)
	}
	near(t, "sum of the exponents", floats.Sum(got.Exponents), -(10 + 1 + 8.0/3), 1e-3)
	near(t, "dimension", got.KaplanYorke, 2.062, 0.002)
	if got.Positive != 1 || !got.Closed {
		t.Errorf("got %+v, want one positive exponent and a closed sum", got)
	}
	short := must(Lyapunov(t.Context(), tr.Flow, tr.U.Row(0), 1, 200, 1))(t)
	near(t, "the leading exponent alone", short.Exponents[0], 0.9056, 0.06)
	if short.Positive != 1 || short.Closed || short.KaplanYorke != 1 {
		t.Errorf("got %+v, want one positive exponent and the lower bound 1", short)
	}
}

// The fifteenth exponent is only 0.002, which takes a long run to resolve.
func TestLyapunovKS(t *testing.T) {
	t.Parallel()
	sys, p := ks(t, 128), []float64{0, 1, 1}
	tr := must(trajectory.Generate(t.Context(), trajectory.NewFlow(sys, p, trajectory.Stepping{}), trajectory.NewPlan(1, 0.5, 0.1, 500, 0), 1))(t)
	got := must(Lyapunov(t.Context(), tr.Flow, tr.U.Row(0), 16, 15000, 1))(t)
	near(t, "leading exponent", got.Exponents[0], 0.10, 0.01)
	if got.Positive != 15 || got.Closed {
		t.Errorf("got %+v, want 15 positive exponents and an open sum", got)
	}
}

func TestLyapunovWithoutChaos(t *testing.T) {
	for _, c := range []struct {
		name      string
		mu        float64
		start     []float64
		want      []float64
		dimension float64
	}{
		{"limit cycle", 0.8, []float64{1, 0}, []float64{0, -1.6}, 1},
		{"steady state", -0.3, []float64{0, 0}, []float64{-0.3, -0.3}, 0},
		{"nearing a steady state", -0.3, []float64{0.01, 0}, []float64{-0.3, -0.3}, 0},
		{"reaching a steady state", -5, []float64{0.01, 0}, []float64{-5, -5}, 0},
	} {
		got := must(Lyapunov(t.Context(), trajectory.NewFlow(hopf(t), []float64{c.mu, 2}, trajectory.Stepping{}), c.start, 2, 100, 1))(t)
		near(t, c.name+": error", distance(got.Exponents, c.want), 0, 1e-4)
		if got.Positive != 0 || !got.Closed || got.KaplanYorke != c.dimension {
			t.Errorf("%s: got %+v, want no positive exponent and the dimension %g", c.name, got, c.dimension)
		}
	}
}
