package timedomain

import (
	"context"
	"errors"
	"math"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/internal/progress"
	"example.com/shadowlab/core/system"
)

func TestProgressAndCancellation(t *testing.T) {
	t.Parallel()
	for _, tr := range []*trajectory.Trajectory{orbit(t, ks(t, 40), 100, 1), orbit(t, system.Lorenz63(), 20, 1)} {
		for _, m := range allMethods {
			var fractions []float64
			record := progress.With(t.Context(), func(fraction float64) { fractions = append(fractions, fraction) })
			watched := must(m.run(record, tr, 0))(t)
			if len(fractions) < 4 || !slices.IsSorted(fractions) || slices.Max(fractions) < 0.8 {
				t.Fatalf("%s reports %.3g, want a steady rise", m.name, fractions)
			}
			if again := must(m.run(t.Context(), tr, 0))(t); !reflect.DeepEqual(again, watched) {
				t.Errorf("%s differs from one run to the next", m.name)
			}
			for quarter := range 5 {
				last, reports := 1+quarter*(len(fractions)-1)/4, 0
				ctx, cancel := context.WithCancel(t.Context())
				_, err := m.run(progress.With(ctx, func(float64) {
					if reports++; reports == last {
						cancel()
					}
				}), tr, 0)
				cancel()
				if !errors.Is(err, context.Canceled) || reports != last {
					t.Errorf("%s, cancelled at report %d, returns %v after %d", m.name, last, err, reports)
				}
			}
		}
	}
}

// faulty is a system one of whose functions returns NaN where x > 10.
type faulty struct {
	system.System
	function string
}

func (f faulty) poison(function string, u []float64) float64 {
	if function == f.function && u[0] > 10 {
		return math.NaN()
	}
	return 0
}

func (f faulty) RHS(dst, u, p []float64) {
	f.System.RHS(dst, u, p)
	dst[0] += f.poison("RHS", u)
}

func (f faulty) Jacobian(dst *system.Band, u, p []float64) {
	f.System.Jacobian(dst, u, p)
	dst.Diagonal(0)[0] += f.poison("Jacobian", u)
}

func (f faulty) Forcing(dst, u, p []float64, parameter int) {
	f.System.Forcing(dst, u, p, parameter)
	dst[0] += f.poison("Forcing", u)
}

func (f faulty) Objective(u, p []float64, objective int) float64 {
	return f.System.Objective(u, p, objective) + f.poison("Objective", u)
}

func TestNaNIsAnError(t *testing.T) {
	for function, affected := range map[string][]method{
		"RHS":       allMethods,
		"Jacobian":  {tangentMethod, mssMethod, nilssMethod, lyapunovMethod},
		"Forcing":   {tangentMethod, mssMethod, nilssMethod},
		"Objective": {tangentMethod, mssMethod, nilssMethod, differenceMethod},
	} {
		tr := orbit(t, system.Lorenz63(), 20, 1)
		tr.System = faulty{tr.System, function}
		for _, m := range affected {
			_, err := m.run(t.Context(), tr, 0)
			wantError(t, m.name+" with a faulty "+function, err, "NaN")
		}
	}
}

func TestSteadyState(t *testing.T) {
	tr := orbit(t, scalar(t, 2, func(u, s float64) float64 { return s - u }, math.Abs), 50, 1)
	for _, m := range shadowing {
		_, err := m.run(t.Context(), tr, 0)
		wantError(t, m.name, err, "f vanishes")
	}
	near(t, "tangent", must(Tangent(t.Context(), tr, 0))(t).Sensitivity[0], 1-1/tr.T(), 1e-5)
	near(t, "exponent", must(lyapunovMethod.run(t.Context(), tr, 0))(t).Sensitivity[0], -1, 1e-6)
}

func TestOneSample(t *testing.T) {
	for _, sys := range []system.System{ks(t, 40), system.Lorenz63()} {
		tr := orbit(t, sys, sys.Info().Times.Sample, 1)
		for _, m := range allMethods {
			if got := must(m.run(t.Context(), tr, 0))(t); !finite(got.Sensitivity...) || got.Residual > 1e-8 {
				t.Errorf("%s gives %g with the residual %g", m.name, got.Sensitivity, got.Residual)
			}
		}
	}
}

func TestBadArguments(t *testing.T) {
	ctx, tr := t.Context(), orbit(t, system.Lorenz63(), 1, 1)
	for words, d := range map[string]Difference{
		"half-width": {Delta: 1e-30, Length: 1},
		"the length": {Delta: 1},
		"shorter":    {Delta: 1, Length: 1e30},
	} {
		_, err := FiniteDifference(ctx, tr.Flow, tr.U.Row(0), 0, d)
		wantError(t, "fd", err, words)
	}
	for words, dt := range map[string]float64{"time step cannot": -1, "blew up": 1} {
		flow := trajectory.NewFlow(tr.System, tr.P, trajectory.Stepping{Dt: dt})
		_, err := FiniteDifference(ctx, flow, tr.U.Row(0), 0, Difference{Delta: 1, Length: 100})
		wantError(t, "fd", err, words)
	}
}

// peakBytes returns the most live memory that run holds at any report of progress.
func peakBytes(t *testing.T, run func(context.Context) error) float64 {
	live := func() float64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc)
	}
	live() // A second collection empties the pools.
	before, peak := live(), 0.0
	if err := run(progress.With(t.Context(), func(float64) { peak = max(peak, live()-before) })); err != nil {
		t.Fatal(err)
	}
	return peak
}

func TestMemoryEstimates(t *testing.T) {
	for _, tr := range []*trajectory.Trajectory{orbit(t, ks(t, 128), 100, 1), orbit(t, system.Lorenz63(), 50, 1)} {
		for i, estimate := range []func(trajectory.Flow, float64, float64, float64) float64{MSSBytes, NILSSBytes} {
			peak := peakBytes(t, func(ctx context.Context) error {
				_, err := shadowing[i].run(ctx, tr, 0)
				return err
			})
			bytes := estimate(tr.Flow, float64(tr.U.Rows), float64(tr.Substeps), tr.T()/tr.Info.Times.Segment)
			near(t, tr.Info.Name+", "+shadowing[i].name+": estimate over peak", bytes/peak, 1, 0.3)
		}
	}
	tr := orbit(t, ks(t, 512), 1, 1)
	peak := peakBytes(t, func(ctx context.Context) error {
		_, err := Lyapunov(ctx, tr.Flow, tr.U.Row(0), 100, 3, 1)
		return err
	})
	near(t, "lyapunov: estimate over peak", LyapunovBytes(tr.Flow, 100)/peak, 1, 0.3)
}
