package system

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// ODE describes a system of your own for [Define]. Start, Parameters, RHS and
// Objectives are required. Its functions may be called concurrently.
type ODE struct {
	Name string
	// Start is a state from which the attractor is reached. Each seed adds
	// uniform noise of up to Spread to it.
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
	// Spread is how far a seed moves each component of Start, at most: 0.5 if zero.
	Spread float64
	// FindScales takes what is zero among Step, Times and Spread from a short pilot run
	// at the default parameters, so that any units will do. Set it unless you know them.
	FindScales bool
}

// Objective is a quantity J(u, p) whose long-time average is of interest.
type Objective struct {
	Name  string
	Value func(u, p []float64) float64
	// Gradient, which may be nil, sets du to ∂J/∂u and dp to ∂J/∂p. Both are
	// zero on entry.
	Gradient func(du, dp, u, p []float64)
}

// Define returns the system that ode describes. It tests a Bandwidth against RHS.
func Define(ode ODE) (System, error) {
	switch {
	case len(ode.Start) == 0:
		return nil, errors.New("system: ODE.Start is empty; give a state, whose length is the system's size")
	case ode.RHS == nil:
		return nil, errors.New("system: ODE.RHS is nil; give the right-hand side")
	case len(ode.Parameters) == 0 || len(ode.Objectives) == 0:
		return nil, errors.New("system: an ODE needs at least one parameter and one objective")
	case ode.Bandwidth < 0 || !(ode.Step >= 0 && ode.Spread >= 0):
		return nil, errors.New("system: ODE.Bandwidth, ODE.Step and ODE.Spread cannot be negative")
	}
	ode.Objectives = slices.Clone(ode.Objectives)
	full := len(ode.Start) - 1
	s := &defined{ode: ode, info: Info{
		Name: cmp.Or(ode.Name, "custom"), Size: len(ode.Start), Bandwidth: min(cmp.Or(ode.Bandwidth, full), full),
		Parameters: slices.Clone(ode.Parameters), Start: slices.Clone(ode.Start), Spread: ode.Spread,
		Times: ode.Times.or(Times{T: 50, Spinup: 100, Sample: 0.05, Cutoff: 2, Segment: 1, Average: 2000}),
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
	if ode.FindScales {
		if err := s.findScales(); err != nil {
			return nil, err
		}
	}
	if s.info.Bandwidth < full {
		if err := checkBandwidth(s, s.info); err != nil {
			return nil, err
		}
	}
	return s, nil
}

type defined struct {
	ode  ODE
	info Info
	// sizes and shares hold, if a pilot run found them, how much each component varies
	// and its share of the spread.
	sizes, shares []float64
	// positive, unless nil, marks the components that a seed must not make negative.
	positive []bool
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
