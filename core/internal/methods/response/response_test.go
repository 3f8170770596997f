package response

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// noisy returns runs whose batches scatter about a curve by sigma.
func noisy(seed uint64, sigma float64, curve func(s float64) float64) Source {
	return func(value float64, repeat int, level Level) *Run {
		rng := rand.New(rand.NewPCG(seed<<20+uint64(level.Longer<<16+level.Finer<<12+level.Shorter<<8+repeat), math.Float64bits(value)))
		batches := make([]float64, Batches)
		for i := range batches {
			batches[i] = curve(value) + sigma*rng.NormFloat64()
		}
		if math.IsNaN(batches[0]) {
			return &Run{Escape: "it escapes"}
		}
		return &Run{Batches: [][]float64{batches}}
	}
}

var unit = Design{Centre: 1, Scale: 1, Min: -100, Max: 100, Work: work, Spare: 3000}

func work(l Level) float64 { return math.Ldexp(1, l.Longer+l.Shorter+3*l.Finer) }

func TestTheErrorBarCoversTheSlope(t *testing.T) {
	for name, c := range map[string]struct {
		curve func(float64) float64
		slope float64
	}{
		"line":             {func(s float64) float64 { return 2 * s }, 2},
		"faint cubic":      {func(s float64) float64 { return s + 0.04*math.Pow(s-1, 3) }, 1},
		"wave":             {func(s float64) float64 { return math.Sin(3 * s) }, 3 * math.Cos(3)},
		"kink to the side": {func(s float64) float64 { return -math.Abs(s - 1.15) }, 1},
	} {
		const seeds = 300
		covered := 0.0
		for seed := range uint64(seeds) {
			fit := unit.Estimate(noisy(seed, 0.03, c.curve)).Fits[0]
			if math.Abs(fit.Coefficients[1]-c.slope) < 2*fit.SlopeError && !fit.Rough() {
				covered += 1.0 / seeds
			}
		}
		if covered < 0.85 || covered > 0.99 {
			t.Errorf("%s: two standard errors cover the slope %.0f%% of the time", name, 100*covered)
		}
		t.Log(name, covered)
	}
}

func TestACurveWithoutNoiseIsSmoothAndAJaggedOneIsRough(t *testing.T) {
	fit := unit.Estimate(noisy(1, 0, math.Exp)).Fits[0]
	if miss := math.Abs(fit.Coefficients[1] - math.E); fit.Rough() || miss > 2*fit.SlopeError || fit.SlopeError > 0.01 {
		t.Errorf("got %+v", fit)
	}
	jagged := func(s float64) float64 { return s + 0.05*math.Sin(1e4*s*s) }
	if fit := unit.Estimate(noisy(1, 0.01, jagged)).Fits[0]; !fit.Rough() || fit.Confirmed {
		t.Errorf("got %+v", fit)
	}
}

func TestTheRangeKeepsWithinLimitsAndClearOfEscapes(t *testing.T) {
	escaping := func(edge float64) Source {
		return noisy(1, 0.01, func(s float64) float64 { return s + 0*math.Sqrt(edge-s) })
	}
	for edge, want := range map[float64]struct {
		highest float64
		escapes int
	}{1.3: {1.2, 0}, 1.03: {1.025, 4}} {
		curve := unit.Estimate(escaping(edge))
		if last := curve.Values[len(curve.Values)-1]; math.Abs(last-want.highest) > 1e-12 || len(curve.Escapes) != want.escapes {
			t.Errorf("edge %g: got %v and %q", edge, curve.Values, curve.Escapes)
		}
	}
	if curve := unit.Estimate(escaping(0.999)); curve.Fits != nil || !curve.Complete {
		t.Errorf("a slope was extrapolated: %+v", curve)
	}
	curve := Design{Centre: 1, Scale: 1, Min: 1, Max: 9, Work: work}.Estimate(escaping(9))
	if fit := curve.Fits[0]; curve.Values[0] != 1 || math.Abs(fit.Coefficients[1]-1) > 3*fit.SlopeError {
		t.Errorf("at a limit: %+v", curve)
	}
}

func TestTheErrorShrinksAsTheRunsComeIn(t *testing.T) {
	all, before := noisy(1, 0.03, math.Abs), math.Inf(1)
	for _, rounds := range []int{1, 3, Rounds} {
		curve := unit.Estimate(func(value float64, repeat int, level Level) *Run {
			if repeat >= rounds {
				return nil
			}
			return all(value, repeat, level)
		})
		if now := curve.Fits[0].SlopeError; now >= before || curve.Complete != (rounds == Rounds) {
			t.Errorf("after %d rounds the error is %g, and was %g", rounds, now, before)
		}
		before = curve.Fits[0].SlopeError
	}
}

// Where a flow remembers for longer than a batch, the batches of one run are alike, and understate the noise.
func TestTheErrorBarAllowsForMemory(t *testing.T) {
	const seeds = 300
	squares := 0.0
	for seed := range uint64(seeds) {
		own, shared := noisy(seed, 0.03, func(s float64) float64 { return s }), noisy(seed+seeds, 0.02, func(float64) float64 { return 0 })
		fit := unit.Estimate(func(value float64, repeat int, level Level) *Run {
			run := own(value, repeat, level)
			floats.AddConst(shared(value, repeat, level).Batches[0][0], run.Batches[0])
			return run
		}).Fits[0]
		squares += math.Pow((fit.Coefficients[1]-1)/fit.SlopeError, 2) / seeds
	}
	if size := math.Sqrt(squares); size > 1.2 || size < 0.8 { // from the batches alone it is 1.4
		t.Errorf("the slope is off by %.2f of its errors, as a root mean square", size)
	}
}
