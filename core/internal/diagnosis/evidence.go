package diagnosis

import "fmt"

// Evidence holds what was measured of a flow.
type Evidence struct {
	// Growth is the logarithm of the factor by which a perturbation grows along the trajectory,
	// which has the given Length. If the flow was followed further, LongGrowth and LongLength
	// are the same for all that was run.
	Growth, Length, LongGrowth, LongLength float64
	// Rest, unless nil, is the steady state that the flow comes to.
	Rest []float64
	// Period, unless zero, is that of the cycle that it comes to. Relaxation, unless zero, is the
	// time in which that draws its neighbours in by a factor e.
	Period, Relaxation float64
	// Until, unless zero, is a time by which a transient has ended. BlowsUp says that it ends so.
	Until   float64
	BlowsUp bool
	// Defect is how far a step from one sample of a file misses the next, and StepError how
	// far halving the time step moves it. Both are against the change between samples.
	Defect, StepError float64
	// Expansion is the logarithm of the factor by which volumes change in a segment, on average.
	Expansion float64
	// Drifting names the objectives that grow without end.
	Drifting []string
	// Tail is the share of the fluctuations' energy above the harmonic q.
	Tail float64
	// Remembers says that a slope changes if the changed flow begins at the start.
	Remembers bool
	// Unfinished says that the pilot run did not see the motion settle.
	Unfinished bool
	// Grid holds what halving dx does to each average, if that was tried.
	Grid []Shift
}

// Kind is what a flow does.
type Kind string

// The kinds of flow. Regular is neither chaos nor a cycle that could be found.
const (
	Chaos     Kind = "chaos"
	Steady    Kind = "steady"
	Cycle     Kind = "cycle"
	Regular   Kind = "regular"
	Transient Kind = "transient"
	Escape    Kind = "escape"
)

// Exponential says whether the logarithm of a growth is more than regular motion can gather.
func Exponential(growth float64) bool { return growth >= exponentialGrowth }

// Chaotic says whether perturbations grow exponentially. A short run may suggest it, and
// a long one must prove it.
func (e Evidence) Chaotic() bool {
	if e.LongLength == 0 {
		return e.Growth >= enoughGrowth
	}
	return Exponential(e.LongGrowth)
}

// Rate returns the leading Lyapunov exponent, over all that was run.
func (e Evidence) Rate() float64 {
	if e.LongLength == 0 {
		return e.Growth / e.Length
	}
	return e.LongGrowth / e.LongLength
}

// Solves says whether the samples solve the equation.
func (e Evidence) Solves() bool { return e.Defect <= defectLimit }

// KeepsVolumes says whether the flow has no friction, and so no attractor.
func (e Evidence) KeepsVolumes() bool { return e.Rest == nil && e.Expansion < noExpansion }

// Ends returns what the flow does in the long run.
func (e Evidence) Ends() Kind {
	switch {
	case e.Rest != nil:
		return Steady
	case e.BlowsUp:
		return Escape
	case e.Period > 0:
		return Cycle
	case e.Chaotic():
		return Chaos
	}
	return Regular
}

// Kind returns what the trajectory itself is.
func (e Evidence) Kind() Kind {
	if e.Until > 0 {
		return Transient
	}
	return e.Ends()
}

// Describe returns a phrase such as "a cycle of period 6.663".
func Describe(kind, ends Kind, until, period float64) string {
	switch kind {
	case Steady:
		return "a steady state"
	case Cycle:
		return fmt.Sprintf("a cycle of period %.4g", period)
	case Regular:
		return "regular motion with no period found"
	case Escape:
		return "an escape to infinity"
	case Transient:
		return fmt.Sprintf("a transient that ends in %s by t = %s", Describe(ends, "", 0, period), Format(Round(until, 3)))
	}
	return string(kind)
}

func (e Evidence) String() string { return Describe(e.Kind(), e.Ends(), e.Until, e.Period) }
