package pilot

import (
	"math"
	"testing"

	"example.com/shadowlab/core/internal/dynamics/scheme"
)

func TestASeedKeepsAPositiveVariablePositive(t *testing.T) {
	for _, start := range []float64{0, 1e-6, 5} {
		for _, draw := range noise(20, 1) {
			if moved := Offset(start, draw, 0.1, true); start+moved <= 0 || moved == 0 || math.Abs(moved) > 0.1 {
				t.Errorf("the noise %g moves %g by %g", draw, start, moved)
			}
		}
	}
}

func TestTheRadiusIsTheFastestRate(t *testing.T) {
	decay := func(rate float64) func(float64) float64 { return func(u float64) float64 { return -rate * u } }
	p := Problem{Equation: uncoupled{decay(1), decay(700), decay(30)}, Size: 3, Fields: 3}
	if got := p.probe(scheme.Default, 0).Radius([]float64{1, 2, 3}, []float64{1, 0.1, 10}); math.Abs(got-700) > 0.01 {
		t.Errorf("got %g", got)
	}
}
