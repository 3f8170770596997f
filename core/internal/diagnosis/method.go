package diagnosis

import (
	"fmt"
	"math"
	"slices"
)

// This file holds the rules about how a flow suits a method.

// These are the methods that advice leads to. Their entries take their names from here.
const Harmonic, LeastSquares, Response = "harmonic", "harmonic-ls", "response"

// Answer says what the rules need of a method and of its answer.
type Answer struct {
	// Shadows says that the method looks for a shadow, Approximates that it drops terms of that
	// problem, and Unbounded that its v grows without end in chaos.
	Shadows, Approximates, Unbounded bool
	// Spectral says that it keeps q harmonics, Periodic that its v is periodic in T, and
	// Marches that it steps through time.
	Spectral, Periodic, Marches bool
	// Pushes says that the slope is by the strength of a push, and stands alone.
	Pushes bool
	// Repair names the method that cures its scatter, if any.
	Repair string
	// Amplification is the size of v over that of the forcing. Risk estimates the error, against
	// the slope, that q causes through η.
	Amplification, Risk float64
}

// OfAnswer says why a method's answer should not be taken as it stands.
func (c Case) OfAnswer(a Answer) Findings {
	list := slices.Concat(c.OfTrajectory(), c.unsettled())
	if a.Shadows {
		list = append(list, c.ofKind(a)...)
	}
	list = slices.Concat(list, c.remembers(), c.jumps(a), c.tangentGrows(a), c.missesPush(a))
	if a.Shadows && c.Rest == nil {
		list = slices.Concat(list, c.fewHarmonics(a), c.largeSensitivity(a))
	}
	return list
}

func (c Case) missesPush(a Answer) Findings {
	if !a.Pushes || !a.Shadows || c.Ends() != Chaos {
		return nil
	}
	return found("push-pattern", 0, 0, nil, "A steady push can change the pattern of a chaotic flow, which a shadow "+
		"keeps, so this slope may be wrong even in sign. Trust it only as far as it agrees with response.")
}

// unsettled says whether the trajectory has stopped, or is not yet what the flow does later.
func (c Case) unsettled() Findings {
	until := Round(c.Until, 3)
	remedy, advice := Remedy(nil), "Use a file that starts later."
	if c.File == nil {
		remedy = Set("spinup", Round(1.5*(c.Spinup+until), 2))
		advice = fmt.Sprintf("Raise spinup to %s to pass it.", remedy["spinup"])
	} else if until < c.T/2 {
		remedy = Set("skip", Round(c.File.Skip+1.2*until, 2))
		advice = fmt.Sprintf("Cut it off with skip = %s.", remedy["skip"])
	}
	switch ends := c.Ends(); {
	case c.Kind() == Steady:
		return found("steady", 0, 0, nil, "The flow is not chaotic: it has settled on a steady state.")
	case c.Kind() != Transient:
		return nil
	case ends == Escape:
		return found("escapes-later", until, 0, nil, "This trajectory is %v, so the flow has no long-time average from "+
			"this start. Check the parameters, spread and dt.", c.Evidence)
	case ends == Steady || ends == Cycle:
		return found("transient", until, 0, remedy, "The flow is not chaotic in the long run: this trajectory is %v. %s",
			c.Evidence, advice)
	}
	return found("transient", until, 0, remedy, "The trajectory starts with a transient: until about t = %s it lies where "+
		"the flow does not go later. %s", Format(until), advice)
}

// ofKind says how the kind of flow bears on shadowing.
func (c Case) ofKind(a Answer) Findings {
	switch kind := c.Kind(); {
	case c.Rest != nil:
		return found("steady-slope", 0, 0, nil, "In a steady state f vanishes and η is undefined, so this is the "+
			"steady-state sensitivity, v = −A⁻¹ ∂f/∂s.")
	case kind == Cycle:
		return append(found("cycle", c.Period, 0, nil, "The flow is not chaotic: it is %v.", c.Evidence), c.onCycle(a)...)
	case kind == Regular:
		return found("no-chaos", c.LongGrowth, exponentialGrowth, use(Response), "No chaos shows: perturbations do not grow, "+
			"and no period was found. The motion may have several periods, have all but stopped, or be much slower "+
			"than T and spinup assume. Compare with response.")
	case kind == Chaos && c.Growth < enoughGrowth:
		T := Round(max(2*c.T, 2*enoughGrowth/c.Rate()), 1)
		return found("short-run", c.Growth, enoughGrowth, Set("T", T), "A perturbation ends at only %.2g times its size along "+
			"this trajectory: T is a few Lyapunov times at most. Raise T to %s or more.", math.Exp(c.Growth), Format(T))
	}
	return nil
}

func (c Case) attractsSlowly() bool { return min(c.T, c.Span) < enoughRelaxations*c.Relaxation }

// onCycle says when a method suits a cycle. One that makes v periodic in T needs whole
// periods, and one that marches has an error at its ends.
func (c Case) onCycle(a Answer) Findings {
	period, solved := Round(c.Period, 6), min(c.T, c.Span)
	whole := max(1, math.Round(c.T/period))
	broken, T := math.Abs(c.T/period-whole), Round(whole*period, 6)
	switch {
	case a.Periodic && broken > brokenPeriod:
		or := ", or " + LeastSquares + ", which takes any T"
		if c.attractsSlowly() {
			or = ""
		}
		return found("broken-period", broken, brokenPeriod, Set("T", T),
			"This method needs a whole number of periods: use T = %.6g%s.", T, or)
	case a.Periodic:
	case c.attractsSlowly():
		return found("slow-cycle", solved/c.Relaxation, enoughRelaxations, Remedy{"method": Harmonic, "T": Format(T)},
			"It attracts slowly, over a time of %s, so this method may miss part of the slope. Use %s with T = %.6g, or "+
				"raise T and span to %s.", Format(Round(c.Relaxation, 2)), Harmonic, T,
			Format(Round(2*enoughRelaxations*c.Relaxation, 2)))
	case a.Marches:
		return found("cycle-ends", 0, 0, use(LeastSquares),
			"This method's error then falls only as 1/T, and that of %s much faster.", LeastSquares)
	case solved < enoughPeriods*period:
		enough := Format(Round((enoughPeriods+0.05)*period, 3))
		return found("few-periods", solved/period, enoughPeriods, Remedy{"T": enough, "span": enough},
			"Raise T and span to %s or more, which is four periods.", enough)
	}
	return nil
}

func (c Case) remembers() Findings {
	if !c.Remembers {
		return nil
	}
	return found("remembers-start", 0, 0, use(Response), "The averages depend on the start, and on the way from there. "+
		"This method keeps to the state that was reached, so it misses that part of the slope. Use %s, whose runs "+
		"then begin at the start.", Response)
}

func (c Case) jumps(a Answer) Findings {
	if !c.Jumps || !a.Shadows && !a.Unbounded {
		return nil
	}
	return found("jumps", 0, 0, use(Response), "A formula has a jump, which derivatives cannot see, so this method misses "+
		"what the jump adds to the slope. Use %s, or a steep tanh in place of the jump.", Response)
}

func (c Case) tangentGrows(a Answer) Findings {
	switch {
	case a.Unbounded && c.Rest == nil && c.Growth >= enoughGrowth:
		return found("tangent-grows", c.Growth, enoughGrowth, use(LeastSquares), "The plain tangent grows exponentially in "+
			"a chaotic flow, so its average is not the sensitivity. Use a shadowing method.")
	case a.Unbounded && c.Kind() == Cycle:
		return found("tangent-grows", 0, 0, use(LeastSquares), "On a cycle whose period changes, the plain tangent grows in "+
			"proportion to the time, so its average is not the sensitivity. Use a shadowing method.")
	}
	return nil
}

// largest returns the greatest amplification that is usual. A forcing acts on a cycle for as
// long as that takes to relax.
func (c Case) largest() float64 { return max(amplificationLimit*c.Segment, 2*c.Relaxation) }

func (c Case) fewHarmonics(a Answer) Findings {
	switch auto := (Remedy{"q": "auto"}); {
	case !a.Spectral || c.AutoQ: // q = auto is checked by raising it
	case c.Tail > tailLimit:
		return found("few-harmonics", c.Tail, tailLimit, auto,
			"q = %d cuts off %.2g%% of the trajectory's spectrum. Raise q, or use q = auto.", c.Q, 100*c.Tail)
	case a.Risk > riskLimit && a.Amplification <= c.largest(): // a nearly singular solve has a large η at any q
		return found("dilation-cut-off", a.Risk, riskLimit, auto, "q = %d may be too low: the time dilation η needs "+
			"frequencies that it cuts off. Raise q, or use q = auto.", c.Q)
	}
	return nil
}

func (c Case) largeSensitivity(a Answer) Findings {
	const large = ", which is large for this system: the solve may be nearly singular. Do not rely on this one seed"
	remedy, why := Remedy(nil), large+"."
	switch {
	case !(a.Amplification > c.largest()):
		return nil
	case a.Approximates:
		why = ", as a resolvent is nearly singular. Take the median of many seeds."
	case a.Repair != "" && !c.attractsSlowly():
		remedy, why = use(a.Repair), large+", or use "+a.Repair+", which has no such outliers."
	}
	return found("large-v", a.Amplification, c.largest(), remedy, "v is %.6g times the forcing%s",
		Round(a.Amplification, 2), why)
}
