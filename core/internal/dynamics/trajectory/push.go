package trajectory

import (
	"slices"

	"example.com/shadowlab/core/internal/dynamics/scheme"
	"example.com/shadowlab/core/system"
)

// Pushed is du/dt = f(u, p) + s g. The strength s is one more parameter, after the system's own.
type Pushed struct {
	system.System
	// Shape is g, as a state.
	Shape []float64
	// Strength is the name of s.
	Strength string
}

// own returns the parameters of the system that is pushed, and the strength.
func own(p []float64) (_ []float64, strength float64) { return p[:len(p)-1], p[len(p)-1] }

// Info adds the strength, which is zero by default.
func (s *Pushed) Info() system.Info {
	info := s.System.Info()
	info.Parameters = append(slices.Clip(info.Parameters), system.Parameter{Name: s.Strength})
	return info
}

// RHS adds nothing at a strength of zero, so that a seed keeps its trajectory.
func (s *Pushed) RHS(dst, u, p []float64) {
	p, strength := own(p)
	if s.System.RHS(dst, u, p); strength != 0 {
		for i, g := range s.Shape {
			dst[i] += float64(strength * g)
		}
	}
}

// CompiledStepper makes the system a scheme.Compiled, if the one that it pushes is.
func (s *Pushed) CompiledStepper(steps *scheme.Scheme, p, _ []float64) scheme.Steps {
	compiled, ok := s.System.(scheme.Compiled)
	if !ok {
		return nil
	}
	var push []float64
	p, strength := own(p)
	for i := 0; i < len(s.Shape) && strength != 0; i++ {
		push = append(push, strength*s.Shape[i])
	}
	return compiled.CompiledStepper(steps, p, push)
}

// Forcing is the shape, for the strength.
func (s *Pushed) Forcing(dst, u, p []float64, parameter int) {
	if p, _ = own(p); parameter == len(p) {
		copy(dst, s.Shape)
	} else {
		s.System.Forcing(dst, u, p, parameter)
	}
}

// Jacobian is that of the system that is pushed, and so are the objectives and the step.
func (s *Pushed) Jacobian(dst *system.Band, u, p []float64) { s.System.Jacobian(dst, u, p[:len(p)-1]) }

// Objective does not depend on the strength.
func (s *Pushed) Objective(u, p []float64, objective int) float64 {
	return s.System.Objective(u, p[:len(p)-1], objective)
}

// Gradient is zero by the strength.
func (s *Pushed) Gradient(du, dp, u, p []float64, objective int) {
	dp[len(p)-1] = 0
	s.System.Gradient(du, dp[:len(p)-1], u, p[:len(p)-1], objective)
}

// MaxStep does not depend on the strength.
func (s *Pushed) MaxStep(p []float64) float64 { return s.System.MaxStep(p[:len(p)-1]) }

// Unpushed returns the flow's system and parameters without a push. It is the one to ask for
// what only some systems can do.
func (f Flow) Unpushed() (system.System, []float64) {
	if pushed, ok := f.System.(*Pushed); ok {
		return pushed.System, f.P[:len(f.P)-1]
	}
	return f.System, f.P
}

// IsStrength says whether a parameter is the strength of a push.
func (f Flow) IsStrength(parameter int) bool {
	_, p := f.Unpushed()
	return parameter == len(p)
}
