package timedomain

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/system"
)

// must returns a function that gives value, or fails the test on err.
func must[T any](value T, err error) func(testing.TB) T {
	return func(tb testing.TB) T {
		tb.Helper()
		if err != nil {
			tb.Fatal(err)
		}
		return value
	}
}

func ks(tb testing.TB, length float64) system.System {
	return must(system.KS(length, 1, 0, length))(tb)
}

// orbit returns a trajectory at the system's default parameters.
func orbit(tb testing.TB, sys system.System, T float64, seed uint64) *trajectory.Trajectory {
	info := sys.Info()
	plan := trajectory.NewPlan(T, info.Times.Sample, sys.MaxStep(info.Defaults()), info.Times.Spinup, 0)
	return must(trajectory.Generate(tb.Context(), trajectory.NewFlow(sys, info.Defaults(), trajectory.Stepping{}), plan, seed))(tb)
}

func median(x []float64) float64 {
	return stat.Quantile(0.5, stat.Empirical, slices.Sorted(slices.Values(x)), nil)
}

func near(tb testing.TB, what string, got, want, tolerance float64) {
	tb.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		tb.Errorf("%s = %.10g, want %.10g ± %.2g", what, got, want, tolerance)
	}
}

// hopf returns the Hopf normal form r′ = μ r − r³, θ′ = ω + r²/2 at μ = 0.8. Its
// limit cycle has r² = μ, so the averages of its objectives are μ and μ² + ω.
func hopf(tb testing.TB) system.System {
	squared := func(u []float64) float64 { return u[0]*u[0] + u[1]*u[1] }
	return must(system.Define(system.ODE{
		Start:      []float64{1, 0},
		Parameters: []system.Parameter{{Name: "mu", Value: 0.8}, {Name: "omega", Value: 2}},
		RHS: func(dst, u, p []float64) {
			growth, turn := p[0]-squared(u), p[1]+squared(u)/2
			dst[0], dst[1] = growth*u[0]-turn*u[1], growth*u[1]+turn*u[0]
		},
		Objectives: []system.Objective{
			{Name: "r2", Value: func(u, _ []float64) float64 { return squared(u) }},
			{Name: "weighted", Value: func(u, p []float64) float64 { return p[0]*squared(u) + p[1] }},
		},
	}))(tb)
}

// scalar returns the system u′ = f(u, s), with the objective j(u).
func scalar(tb testing.TB, s float64, f func(u, s float64) float64, j func(float64) float64) system.System {
	return must(system.Define(system.ODE{
		Start:      []float64{0},
		Parameters: []system.Parameter{{Name: "s", Value: s}},
		RHS:        func(dst, u, p []float64) { dst[0] = f(u[0], p[0]) },
		Objectives: []system.Objective{{Name: "j", Value: func(u, _ []float64) float64 { return j(u[0]) }}},
	}))(tb)
}

// method gives the package's methods one signature.
type method struct {
	name string
	run  func(ctx context.Context, tr *trajectory.Trajectory, parameter int) (*Result, error)
}

var (
	tangentMethod = method{"tangent", Tangent}
	mssMethod     = method{"mss", func(ctx context.Context, tr *trajectory.Trajectory, parameter int) (*Result, error) {
		return MSS(ctx, tr, parameter, tr.Info.Times.Segment)
	}}
	nilssMethod = method{"nilss", func(ctx context.Context, tr *trajectory.Trajectory, parameter int) (*Result, error) {
		return NILSS(ctx, tr, parameter, tr.Info.Times.Segment, 1)
	}}
	differenceMethod = method{"fd", func(ctx context.Context, tr *trajectory.Trajectory, parameter int) (*Result, error) {
		d := Difference{Delta: 0.05, Length: 10 * tr.T(), Spinup: tr.Info.Times.Spinup}
		return FiniteDifference(ctx, tr.Flow, tr.U.Row(0), parameter, d)
	}}
	// lyapunovMethod returns the two leading exponents in place of sensitivities.
	lyapunovMethod = method{"lyapunov", func(ctx context.Context, tr *trajectory.Trajectory, _ int) (*Result, error) {
		spectrum, err := Lyapunov(ctx, tr.Flow, tr.U.Row(0), min(2, tr.U.Cols), 5*tr.T(), 1)
		if err != nil {
			return nil, err
		}
		return &Result{Sensitivity: spectrum.Exponents}, nil
	}}
	shadowing  = []method{mssMethod, nilssMethod}
	allMethods = []method{tangentMethod, mssMethod, nilssMethod, differenceMethod, lyapunovMethod}
)

// distance returns |x − y|/|y|.
func distance(x, y []float64) float64 { return floats.Distance(x, y, 2) / floats.Norm(y, 2) }

func wantError(tb testing.TB, what string, err error, words string) {
	tb.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		tb.Errorf("%s: the error is %v, want one with %q", what, err, words)
	}
}
