package study

import (
	"fmt"
	"math"
	"slices"

	"example.com/shadowlab/core/internal/dynamics/flow"
	"example.com/shadowlab/core/system"
)

// amplificationLimit bounds v over the forcing. That is a time, so the limit is in the
// system's Times.Segment. docs/validation.md says how often each warning fires.
const amplificationLimit = 5

func (s *Session) amplified(r MethodResult) bool {
	// A forcing acts on a cycle for as long as that takes to relax.
	return r.Amplification > max(amplificationLimit*s.setup.info.Times.Segment, 2*s.found.Relaxation)
}

// commonWarnings returns a copy of the warnings that every result carries. It is
// never nil, so that JSON has a list.
func (s *Session) commonWarnings() []string { return append([]string{}, s.trajectoryWarnings()...) }

// warnings says why a method's result should not be trusted as it stands.
func (s *Session) warnings(m Method, r MethodResult) []string {
	warnings := append(s.commonWarnings(), s.flowWarnings(m)...)
	add := func(format string, a ...any) { warnings = append(warnings, fmt.Sprintf(format, a...)) }
	if s.remembers {
		add(remembersWarning)
	}
	if m.Unbounded && s.steady == nil && s.seed.Growth >= flow.EnoughGrowth {
		add("The plain tangent grows exponentially in a chaotic flow, so its average is not the sensitivity. " +
			"Use a shadowing method.")
	} else if m.Unbounded && s.seed.Flow.Kind == Cycle {
		add("On a cycle whose period changes, the plain tangent grows in proportion to the time, so its average " +
			"is not the sensitivity. Use a shadowing method.")
	}
	if m.Kind == Reference || s.steady != nil {
		return warnings
	}
	if m.Adjoint {
		warnings = append(warnings, s.harmonicsWarnings(r)...)
	}
	if s.amplified(r) {
		size := significant(r.Amplification, 2)
		switch {
		case m.Kind == Approximate:
			add("v is %.6g times the forcing, as a resolvent is nearly singular. Take the median of many seeds.", size)
		case m.repair() != "" && !s.attractsSlowly():
			add("v is %.6g times the forcing, which is large for this system: the solve may be nearly singular. "+
				"Do not rely on this one seed, or use %s, which has no such outliers.", size, m.repair())
		default:
			add("v is %.6g times the forcing, which is large for this system: the solve may be nearly singular. "+
				"Do not rely on this one seed.", size)
		}
	}
	return warnings
}

func finite(values ...float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return math.IsNaN(v - v) })
}

// blame returns an error that names the system's derivative that is not finite
// on the trajectory, if there is one, and otherwise cause.
func (s *Session) blame(cause error) (err error) {
	defer guard(&err)
	tr := s.tr
	w := tr.Info.Bandwidth
	band, du, dp := system.NewBand(tr.U.Cols, w), make([]float64, tr.U.Cols), make([]float64, len(tr.P))
	for j := range tr.U.Rows {
		fault := func(what string) error {
			return fmt.Errorf("%s is NaN or infinite at t = %.5g; check its formula", what, float64(j)*tr.Interval)
		}
		u := tr.U.Row(j)
		tr.System.Jacobian(band, u, tr.P)
		for offset := -w; offset <= w; offset++ {
			if !finite(band.Diagonal(offset)...) {
				return fault("the Jacobian")
			}
		}
		for i, parameter := range tr.Info.Parameters {
			if tr.System.Forcing(du, u, tr.P, i); !finite(du...) {
				return fault("the forcing ∂f/∂" + parameter.Name)
			}
		}
		for i, name := range tr.Info.Objectives {
			if tr.System.Gradient(du, dp, u, tr.P, i); !finite(du...) || !finite(dp...) {
				return fault("the gradient of " + name)
			}
		}
	}
	return cause
}
