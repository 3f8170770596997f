// Package rk4 is the classical Runge–Kutta method. gonum has no ODE solver.
package rk4

// Equation is du/dt = f(u, p).
type Equation interface {
	// RHS sets dst to f(u, p).
	RHS(dst, u, p []float64)
}

// Stepper advances a state to the same bits on every platform: float64 around each
// product forbids fusing it with the sum.
type Stepper struct {
	equation              Equation
	p                     []float64
	k1, k2, k3, k4, stage []float64
}

// New returns a Stepper for states of n numbers, at the parameters p.
func New(equation Equation, n int, p []float64) *Stepper {
	vector := func() []float64 { return make([]float64, n) }
	return &Stepper{equation: equation, p: p, k1: vector(), k2: vector(), k3: vector(), k4: vector(), stage: vector()}
}

// Step advances u by dt.
func (s *Stepper) Step(u []float64, dt float64) {
	s.equation.RHS(s.k1, u, s.p)
	advance(s.stage, u, dt/2, s.k1)
	s.equation.RHS(s.k2, s.stage, s.p)
	advance(s.stage, u, dt/2, s.k2)
	s.equation.RHS(s.k3, s.stage, s.p)
	advance(s.stage, u, dt, s.k3)
	s.equation.RHS(s.k4, s.stage, s.p)
	k1, k2, k3, k4, sixth := s.k1[:len(u)], s.k2[:len(u)], s.k3[:len(u)], s.k4[:len(u)], dt/6
	for i := range u {
		middle := k2[i] + k3[i]
		u[i] += float64(sixth * (k1[i] + k4[i] + (middle + middle)))
	}
}

// Slopes returns f at the start of the last step, and at its last stage.
func (s *Stepper) Slopes() (first, last []float64) { return s.k1, s.k4 }

func advance(dst, u []float64, dt float64, slope []float64) {
	u, slope = u[:len(dst)], slope[:len(dst)]
	for i := range dst {
		dst[i] = u[i] + float64(dt*slope[i])
	}
}
