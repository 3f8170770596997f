package timedomain

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/system"
)

// rerun integrates from the first sample with one parameter moved. It returns
// the samples, and the objectives' averages by the trapezoid rule.
func rerun(tr *trajectory.Trajectory, parameter int, change float64) (samples, averages []float64) {
	p, u := slices.Clone(tr.P), slices.Clone(tr.U.Row(0))
	p[parameter] += change
	stepper, field := trajectory.NewFlow(tr.System, p, trajectory.Stepping{}).Stepper(), kernel.New(tr.U.Rows, tr.U.Cols)
	averages = make([]float64, len(tr.Info.Objectives))
	addHalf := func() {
		for i := range averages {
			averages[i] += tr.System.Objective(u, p, i) * tr.Step() / 2 / tr.T()
		}
	}
	for j := range field.Rows {
		copy(field.Row(j), u)
		for range tr.Substeps {
			addHalf()
			stepper.Step(u, tr.Step())
			addHalf()
		}
	}
	return flat(field), averages
}

func TestTangentMatchesDifferenceOfTrajectories(t *testing.T) {
	const delta = 1e-6
	for _, tr := range []*trajectory.Trajectory{
		orbit(t, ks(t, 33), 20, 1), orbit(t, system.Lorenz63(), 3, 1), orbit(t, hopf(t), 5, 1),
	} {
		for parameter, p := range tr.Info.Parameters {
			got := must(Tangent(t.Context(), tr, parameter))(t)
			v, slopes := rerun(tr, parameter, delta)
			samples, averages := rerun(tr, parameter, -delta)
			combine(v, 0.5/delta, v, -0.5/delta, samples)
			combine(slopes, 0.5/delta, slopes, -0.5/delta, averages)
			near(t, "error in v for "+p.Name, distance(flat(got.V), v), 0, 1e-6)
			near(t, "error in dJ/d"+p.Name, distance(got.Sensitivity, slopes), 0, 1e-6)
		}
	}
}

func TestTangentStopsBeforeOverflow(t *testing.T) {
	tr := orbit(t, system.Lorenz63(), 500, 1)
	_, err := Tangent(t.Context(), tr, 0)
	wantError(t, "tangent", err, "grew past 1e+150")
	var reached float64
	_, after, _ := strings.Cut(err.Error(), "by t = ")
	must(fmt.Sscan(after, &reached))(t)
	near(t, "time reached", reached, 381, 25) // e^(0.906 t) reaches 1e150 at t = 381
}

// The maps that keep all, some and none of their jacobians, and the stored ones,
// must be one operator with one transpose.
func TestAdjointIdentity(t *testing.T) {
	for _, tr := range []*trajectory.Trajectory{orbit(t, ks(t, 41), 11.5, 2), orbit(t, system.Lorenz63(), 1, 2)} {
		m, bounds := newMarcher(t.Context(), tr, 0), split(tr, tr.T()/3)
		all := []segmentMaps{m.newStoredMaps(bounds, span{})}
		for _, steps := range []float64{1000, 7, 0} {
			all = append(all, m.newSweptMaps(bounds, steps*jacobiansBytes(tr.Flow)))
		}
		given := kernel.New(2, tr.U.Cols)
		randomize(given, newRandom(3))
		for _, segment := range []int{2, 0, 1} {
			var first kernel.Matrix
			for k, maps := range all {
				mapped := clone(given)
				maps.applyTransposed(segment, mapped.Padded(1))
				maps.apply(segment, mapped.Padded(0))
				near(t, "w·Φv", floats.Dot(given.Row(1), mapped.Row(0)), floats.Dot(mapped.Row(1), given.Row(0)), 1e-11)
				if k == 0 {
					first = mapped
				}
				near(t, "distance from the stored map", distance(flat(mapped), flat(first)), 0, 1e-12)
			}
		}
	}
}
