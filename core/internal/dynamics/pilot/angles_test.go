package pilot

import (
	"math"
	"math/rand/v2"
	"testing"
)

// uncoupled gives each component its own rate.
type uncoupled []func(float64) float64

func (rates uncoupled) RHS(f, u, _ []float64) {
	for i, rate := range rates {
		f[i] = rate(u[i])
	}
}

func turnsOf(rates ...func(float64) float64) []float64 {
	return findTurns(Problem{Equation: uncoupled(rates), Size: len(rates), Fields: len(rates)}, make([]float64, len(rates)))
}

func TestATurnIsFoundInAnyUnit(t *testing.T) {
	for name, shape := range map[string]func(float64) float64{
		"sine":      math.Sin,
		"overtones": func(a float64) float64 { return 3 + math.Sin(a) + 0.4*math.Cos(5*a) },
		"rectified": func(a float64) float64 { return max(0, math.Sin(a)) },
	} {
		random := rand.New(rand.NewPCG(1, uint64(len(name))))
		for range 50 {
			turn, offset := math.Pow(10, 12*random.Float64()-6), 7*random.Float64()
			got := turnsOf(func(u float64) float64 { return shape(2*math.Pi*u/turn + offset) })[0]
			if math.Abs(got/turn-1) > 0.02 {
				t.Errorf("%s: got the turn %g, want %g", name, got, turn)
			}
		}
	}
}

func TestOnlyAnglesHaveATurn(t *testing.T) {
	for name, rate := range map[string]func(float64) float64{
		"constant":   func(float64) float64 { return 1 },
		"cubic":      func(u float64) float64 { return u - u*u*u },
		"saturating": func(u float64) float64 { return u / (1 + math.Abs(u)) },
		"tanh":       math.Tanh,
		"bump":       func(u float64) float64 { return 1 / (1 + u*u) },
		"tilted":     func(u float64) float64 { return math.Sin(u) - u/100 },
		"overflow":   math.Exp,
		"logarithm":  func(u float64) float64 { return math.Log(1e7 + u) },
	} {
		if got := turnsOf(rate)[0]; got != 0 {
			t.Errorf("%s: got the turn %g, want none", name, got)
		}
	}
}

func TestALargeSystemMayMixItsUnits(t *testing.T) {
	var rates uncoupled
	var want []float64
	for i := range 2 * 16 {
		turn := []float64{360, 7}[i/16]
		rates, want = append(rates, func(u float64) float64 { return math.Cos(2 * math.Pi * u / turn) }), append(want, turn)
	}
	for i, got := range turnsOf(rates...) {
		if math.Abs(got/want[i]-1) > 0.02 {
			t.Errorf("component %d has the turn %g, want %g", i, got, want[i])
		}
	}
}
