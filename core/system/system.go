// Package system describes the differential equations du/dt = f(u, p) that
// Shadowlab works on, together with the objectives J(u, p) whose long-time
// averages it differentiates.
//
// [KS] and [Lorenz63] are built in. [Define] makes a system from a right-hand
// side alone, and [Check] tests the derivatives of any system. An [Entry] joins
// a system to its [Description], which is what links, views and files need.
package system

import "cmp"

// System is an autonomous differential equation with parameters and
// objectives. In every method u is the state, of length Info().Size, and p
// holds the parameters in the order of Info().Parameters. A method overwrites
// its destination, changes nothing else, and is safe to call concurrently.
type System interface {
	// Info returns the system's sizes, names and defaults.
	Info() Info
	// RHS sets dst to f(u, p).
	RHS(dst, u, p []float64)
	// Jacobian sets dst to ∂f/∂u. An entry that is always zero need not be set.
	Jacobian(dst *Band, u, p []float64)
	// Forcing sets dst to ∂f/∂s, where s is p[parameter].
	Forcing(dst, u, p []float64, parameter int)
	// Objective returns J(u, p) for the objective with the given index.
	Objective(u, p []float64, objective int) float64
	// Gradient sets du to ∂J/∂u and dp to ∂J/∂p.
	Gradient(du, dp, u, p []float64, objective int)
	// MaxStep returns a time step at which the classical Runge–Kutta method is
	// stable and accurate.
	MaxStep(p []float64) float64
}

// Gridded is a System whose state is a field at evenly spaced nodes between two
// walls. A [Layout] describes other grids.
type Gridded interface {
	System
	// Spacing returns dx. Component i of the state lies at x = (i+1) dx.
	Spacing() float64
	// Diffusion sets dst to the second derivative ∂²/∂x².
	Diffusion(dst *Band)
	// Density sets dst to each node's share of the objective. They sum to J.
	Density(dst, u, p []float64, objective int)
}

// Starter is a System whose seeds do more than add even noise to its Start.
type Starter interface {
	System
	// Begin turns u, which holds noise in [−1, 1), into a seed's initial state. spread
	// is the size of the noise that is wanted, in the component that takes the most.
	Begin(u, p []float64, spread float64)
}

// Conserving is a System that keeps some weighted sums of its state, such as a field's mean.
// Averages then depend on those sums, and the methods hold them fixed.
type Conserving interface {
	System
	// Invariants returns the weights of each sum. They are orthonormal.
	Invariants() [][]float64
}

// Info holds what is constant about a system.
type Info struct {
	Name string
	// Size is the length of the state.
	Size int
	// Bandwidth is the largest |i − j| at which ∂f_i/∂u_j can be nonzero.
	Bandwidth int
	// Parameters lists the parameters with their default values. The first is
	// the one to differentiate by, unless a case says otherwise.
	Parameters []Parameter
	// Objectives names the objectives.
	Objectives []string
	// Start is the centre of the random initial states. Nil is the origin.
	Start []float64
	// Times holds the time scales that suit the system.
	Times Times
	// Spread is how far a seed moves each component of Start, at most. Zero is 0.5.
	Spread float64
}

// DefaultSpread returns Spread, or what zero stands for.
func (in Info) DefaultSpread() float64 { return cmp.Or(in.Spread, 0.5) }

// Parameter is a named parameter and its default value.
type Parameter struct {
	Name  string
	Value float64
}

// Times holds a system's default time scales, in its own unit of time.
type Times struct {
	// T is the length of a trajectory, and Spinup the time discarded before it.
	T, Spinup float64
	// Sample is the longest interval between a trajectory's samples.
	Sample float64
	// Cutoff is the highest frequency kept, in cycles per unit time: q = Cutoff·T.
	Cutoff float64
	// Segment is the length of a shooting segment, about one Lyapunov time.
	Segment float64
	// Average is the length of each long average in a finite difference.
	Average float64
}

// Defaults returns the default values of the parameters.
func (in Info) Defaults() []float64 {
	p := make([]float64, len(in.Parameters))
	for i, parameter := range in.Parameters {
		p[i] = parameter.Value
	}
	return p
}
