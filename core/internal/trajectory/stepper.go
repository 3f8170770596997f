package trajectory

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"example.com/shadowlab/core/internal/progress"
	"example.com/shadowlab/core/system"
)

// Initial returns the state that a seed starts from: the system's Start plus
// uniform noise in [−0.5, 0.5). Stored links depend on this sequence.
func Initial(info system.Info, seed uint64) []float64 {
	source := rand.NewPCG(seed, 0x736861646f776c61) // "shadowla"
	u := make([]float64, info.Size)
	copy(u, info.Start)
	for i := range u {
		u[i] += float64(float64(source.Uint64()>>11)/(1<<53)) - 0.5
	}
	return u
}

// Stepper advances a state by the classical Runge–Kutta method, to the same
// bits on every platform: float64 around each product forbids fusing it with
// the sum. gonum has no ODE solver.
type Stepper struct {
	sys                   system.System
	p                     []float64
	k1, k2, k3, k4, stage []float64
}

// NewStepper returns a Stepper for the system at the parameters p.
func NewStepper(sys system.System, p []float64) *Stepper {
	n := sys.Info().Size
	vector := func() []float64 { return make([]float64, n) }
	return &Stepper{sys: sys, p: p, k1: vector(), k2: vector(), k3: vector(), k4: vector(), stage: vector()}
}

// Step advances u by dt.
func (s *Stepper) Step(u []float64, dt float64) {
	s.sys.RHS(s.k1, u, s.p)
	advance(s.stage, u, dt/2, s.k1)
	s.sys.RHS(s.k2, s.stage, s.p)
	advance(s.stage, u, dt/2, s.k2)
	s.sys.RHS(s.k3, s.stage, s.p)
	advance(s.stage, u, dt, s.k3)
	s.sys.RHS(s.k4, s.stage, s.p)
	k1, k2, k3, k4, sixth := s.k1[:len(u)], s.k2[:len(u)], s.k3[:len(u)], s.k4[:len(u)], dt/6
	for i := range u {
		middle := k2[i] + k3[i]
		u[i] += float64(sixth * (k1[i] + k4[i] + (middle + middle)))
	}
}

func advance(dst, u []float64, dt float64, slope []float64) {
	u, slope = u[:len(dst)], slope[:len(dst)]
	for i := range dst {
		dst[i] = u[i] + float64(dt*slope[i])
	}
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
	when := fmt.Sprintf("t = %.5g", e.Time)
	if e.Time < 0 {
		when += " (in the spin-up)"
	}
	return fmt.Sprintf("the solution blew up or became NaN at %s with the time step %.3g; "+
		"try a smaller dt, milder parameters or, on a grid, a smaller dx", when, e.Step)
}
