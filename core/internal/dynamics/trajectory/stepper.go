package trajectory

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/dynamics/rk4"
	"example.com/shadowlab/core/internal/progress"
	"example.com/shadowlab/core/system"
)

// Noise returns uniform numbers in [−1, 1). Stored links depend on this sequence.
func Noise(n int, seed uint64) []float64 {
	source, u := rand.NewPCG(seed, 0x736861646f776c61), make([]float64, n) // "shadowla"
	for i := range u {
		u[i] = float64(float64(source.Uint64()>>11)/(1<<52)) - 1
	}
	return u
}

// Initial returns the state that a seed starts from: the system's Start plus noise of
// up to spread. A spread of zero takes the system's own.
func Initial(sys system.System, p []float64, spread float64, seed uint64) []float64 {
	info := sys.Info()
	u := Noise(info.Size, seed)
	spread = cmp.Or(spread, info.DefaultSpread())
	if starter, ok := sys.(system.Starter); ok {
		starter.Begin(u, p, spread)
		return u
	}
	for i := range u {
		if u[i] = float64(spread * u[i]); info.Start != nil {
			u[i] += info.Start[i]
		}
	}
	return u
}

// compiled is a system that can take whole steps faster than through its RHS, and to
// the same bits. The function that it returns is nil if it cannot here.
type compiled interface {
	CompiledStepper(p []float64) func(u []float64, dt float64, steps int)
}

// Compiles says whether a system's steps are compiled, where the platform allows it.
func Compiles(sys system.System) bool {
	_, ok := sys.(compiled)
	return ok
}

// Stepper advances a system's state.
type Stepper struct {
	*rk4.Stepper
	// Steps takes so many steps of dt, as fast as the system allows.
	Steps func(u []float64, dt float64, steps int)
}

// NewStepper returns a Stepper for the system at the parameters p.
func NewStepper(sys system.System, p []float64) *Stepper {
	s := &Stepper{Stepper: rk4.New(sys, sys.Info().Size, p)}
	if fast, ok := sys.(compiled); ok {
		s.Steps = fast.CompiledStepper(p)
	}
	if s.Steps == nil {
		s.Steps = func(u []float64, dt float64, steps int) {
			for range steps {
				s.Step(u, dt)
			}
		}
	}
	return s
}

// Advance takes steps of dt from the time t. It returns a *BlowUp if the state
// stops being finite.
func (s *Stepper) Advance(ctx context.Context, u []float64, t, dt float64, steps int) error {
	const check = 8                   // steps between checks of the state
	tick := check * (1 + 4096/len(u)) // steps between reports
	for done := 0; done < steps; {
		s.Steps(u, dt, min(check, steps-done))
		if done = min(done+check, steps); !(kernel.Norm(u) < 1e100) {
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
