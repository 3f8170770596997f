package system

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// ODE describes a system of your own for [Define]. Start, Parameters, RHS and
// Objectives are required. Its functions may be called concurrently.
type ODE struct {
	Name string
	// Start is a state from which the attractor is reached. Each seed adds
	// uniform noise in [−0.5, 0.5) to it.
	Start      []float64
	Parameters []Parameter
	// RHS sets dst to f(u, p).
	RHS        func(dst, u, p []float64)
	Objectives []Objective

	// Jacobian sets the entries of ∂f/∂u that can be nonzero. If it is nil,
	// they come from central differences, as do the other derivatives.
	Jacobian func(dst mat.Mutable, u, p []float64)
	// Forcing sets dst, which is zero on entry, to ∂f/∂p[parameter].
	Forcing func(dst, u, p []float64, parameter int)
	// Bandwidth is the largest |i − j| at which f_i depends on u_j. Zero means
	// that it is not known, and the Jacobian is taken as full.
	Bandwidth int
	// Step is the Runge–Kutta time step, 0.01 if zero.
	Step float64
	// Times overrides defaults that suit time scales near 1: T 50, Spinup 100,
	// Sample 0.05, Cutoff 2, Segment 1 and Average 2000.
	Times Times
}

// Objective is a quantity J(u, p) whose long-time average is of interest.
type Objective struct {
	Name  string
	Value func(u, p []float64) float64
	// Gradient, which may be nil, sets du to ∂J/∂u and dp to ∂J/∂p. Both are
	// zero on entry.
	Gradient func(du, dp, u, p []float64)
}

// Define returns the system that ode describes.
func Define(ode ODE) (System, error) {
	switch {
	case len(ode.Start) == 0:
		return nil, errors.New("system: ODE.Start is empty; give a state, whose length is the system's size")
	case ode.RHS == nil:
		return nil, errors.New("system: ODE.RHS is nil; give the right-hand side")
	case len(ode.Parameters) == 0 || len(ode.Objectives) == 0:
		return nil, errors.New("system: an ODE needs at least one parameter and one objective")
	case ode.Bandwidth < 0 || !(ode.Step >= 0):
		return nil, errors.New("system: ODE.Bandwidth and ODE.Step cannot be negative")
	}
	ode.Objectives = slices.Clone(ode.Objectives)
	t, full := ode.Times, len(ode.Start)-1
	s := &defined{ode: ode, info: Info{
		Name: cmp.Or(ode.Name, "custom"), Size: len(ode.Start), Bandwidth: min(cmp.Or(ode.Bandwidth, full), full),
		Parameters: slices.Clone(ode.Parameters), Start: slices.Clone(ode.Start),
		Times: Times{
			T: cmp.Or(t.T, 50), Spinup: cmp.Or(t.Spinup, 100), Sample: cmp.Or(t.Sample, 0.05),
			Cutoff: cmp.Or(t.Cutoff, 2), Segment: cmp.Or(t.Segment, 1), Average: cmp.Or(t.Average, 2000),
		},
	}}
	for _, objective := range ode.Objectives {
		if objective.Value == nil {
			return nil, fmt.Errorf("system: objective %q has no Value function", objective.Name)
		}
		s.info.Objectives = append(s.info.Objectives, objective.Name)
	}
	if err := s.info.Validate(); err != nil {
		return nil, err
	}
	return s, nil
}

type defined struct {
	ode  ODE
	info Info
}

func (s *defined) Info() Info { return s.info }

func (s *defined) RHS(dst, u, p []float64) { s.ode.RHS(dst, u, p) }

func (s *defined) MaxStep([]float64) float64 { return cmp.Or(s.ode.Step, 0.01) }

func (s *defined) Objective(u, p []float64, objective int) float64 {
	return s.ode.Objectives[objective].Value(u, p)
}

func (s *defined) Jacobian(dst *Band, u, p []float64) {
	if s.ode.Jacobian == nil {
		differenceJacobian(s, dst, u, p)
		return
	}
	clear(dst.data)
	s.ode.Jacobian(dst, u, p)
}

func (s *defined) Forcing(dst, u, p []float64, parameter int) {
	if s.ode.Forcing == nil {
		differenceForcing(s, dst, u, p, parameter)
		return
	}
	clear(dst)
	s.ode.Forcing(dst, u, p, parameter)
}

func (s *defined) Gradient(du, dp, u, p []float64, objective int) {
	gradient := s.ode.Objectives[objective].Gradient
	if gradient == nil {
		differenceGradient(s, du, dp, u, p, objective)
		return
	}
	clear(du)
	clear(dp)
	gradient(du, dp, u, p)
}

// These central differences scale their step with each variable and use the
// band, neither of which gonum's diff/fd does.

// nudge returns the step for the variable x: the cube root of the rounding
// unit, which balances truncation and rounding errors.
func nudge(x float64) float64 { return 6e-6 * max(1, math.Abs(x)) }

// differenceJacobian moves together all the columns that share no row of dst's band.
func differenceJacobian(sys System, dst *Band, u, p []float64) {
	n, w := len(u), dst.width
	moved, above, below := slices.Clone(u), make([]float64, n), make([]float64, n)
	for first := range min(n, 2*w+1) {
		evaluate := func(f []float64, side float64) {
			for j := first; j < n; j += 2*w + 1 {
				moved[j] = u[j] + side*nudge(u[j])
			}
			sys.RHS(f, moved, p)
		}
		evaluate(above, 1)
		evaluate(below, -1)
		for j := first; j < n; j += 2*w + 1 {
			moved[j] = u[j]
			for i := max(0, j-w); i <= min(n-1, j+w); i++ {
				dst.Set(i, j, (above[i]-below[i])/(2*nudge(u[j])))
			}
		}
	}
}

func differenceForcing(sys System, dst, u, p []float64, parameter int) {
	moved, below, h := slices.Clone(p), make([]float64, len(u)), nudge(p[parameter])
	moved[parameter] = p[parameter] + h
	sys.RHS(dst, u, moved)
	moved[parameter] = p[parameter] - h
	sys.RHS(below, u, moved)
	for i := range dst {
		dst[i] = (dst[i] - below[i]) / (2 * h)
	}
}

func differenceGradient(sys System, du, dp, u, p []float64, objective int) {
	u, p = slices.Clone(u), slices.Clone(p)
	differentiate := func(dst, variables []float64) {
		for i, x := range variables {
			variables[i] = x + nudge(x)
			above := sys.Objective(u, p, objective)
			variables[i] = x - nudge(x)
			dst[i] = (above - sys.Objective(u, p, objective)) / (2 * nudge(x))
			variables[i] = x
		}
	}
	differentiate(du, u)
	differentiate(dp, p)
}
