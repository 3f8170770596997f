package trajectory

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"example.com/shadowlab/core/internal/progress"
	"example.com/shadowlab/core/internal/rk4"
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

// Stepper advances a system's state.
type Stepper struct{ *rk4.Stepper }

// NewStepper returns a Stepper for the system at the parameters p.
func NewStepper(sys system.System, p []float64) *Stepper {
	return &Stepper{rk4.New(sys, sys.Info().Size, p)}
}

// Advance takes steps of dt from the time t. It returns a *BlowUp if the state
// stops being finite.
func (s *Stepper) Advance(ctx context.Context, u []float64, t, dt float64, steps int) error {
	const check = 8                   // steps between checks of the state
	tick := check * (1 + 4096/len(u)) // steps between reports
	for i := 1; i <= steps; i++ {
		s.Step(u, dt)
		if (i%check == 0 || i == steps) && !bounded(u) {
			return &BlowUp{Time: t + float64(i)*dt, Step: dt}
		}
		if i%tick == 0 {
			if err := progress.Tick(ctx, float64(i)/float64(steps)); err != nil {
				return err
			}
		}
	}
	return nil
}

func bounded(u []float64) bool {
	sum := 0.0
	for _, v := range u {
		sum += math.Abs(v)
	}
	return sum < 1e100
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
