package study

import (
	"math"
	"testing"
)

// The medians and interquartile ranges are those of an independent NumPy
// implementation at c = 0.5, over 200 seeds of its own (40 for mss).
func TestEnsemblesMatchTheIndependentTable(t *testing.T) {
	t.Parallel()
	type cell struct{ median, iqr float64 }
	table := map[string]map[string]cell{
		"harmonic":    {"u": {-0.994, 0.023}, "u2": {0.89, 0.19}},
		"rbs":         {"u": {-0.98, 0.41}, "u2": {0.5, 9}},
		"rbs-coupled": {"u": {-0.983, 0.021}, "u2": {0.88, 0.47}},
		"rbs-damped":  {"u": {-0.974, 0.005}, "u2": {0.86, 0.15}},
		"mss":         {"u": {-0.988, 0.008}, "u2": {0.89, 0.11}},
	}
	for _, c := range []Case{with(KS(), "runs", "80", "method", "harmonic,rbs,rbs-coupled,rbs-damped"), with(KS(), "runs", "10", "method", "mss")} {
		for method, summaries := range must(Run(t.Context(), c)).Summary {
			for objective, got := range summaries {
				// A median's standard error is about 0.93 IQR/√n; allow three of them.
				want := table[method][objective]
				near(t, method+" "+objective, got.Median, want.median, 3*0.93*want.iqr*math.Sqrt(1/float64(c.Runs)+1/200.0))
				near(t, method+" "+objective+" log₂ of the spread", math.Log2((got.Q3-got.Q1)/want.iqr), 0, 1.5)
			}
		}
	}
	fd := first(t, with(KS(), "method", "fd")).Methods["fd"]
	near(t, "fd u", fd.Sensitivity["u"], -0.92, 3*math.Hypot(fd.StdErr["u"], 0.01))
	near(t, "fd u2", fd.Sensitivity["u2"], 0.83, 3*math.Hypot(fd.StdErr["u2"], 0.02))
	near(t, "fd's standard error", fd.StdErr["u"], 0.025, 0.025)
}

func TestLorenzMatchesLeastSquaresShadowing(t *testing.T) {
	t.Parallel()
	result := must(Run(t.Context(), with(Lorenz63(), "runs", "20", "wrt", "all", "method", "harmonic,mss,nilss")))
	for _, method := range result.Case.Methods {
		for parameter, want := range map[string][2]float64{"rho": {1.016, 0.04}, "sigma": {0.13, 0.04}, "beta": {-1.65, 0.15}} {
			var values []float64
			for _, run := range result.Runs {
				values = append(values, run.Methods[method].Gradient[parameter]["z"])
			}
			near(t, method+" by "+parameter, Summarize(values).Median, want[0], want[1])
		}
	}
}
