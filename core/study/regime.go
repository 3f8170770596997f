package study

import "example.com/shadowlab/core/internal/diagnosis"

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

func newFlow(e diagnosis.Evidence) Flow {
	f := Flow{Kind: FlowKind(e.Kind()), Period: diagnosis.Round(e.Period, 6)}
	if f.Kind == Transient {
		f.Ends, f.Until = FlowKind(e.Ends()), diagnosis.Round(e.Until, 3)
	}
	return f
}

// String returns a phrase such as "a cycle of period 6.663".
func (f Flow) String() string {
	return diagnosis.Describe(diagnosis.Kind(f.Kind), diagnosis.Kind(f.Ends), f.Until, f.Period)
}

// Finding is one reason not to take a result as it stands. Its fields are
//
//	Code    Code    // the kind of finding, which docs/findings.md explains
//	Message string  // the cause and the remedy, in whole sentences
//	Value   float64 // what was measured
//	Limit   float64 // what that was held against
//	Remedy  Remedy  // the settings that would mend it, if any
type Finding = diagnosis.Finding

// Findings is a list of findings. Its method Has says whether one of them has a Code.
type Findings = diagnosis.Findings

// Code is a string that names a kind of finding, such as "long-step".
type Code = diagnosis.Code

// Remedy maps the names of some settings to the texts that [Case.Set] takes.
type Remedy = diagnosis.Remedy

// report returns some findings with their messages, for the fields Findings and Warnings.
func report(findings Findings) (Findings, []string) { return findings, findings.Messages() }
