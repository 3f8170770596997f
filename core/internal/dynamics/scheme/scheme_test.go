package scheme

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// equation is du/dt = f(u), for one number.
type equation func(u float64) float64

func (f equation) RHS(dst, u, _ []float64) { dst[0] = f(u[0]) }

// heun is a scheme that the project does not use, to show that nothing assumes another.
var heun = &Scheme{Registers: 4, Order: 2, Stages: []Stage{
	{State, 1, []Sum{{2, []Term{{State, 1, 0}, {1, 1, 1}}}}},
	{2, 3, []Sum{{State, []Term{{State, 1, 0}, {1, 1, 2}, {3, 1, 2}}}}},
}}

var schemes = map[string]*Scheme{"default": Default, "Heun": heun, "two stages": Stiff(1), "seven": Stiff(25), "sixty": Stiff(2000)}

// u′ = −u² has the solution 1/(1 + t).
func TestEachSchemeHasItsOrder(t *testing.T) {
	for name, s := range schemes {
		miss := func(steps int) float64 {
			u := []float64{1}
			s.Stepper(equation(func(u float64) float64 { return -u * u }), 1, nil).Steps(u, 1/float64(steps), steps)
			return math.Abs(u[0] - 0.5)
		}
		if order := math.Log2(miss(20) / miss(40)); math.Abs(order-float64(s.Order)) > 0.1 {
			t.Errorf("%s has the order %g", name, order)
		}
		if sum := floats.Sum(s.Weights()); math.Abs(sum-1) > 1e-10 {
			t.Errorf("the weights of %s sum to %g", name, sum)
		}
	}
	if got := Default.Weights(); !floats.EqualApprox(got, []float64{1. / 6, 1. / 3, 1. / 3, 1. / 6}, 1e-15) {
		t.Errorf("the default's weights are %g", got)
	}
}

func TestTheLinearFormsAreTheStepsDerivative(t *testing.T) {
	const dt, start = 0.3, 0.7
	for name, s := range schemes {
		var slopes []float64 // of f, at each stage
		step := func(u0 float64) float64 {
			u := []float64{u0}
			slopes = nil
			s.Stepper(equation(func(u float64) float64 { slopes = append(slopes, 3*math.Cos(3*u)); return math.Sin(3 * u) }), 1, nil).Step(u, dt)
			return u[0]
		}
		want := (step(start+1e-5) - step(start-1e-5)) / 2e-5
		step(start)
		n := len(slopes)
		x, y, forwards, backwards := make([]float64, n+1), make([]float64, n+1), s.Tangent(), s.Adjoint()
		x[0], y[n] = 1, 1
		for i := range n {
			j := n - 1 - i
			x[i+1], y[j] = forwards[i].Beta*dt*slopes[i]*x[i], backwards[j].Beta*dt*slopes[j]*y[j+1]
			for _, link := range forwards[i].Links {
				x[i+1] += link.Weight * x[link.Of]
			}
			for _, link := range backwards[j].Links {
				y[j] += link.Weight * y[link.Of]
			}
		}
		if math.Abs(x[n]-want) > 1e-8 || math.Abs(y[0]-want) > 1e-8 {
			t.Errorf("%s: the tangent is %g and the adjoint %g, want %g", name, x[n], y[0], want)
		}
	}
}

func TestAStiffSchemeIsStableAndDampsOverItsReach(t *testing.T) {
	for _, reach := range []float64{1.9, 25, 410, 16000, StiffReach} {
		s := Stiff(reach)
		for i := range 400 {
			rate, u := reach*float64(i+1)/400, []float64{1}
			s.Stepper(equation(func(u float64) float64 { return -rate * u }), 1, nil).Step(u, 1)
			if math.Abs(u[0]) > max(0.97, math.Exp(-rate/2)) || reach > 20 && rate > 1 && rate < 0.9*reach && math.Abs(u[0]) > 0.77 {
				t.Fatalf("%d stages take 1 to %g at the rate %g", len(s.Stages), u[0], rate)
			}
		}
		if stages := float64(len(s.Stages) - 1); 0.55*(stages*stages-1) > reach {
			t.Errorf("%d stages are too many for %g", len(s.Stages), reach)
		}
	}
}
