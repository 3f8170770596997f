package study

import (
	"fmt"
	"math"
	"strings"

	"example.com/shadowlab/core/internal/dynamics/flow"
)

// FlowKind is what a trajectory does. A solution that escapes is an error instead.
type FlowKind string

// The kinds of flow.
const (
	Chaotic FlowKind = "chaos"
	Steady  FlowKind = "steady"
	Cycle   FlowKind = "cycle"
	// Regular is motion in which perturbations do not grow, and that has no period that
	// could be found. It may have two, or be slower than the run can show.
	Regular FlowKind = "regular"
	// Transient is a trajectory that has not yet reached what the flow does in the long run.
	Transient FlowKind = "transient"
	// Escape is the end of a transient that blows up after T.
	Escape FlowKind = "escape"
)

// Flow says what kind of motion a trajectory is.
type Flow struct {
	Kind FlowKind `json:"kind"`
	// A Transient Ends in another kind, by the time Until.
	Ends  FlowKind `json:"ends,omitempty"`
	Until float64  `json:"until,omitempty"`
	// Period is that of a cycle.
	Period float64 `json:"period,omitempty"`
}

func newFlow(found flow.Findings) Flow {
	kinds := [...]FlowKind{
		flow.Chaos: Chaotic, flow.Steady: Steady, flow.Cycle: Cycle, flow.Regular: Regular, flow.BlowsUp: Escape,
	}
	f := Flow{Kind: kinds[found.Kind], Period: significant(found.Period, 6)}
	if found.Until > 0 {
		f.Kind, f.Ends, f.Until = Transient, f.Kind, significant(found.Until, 3)
	}
	return f
}

// String returns a phrase such as "a cycle of period 6.663".
func (f Flow) String() string {
	switch f.Kind {
	case Steady:
		return "a steady state"
	case Cycle:
		return fmt.Sprintf("a cycle of period %.4g", f.Period)
	case Regular:
		return "regular motion with no period found"
	case Escape:
		return "an escape to infinity"
	case Transient:
		return fmt.Sprintf("a transient that ends in %v by t = %s", Flow{Kind: f.Ends, Period: f.Period},
			formatNumber(f.Until))
	}
	return string(f.Kind)
}

// stepLimit is how far halving the time step may move a sample, against the largest
// change from one sample to the next.
const stepLimit = 5e-4

// trajectoryWarnings returns what is wrong with the trajectory, whatever the method.
func (s *Session) trajectoryWarnings() (warnings []string) {
	add := func(format string, a ...any) { warnings = append(warnings, fmt.Sprintf(format, a...)) }
	if s.setup.file != nil {
		warnings = s.setup.file.warnings(s.setup, s.found.Defect)
	}
	if miss := s.found.StepError; miss > stepLimit && s.found.Defect <= flow.DefectLimit {
		// The error falls as the fourth power of the step.
		add("The time step of %.3g is too long: halving it changes the motion by %.2g%%. Use dt = %g or less.",
			s.tr.Step(), 100*miss, significant(s.tr.Step()*math.Pow(stepLimit/20/miss, 0.25), 1))
	}
	var drifting []string
	for _, objective := range s.found.Drifting {
		drifting = append(drifting, s.setup.info.Objectives[objective])
	}
	if drifting != nil {
		add("There is no long-time average of %s, which keeps drifting one way. Average something bounded, "+
			"or raise spinup if it levels off later.", strings.Join(drifting, " or "))
	}
	if s.found.Conservative {
		add("The flow keeps volumes, so it has no attractor: its averages depend on the start, and shadowing may " +
			"drift in what the flow conserves.")
	}
	return warnings
}

// flowWarnings says how the kind of flow bears on a method's answer.
func (s *Session) flowWarnings(m Method) (warnings []string) {
	add := func(format string, a ...any) { warnings = append(warnings, fmt.Sprintf(format, a...)) }
	f, c := s.seed.Flow, s.setup
	switch {
	case f.Kind == Steady:
		add("The flow is not chaotic: it has settled on a steady state.")
	case f.Ends == Escape:
		add("This trajectory is %v, so the flow has no long-time average from this start. "+
			"Check the parameters, spread and dt.", f)
	case f.Ends == Steady || f.Ends == Cycle:
		add("The flow is not chaotic in the long run: this trajectory is %v. %s", f, s.transientRemedy())
	case f.Kind == Transient:
		add("The trajectory starts with a transient: until about t = %s it lies where the flow does not go later. %s",
			formatNumber(f.Until), s.transientRemedy())
	}
	switch {
	case m.Kind == Reference:
	case s.steady != nil:
		add("In a steady state f vanishes and η is undefined, so this is the steady-state sensitivity, v = −A⁻¹ ∂f/∂s.")
	case f.Kind == Cycle:
		warnings = append(warnings, s.cycleAdvice(m)...)
	case f.Kind == Regular:
		add("No chaos shows: perturbations do not grow, and no period was found. The motion may have several periods, " +
			"have all but stopped, or be much slower than T and spinup assume. Compare with response.")
	case f.Kind == Chaotic && s.seed.Growth < flow.EnoughGrowth:
		add("A perturbation ends at only %.2g times its size along this trajectory: T is a few Lyapunov times at most. "+
			"Raise T to %s or more.", math.Exp(s.seed.Growth), formatNumber(significant(max(2*c.T, 6/s.found.Rate), 1)))
	}
	return warnings
}

func (s *Session) transientRemedy() string {
	f, c := s.seed.Flow, s.setup
	switch {
	case c.file == nil:
		return fmt.Sprintf("Raise spinup to %s to pass it.", formatNumber(significant(1.5*(c.Spinup+f.Until), 2)))
	case f.Until < c.T/2:
		return fmt.Sprintf("Cut it off with skip = %s.", formatNumber(significant(c.Skip+1.2*f.Until, 2)))
	}
	return "Use a file that starts later."
}

// enoughRelaxations is how many of a cycle's relaxation times a method needs, unless it makes v periodic.
const enoughRelaxations = 12

func (s *Session) attractsSlowly() bool {
	return min(s.setup.T, s.setup.spanLength()) < enoughRelaxations*s.found.Relaxation
}

// cycleAdvice says when a method suits a cycle. One that makes v periodic in T needs
// whole periods, and one that marches has an error at its ends.
func (s *Session) cycleAdvice(m Method) []string {
	f, length := s.seed.Flow, s.setup.T
	periods := length / f.Period
	whole := max(1, math.Round(periods))
	text := fmt.Sprintf("The flow is not chaotic: it is %v.", f)
	switch relaxation := s.found.Relaxation; {
	case m.factor != nil && math.Abs(periods-whole) > 1e-3:
		text += fmt.Sprintf(" This method needs a whole number of periods: use T = %.6g", whole*f.Period)
		if !s.attractsSlowly() {
			text += ", or " + leastSquaresName + ", which takes any T"
		}
		text += "."
	case m.factor == nil && s.attractsSlowly():
		text += fmt.Sprintf(" It attracts slowly, over a time of %s, so this method may miss part of the slope. "+
			"Use %s with T = %.6g, or raise T and span to %s.", formatNumber(significant(relaxation, 2)),
			harmonicMethod.Name, whole*f.Period, formatNumber(significant(2*enoughRelaxations*relaxation, 2)))
	case m.march != nil:
		text += fmt.Sprintf(" This method's error then falls only as 1/T, and that of %s much faster.", leastSquaresName)
	case m.factor == nil && min(length, s.setup.spanLength()) < 4*f.Period:
		text += fmt.Sprintf(" Raise T and span to %.3g or more, which is four periods.", 4.05*f.Period)
	}
	return []string{text}
}
