package scheme

import (
	"context"
	"fmt"
	"math"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/progress"
)

// Equation is du/dt = f(u, p).
type Equation interface {
	// RHS sets dst to f(u, p).
	RHS(dst, u, p []float64)
}

// Steps advances u by so many steps of dt.
type Steps func(u []float64, dt float64, steps int)

// Compiled is an Equation that can take whole steps faster than through its RHS, and to the
// same bits. A push, unless nil, is added to f. The Steps are nil if it cannot here.
type Compiled interface {
	CompiledStepper(s *Scheme, p, push []float64) Steps
}

// Stepper advances a state to the same bits on every platform: float64 around each product
// forbids fusing it with the sum.
type Stepper struct {
	*Scheme
	// Steps is as fast as the equation allows.
	Steps Steps

	equation  Equation
	p         []float64
	registers [][]float64
}

// Stepper returns a Stepper for states of n numbers, at the parameters p.
func (s *Scheme) Stepper(equation Equation, n int, p []float64) *Stepper {
	stepper := &Stepper{Scheme: s, equation: equation, p: p}
	for range s.Registers {
		stepper.registers = append(stepper.registers, make([]float64, n))
	}
	if fast, ok := equation.(Compiled); ok {
		stepper.Steps = fast.CompiledStepper(s, p, nil)
	}
	if stepper.Steps == nil {
		stepper.Steps = func(u []float64, dt float64, steps int) {
			for range steps {
				stepper.Step(u, dt)
			}
		}
	}
	return stepper
}

// Rate sets dst to f(u), and returns it.
func (s *Stepper) Rate(dst, u []float64) []float64 {
	s.equation.RHS(dst, u, s.p)
	return dst
}

// Step advances u by dt, through the equation's RHS.
func (s *Stepper) Step(u []float64, dt float64) {
	r := s.registers
	r[State] = u
	for _, stage := range s.Stages {
		s.equation.RHS(r[stage.Slope], r[stage.At], s.p)
		for _, sum := range stage.Then {
			dst, terms := r[sum.To], sum.Terms
			combine(dst, terms[0].Factor(dt), r[terms[0].Of], terms[1].Factor(dt), r[terms[1].Of])
			for _, term := range terms[2:] {
				combine(dst, 1, dst, term.Factor(dt), r[term.Of])
			}
		}
	}
}

// LastSlope returns f at the last stage of the last Step.
func (s *Stepper) LastSlope() []float64 { return s.registers[s.Stages[len(s.Stages)-1].Slope] }

func combine(dst []float64, a float64, x []float64, b float64, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	for i := range dst {
		dst[i] = float64(a*x[i]) + float64(b*y[i])
	}
}

// Count returns the least whole number of steps of at most limit in a length.
func Count(length, limit float64) float64 { return math.Ceil(float64(length/limit) - 1e-9) }

// Bounded says that a state is neither huge nor NaN.
func Bounded(u []float64) bool { return kernel.Norm(u) < 1e100 }

// Advance takes steps of dt from the time t. It returns a *BlowUp if the state stops being Bounded.
func (s *Stepper) Advance(ctx context.Context, u []float64, t, dt float64, steps int) error {
	const check = 8                                    // steps between checks of the state
	tick := check * (1 + 16384/(len(u)*len(s.Stages))) // steps between reports
	for done := 0; done < steps; {
		s.Steps(u, dt, min(check, steps-done))
		if done = min(done+check, steps); !Bounded(u) {
			return &BlowUp{Time: t + float64(done)*dt, Step: dt}
		}
		if done%tick == 0 {
			if err := progress.Tick(ctx, float64(done)/float64(steps)); err != nil {
				return err
			}
		}
	}
	return nil
}

// BlowUp is the error of a state that became huge or NaN. Time is negative
// during the spin-up.
type BlowUp struct{ Time, Step float64 }

func (e *BlowUp) Error() string {
	return e.Event() + "; try a smaller dt, milder parameters or, on a grid, a smaller dx"
}

// Event says what happened, without advice.
func (e *BlowUp) Event() string {
	when := fmt.Sprintf("t = %.5g", e.Time)
	if e.Time < 0 {
		when += " (in the spin-up)"
	}
	return fmt.Sprintf("the solution blew up or became NaN at %s with the time step %.3g", when, e.Step)
}
