package timedomain

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/system"
)

// directMSS returns the v_i of least norm by a dense solve. It takes Φ_i and b_i
// from differences of nonlinear trajectories, and so uses no tangent code.
func directMSS(t *testing.T, tr *trajectory.Trajectory, parameter int, bounds []int) []float64 {
	n, count := tr.U.Cols, len(bounds)-1
	a, b := mat.NewDense(count*n, (count+1)*n, nil), mat.NewVecDense(count*n, nil)
	for i := range count {
		// x is the state followed by the parameter.
		flow := func(end, x []float64) {
			p := slices.Clone(tr.P)
			p[parameter] = x[n]
			copy(end, x)
			stepper := trajectory.NewFlow(tr.System, p, trajectory.Stepping{}).Stepper()
			for range (bounds[i+1] - bounds[i]) * tr.Substeps {
				stepper.Step(end, tr.Step())
			}
		}
		x, derivative := append(slices.Clone(tr.U.Row(bounds[i])), tr.P[parameter]), mat.NewDense(n, n+1, nil)
		fd.Jacobian(derivative, flow, x, &fd.JacobianSettings{Formula: fd.Central, Step: 1e-6})
		end, f := make([]float64, n), mat.NewVecDense(n, nil)
		flow(end, x)
		tr.System.RHS(f.RawVector().Data, end, tr.P)
		var along mat.VecDense
		along.MulVec(derivative.T(), f)
		derivative.RankOne(derivative, -1/mat.Dot(f, f), f, &along)
		for row := range n {
			for column := range n {
				a.Set(i*n+row, i*n+column, -derivative.At(row, column))
			}
			a.Set(i*n+row, (i+1)*n+row, 1)
			b.SetVec(i*n+row, derivative.At(row, n))
		}
	}
	var v mat.VecDense
	if err := v.SolveVec(a, b); err != nil {
		t.Fatal(err)
	}
	return v.RawVector().Data
}

func TestMSSMatchesDirectSolve(t *testing.T) {
	t.Parallel()
	// Neither T is a multiple of its segment. KS is matrix-free, and Lorenz is not.
	for _, tr := range []*trajectory.Trajectory{orbit(t, ks(t, 48), 47, 3), orbit(t, system.Lorenz63(), 5.3, 3)} {
		for _, segment := range []float64{tr.Info.Times.Segment, math.Inf(1)} {
			bounds, n := split(tr, segment), tr.U.Cols
			got, want := must(MSS(t.Context(), tr, 1, segment))(t), directMSS(t, tr, 1, bounds)
			for i, j := range bounds[:len(bounds)-1] {
				what := fmt.Sprintf("%s, segment %g: error in v_%d", tr.Info.Name, segment, i)
				near(t, what, distance(got.V.Row(j), want[i*n:][:n]), 0, 2e-4)
			}
			if got.Residual > mssTolerance || len(got.History) == 0 || len(got.History) > 10 || got.Findings != nil {
				t.Errorf("residual %g, history %g, warnings %q; want quick convergence", got.Residual, got.History, got.Findings.Messages())
			}
		}
	}
}

func TestMSSWarnsWhenItStopsShort(t *testing.T) {
	tr := orbit(t, system.Lorenz63(), 5, 1)
	got := must(newMarcher(t.Context(), tr, 0).mss(split(tr, 0.5), 0))(t)
	if len(got.Findings) != 1 || got.Residual != 1 {
		t.Errorf("with no iterations the residual is %g and the warnings are %q", got.Residual, got.Findings.Messages())
	}
}

// An independent implementation gives MSS medians of −0.988 and 0.89, with
// interquartile ranges of 0.008 and 0.11. The median of nine seeds has a standard
// error of a third of that range, and the tolerances are three of those.
func TestPaperCase(t *testing.T) {
	t.Parallel()
	var mean, square [2][]float64
	var apart []float64
	for seed := range uint64(9) {
		tr := orbit(t, ks(t, 128), 100, seed+1)
		mss, nilss := must(mssMethod.run(t.Context(), tr, 0))(t), must(nilssMethod.run(t.Context(), tr, 0))(t)
		for i, got := range []*Result{mss, nilss} {
			mean[i], square[i] = append(mean[i], got.Sensitivity[0]), append(square[i], got.Sensitivity[1])
			if got.Residual > 1e-8 || got.Findings != nil {
				t.Errorf("%s: residual %g, warnings %q", shadowing[i].name, got.Residual, got.Findings.Messages())
			}
		}
		apart = append(apart, math.Abs(nilss.Sensitivity[1]-mss.Sensitivity[1]))
		near(t, "tangents", float64(nilss.Tangents), 28, 8)
	}
	for i, m := range shadowing {
		near(t, m.name+" du/dc", median(mean[i]), -0.988, 0.008)
		near(t, m.name+" du2/dc", median(square[i]), 0.89, 0.11)
	}
	near(t, "median |nilss − mss| in du2/dc", median(apart), 0, 0.05)
}

// The methods minimise different norms, so they differ near the ends. Between
// them both must find the one bounded solution.
func TestMSSAndNILSSFindOneDirection(t *testing.T) {
	t.Parallel()
	for _, tr := range []*trajectory.Trajectory{orbit(t, system.Lorenz63(), 40, 1), orbit(t, ks(t, 40), 1500, 1)} {
		mss, nilss := must(mssMethod.run(t.Context(), tr, 0))(t), must(nilssMethod.run(t.Context(), tr, 0))(t)
		middle, f := tr.U.Rows/2+3, make([]float64, tr.U.Cols)
		near(t, tr.Info.Name+": difference in v", distance(nilss.V.Row(middle), mss.V.Row(middle)), 0, 1e-2)
		tr.System.RHS(f, tr.U.Row(middle), tr.P)
		near(t, "f·v", floats.Dot(f, mss.V.Row(middle)), 0, 1e-10)
	}
}

func TestLorenzMedians(t *testing.T) {
	t.Parallel()
	var orbits []*trajectory.Trajectory
	for seed := range uint64(21) {
		orbits = append(orbits, orbit(t, system.Lorenz63(), 20, seed+1))
	}
	for _, m := range shadowing {
		for parameter, want := range []struct{ value, tolerance float64 }{{1.016, 0.04}, {0.13, 0.04}, {-1.65, 0.15}} {
			var found []float64
			for _, tr := range orbits {
				found = append(found, must(m.run(t.Context(), tr, parameter))(t).Sensitivity[2])
			}
			near(t, m.name+" dz/d"+orbits[0].Info.Parameters[parameter].Name, median(found), want.value, want.tolerance)
		}
	}
}

func TestSegmentLengths(t *testing.T) {
	tr := orbit(t, system.Lorenz63(), 50, 1)
	want := must(nilssMethod.run(t.Context(), tr, 0))(t)
	if want.Tangents != 2 {
		t.Errorf("NILSS took %d tangents of a system of size 3, want 2", want.Tangents)
	}
	for _, segment := range []float64{1e-9, 0.77, 1000} {
		got := must(NILSS(t.Context(), tr, 0, segment, 2))(t)
		near(t, "NILSS: change in v with the segment", distance(flat(got.V), flat(want.V)), 0, 1e-3)
		near(t, "NILSS: dz/drho", got.Sensitivity[2], want.Sensitivity[2], 5e-3)
	}
	for _, segment := range []float64{1e-9, 0.77, 12} {
		near(t, "MSS: dz/drho", must(MSS(t.Context(), tr, 0, segment))(t).Sensitivity[2], want.Sensitivity[2], 0.02)
	}
	_, err := MSS(t.Context(), tr, 0, 1000)
	wantError(t, "one segment of 45 Lyapunov times", err, "shorter segment")
}

// Samples from a file are rounded, so that each misses the end of the step before.
func TestRoundedSamples(t *testing.T) {
	exact, rounded := orbit(t, ks(t, 40), 60, 1), orbit(t, ks(t, 40), 60, 1)
	for i, u := range flat(rounded.U) {
		rounded.U.Data[i] = math.Round(u*1e4) / 1e4
	}
	for _, m := range shadowing {
		got, want := must(m.run(t.Context(), rounded, 0))(t), must(m.run(t.Context(), exact, 0))(t)
		near(t, m.name+": change in the sensitivities", distance(got.Sensitivity, want.Sensitivity), 0, 1e-3)
		near(t, m.name+": residual", got.Residual, 0, 1e-8)
	}
}

func TestHopfClosedForm(t *testing.T) {
	t.Parallel()
	tr := orbit(t, hopf(t), 100, 1)
	for _, m := range []method{tangentMethod, mssMethod, nilssMethod, differenceMethod} {
		for parameter, want := range [][]float64{{1, 1.6}, {0, 1}} {
			got := must(m.run(t.Context(), tr, parameter))(t)
			// The plain tangent takes a time 1/2μ of T to settle.
			near(t, fmt.Sprintf("%s: error in %v", m.name, want), distance(got.Sensitivity, want), 0, 0.01)
			if got.Findings != nil {
				t.Errorf("%s warns: %q", m.name, got.Findings.Messages())
			}
		}
	}
}

// The rotor θ′ = s − sin θ has ⟨sin θ⟩ = s − √(s² − 1). In one dimension no
// direction is normal to f, so time dilation carries the whole sensitivity.
func TestRotorClosedForm(t *testing.T) {
	t.Parallel()
	const s = 1.5
	tr := orbit(t, scalar(t, s, func(u, s float64) float64 { return s - math.Sin(u) }, math.Sin), 300, 1)
	for _, m := range shadowing {
		got := must(m.run(t.Context(), tr, 0))(t)
		near(t, m.name, got.Sensitivity[0], 1-s/math.Sqrt(s*s-1), 0.005)
		if got.Findings != nil || got.Tangents != 0 {
			t.Errorf("%s took %d tangents and warns %q", m.name, got.Tangents, got.Findings.Messages())
		}
	}
}
