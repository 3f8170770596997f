package trajectory

import (
	"cmp"
	"math"
	"slices"

	"example.com/shadowlab/core/internal/dynamics/probe"
	"example.com/shadowlab/core/internal/dynamics/scheme"
	"example.com/shadowlab/core/system"
)

// Steppers holds the values of the setting "stepper": any, the default scheme, and the stiff one.
var Steppers = []string{auto, usual, chebyshev}

const auto, usual, chebyshev = "auto", "rk4", "chebyshev"

// Stepping is what a case asks of the time stepper.
type Stepping struct {
	// Stepper is one of Steppers. Empty is the first.
	Stepper string
	// Dt is the longest time step. Zero takes one that suits the stepper.
	Dt float64
}

// Piloted is a system that may know more of its steps than MaxStep says.
type Piloted interface {
	// Stiffness returns a bound on |λ| for the Jacobian's eigenvalues λ, and a step at which
	// scheme.Stiff is accurate. Either is zero if it is not known.
	Stiffness(p []float64) (radius, step float64)
}

// Flow is a system at some parameters, with the scheme that steps it.
type Flow struct {
	System system.System
	Info   system.Info
	// P holds the parameters.
	P []float64
	// Scheme is stable and accurate here for steps up to MaxStep.
	Scheme  *scheme.Scheme
	MaxStep float64

	asked Stepping
}

// NewFlow returns the flow of a system at the parameters p.
func NewFlow(sys system.System, p []float64, asked Stepping) Flow {
	f := Flow{System: sys, Info: sys.Info(), P: p, Scheme: scheme.Default, asked: asked}
	own, radius, step := sys.MaxStep(p), 0.0, 0.0
	sys, p = f.Unpushed()
	if piloted, ok := sys.(Piloted); ok {
		radius, step = piloted.Stiffness(p)
	}
	// The default scheme is stable at the system's own step, which bounds the radius.
	radius = cmp.Or(radius, 1.1*scheme.DefaultReach/own)
	dt := cmp.Or(asked.Dt, min(cmp.Or(step, f.Info.Times.Segment/100), scheme.StiffReach/radius))
	if cmp.Or(asked.Stepper, auto) == auto {
		if f.asked.Stepper = usual; step > 0 && dt > own && scheme.Pays(dt, radius, own) {
			f.asked.Stepper = chebyshev
		}
	}
	if f.MaxStep = cmp.Or(asked.Dt, own); f.asked.Stepper == chebyshev && own > 0 {
		f.Scheme, f.MaxStep = scheme.Stiff(dt*radius), dt
	}
	return f
}

// StepperName returns the stepper that is in use.
func (f Flow) StepperName() string { return f.asked.Stepper }

// Alternatives returns the flow by each stepper, the faster first.
func (f Flow) Alternatives() []Flow {
	plain, stiff := NewFlow(f.System, f.P, Stepping{Stepper: usual}), NewFlow(f.System, f.P, Stepping{Stepper: chebyshev})
	if 2*float64(len(stiff.Scheme.Stages))/stiff.MaxStep < float64(len(plain.Scheme.Stages))/plain.MaxStep {
		return []Flow{stiff, plain}
	}
	return []Flow{plain}
}

// Halved returns the flow with its step halved so many times. That also widens what is stable.
func (f Flow) Halved(times int) Flow {
	f.MaxStep = math.Ldexp(f.MaxStep, -times)
	return f
}

// At returns the flow at another value of one parameter, by the same stepper.
func (f Flow) At(parameter int, value float64) Flow {
	p := slices.Clone(f.P)
	p[parameter] = value
	return NewFlow(f.System, p, f.asked)
}

// Stepper returns a new stepper of the flow.
func (f Flow) Stepper() *scheme.Stepper { return f.Scheme.Stepper(f.System, f.Info.Size, f.P) }

// Initial returns the state that a seed starts from: the system's Start plus noise of
// up to spread. A spread of zero takes the system's own.
func (f Flow) Initial(spread float64, seed uint64) []float64 {
	u := probe.Noise(f.Info.Size, seed)
	spread = cmp.Or(spread, f.Info.DefaultSpread())
	sys, p := f.Unpushed()
	if starter, ok := sys.(system.Starter); ok {
		starter.Begin(u, p, spread)
		return u
	}
	for i := range u {
		if u[i] = float64(spread * u[i]); f.Info.Start != nil {
			u[i] += f.Info.Start[i]
		}
	}
	return u
}

// Invariants returns the orthonormal weights of the sums that the system keeps, if any.
func (f Flow) Invariants() [][]float64 {
	sys, _ := f.Unpushed()
	if conserving, ok := sys.(system.Conserving); ok {
		return conserving.Invariants()
	}
	return nil
}
