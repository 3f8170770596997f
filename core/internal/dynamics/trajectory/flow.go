package trajectory

import (
	"cmp"
	"slices"

	"example.com/shadowlab/core/internal/dynamics/probe"
	"example.com/shadowlab/core/internal/dynamics/scheme"
	"example.com/shadowlab/core/system"
)

// Stepping is what a case asks of the time stepper.
type Stepping struct {
	// Dt is the longest time step. Zero takes the system's.
	Dt float64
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
	return Flow{
		System: sys, Info: sys.Info(), P: p, asked: asked,
		Scheme: scheme.Default, MaxStep: cmp.Or(asked.Dt, sys.MaxStep(p)),
	}
}

// At returns the flow at another value of one parameter, stepped in the way that was asked for.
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
	if starter, ok := f.System.(system.Starter); ok {
		starter.Begin(u, f.P, spread)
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
	if conserving, ok := f.System.(system.Conserving); ok {
		return conserving.Invariants()
	}
	return nil
}
