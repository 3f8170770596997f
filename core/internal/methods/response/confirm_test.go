package response

import (
	"math"
	"testing"

	"example.com/shadowlab/core/internal/diagnosis"
)

// biased returns runs of a line whose slope depends on the level.
func biased(seed uint64, sigma float64, flow diagnosis.Kind, slope func(Level) float64) Source {
	return func(value float64, repeat int, level Level) *Run {
		run := noisy(seed, sigma, func(s float64) float64 { return slope(level) * (s - 1) })(value, repeat, level)
		run.Flow = flow
		return run
	}
}

func halved(times int) float64 { return math.Ldexp(1, -times) }

// In each of these the true slope is 1.
func TestAChoiceIsRefinedUntilTheSlopeHolds(t *testing.T) {
	open := unit
	open.OpenGrid, open.Spare = true, 1e5
	for choice, slope := range map[diagnosis.Choice]func(Level) float64{
		diagnosis.Step:   func(l Level) float64 { return 1 + 0.4*halved(4*l.Shorter) },
		diagnosis.Grid:   func(l Level) float64 { return 1 + 0.1*halved(2*l.Finer) },
		diagnosis.Length: func(l Level) float64 { return 1 - math.Exp(-0.3/halved(l.Longer)) },
		diagnosis.Start:  func(l Level) float64 { return map[bool]float64{true: 1, false: 0.4}[l.FromStart] },
	} {
		for flow, sigma := range map[diagnosis.Kind]float64{diagnosis.Steady: 0, diagnosis.Chaos: 0.005} {
			curve := open.Estimate(biased(1, sigma, flow, slope))
			fit := curve.Fits[0]
			if miss := math.Abs(fit.Coefficients[1] - 1); !fit.Confirmed || miss > 0.01 || miss > 3*fit.SlopeError ||
				len(curve.Checks) != 1 || curve.Checks[0].Choice != choice || !curve.Checks[0].Settled {
				t.Errorf("choice %d, %s: got %g ± %g, with %+v", choice, flow, fit.Coefficients[1], fit.SlopeError, curve.Checks)
			}
		}
	}
}

func TestASlopeThatKeepsMovingIsNotConfirmed(t *testing.T) {
	taken := map[[2]float64]bool{}
	spent, slow := 0.0, biased(1, 1e-5, diagnosis.Chaos, func(l Level) float64 { return 1e-3 / halved(l.Longer) })
	curve := unit.Estimate(func(value float64, repeat int, level Level) *Run {
		if key := [2]float64{value, float64(repeat) + 100*work(level)}; !taken[key] {
			taken[key], spent = true, spent+work(level)
		}
		return slow(value, repeat, level)
	})
	if !curve.Complete || curve.Fits[0].Confirmed || curve.Checks[0].Choice != diagnosis.Length || curve.Checks[0].Settled || spent > unit.Spare {
		t.Errorf("got %+v after the work %g", curve, spent)
	}
}

// The slope is the same at every length, but the average creeps on as the logarithm of the time.
func TestACreepingAverageIsNotConfirmed(t *testing.T) {
	line := biased(1, 0, diagnosis.Regular, func(Level) float64 { return 1 })
	curve := unit.Estimate(func(value float64, repeat int, level Level) *Run {
		run := line(value, repeat, level)
		for k := range run.Batches[0] {
			run.Batches[0][k] += 0.1 * (float64(level.Longer) + float64(k)/Batches)
		}
		return run
	})
	if curve.Fits[0].Confirmed || curve.Checks[0].Choice != diagnosis.Length {
		t.Errorf("got %+v", curve.Checks)
	}
}

func TestASlowVariableShowsBeforeTheObjectiveFeelsIt(t *testing.T) {
	steady := biased(1, 0.01, diagnosis.Chaos, func(Level) float64 { return 1 })
	for want, response := range map[bool]func(Level) float64{
		false: func(l Level) float64 { return 1e-5 / halved(l.Longer) },
		true:  func(l Level) float64 { return 1e-5 * halved(l.Longer) }, // one that dies away does no harm
	} {
		curve := unit.Estimate(func(value float64, repeat int, level Level) *Run {
			run := steady(value, repeat, level)
			run.Watched = biased(2, 1e-8, diagnosis.Chaos, response)(value, repeat, level).Batches
			return run
		})
		if curve.Fits[0].Confirmed != want {
			t.Errorf("confirmed should be %v: %+v", want, curve.Checks)
		}
	}
}

func TestAStatedGridIsKeptAndReported(t *testing.T) {
	stated := unit
	stated.StatedGrid = true
	for bias, reported := range map[float64]int{0.1: 1, 0.03: 0} {
		curve := stated.Estimate(biased(1, 0, diagnosis.Steady, func(l Level) float64 { return 1 + bias*halved(2*l.Finer) }))
		if fit := curve.Fits[0]; !fit.Confirmed || math.Abs(fit.Coefficients[1]-1-bias) > 1e-9 || len(curve.Checks) != reported {
			t.Errorf("with a bias of %g: %+v", bias, curve)
		}
	}
}

func TestAJumpToAnotherAttractorIsNoMemoryOfTheStart(t *testing.T) {
	curve := unit.Estimate(func(value float64, repeat int, level Level) *Run {
		run := noisy(1, 0, func(s float64) float64 {
			if level.FromStart && s > 1.01 {
				return s - 5
			}
			return s
		})(value, repeat, level)
		run.Flow = diagnosis.Cycle
		return run
	})
	if curve.Level.FromStart || !curve.Fits[0].Confirmed || math.Abs(curve.Fits[0].Coefficients[1]-1) > 1e-9 {
		t.Errorf("got %+v", curve)
	}
}

func TestConfirmingASoundCurveIsCheapAndSeldomAlarms(t *testing.T) {
	const seeds = 200
	alarms, curves, checks := 0, 0.0, 0.0
	for seed := range uint64(seeds) {
		source, seen := biased(seed, 0.05, diagnosis.Chaos, func(Level) float64 { return 1 }), map[[2]float64]map[Level]bool{}
		curve := unit.Estimate(func(value float64, repeat int, level Level) *Run {
			key := [2]float64{value, float64(repeat)}
			if seen[key] == nil {
				seen[key] = map[Level]bool{}
			}
			if !seen[key][level] && level == (Level{}) {
				curves++
			} else if !seen[key][level] {
				checks += work(level)
			}
			seen[key][level] = true
			return source(value, repeat, level)
		})
		if alarms += len(curve.Checks); !curve.Fits[0].Confirmed {
			t.Errorf("seed %d is not confirmed", seed)
		}
	}
	if alarms > seeds/50 || checks > curves/2 {
		t.Errorf("%d alarms, and the checks took %.2f of the curves' work", alarms, checks/curves)
	}
}
