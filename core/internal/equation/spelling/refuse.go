package spelling

import (
	"slices"
	"strings"
)

// This file recognises what is out of scope, and says what is nearest to it.

// The refusals. Each names what it refuses.
const (
	noMaps = "this is a map, in discrete time, and only flows are in scope; write a differential equation, " +
		"such as x' = …, or type the flow that the map comes from"
	noNoise = "noise is out of scope, since a shadow needs a deterministic flow; leave the term out, " +
		"or force with a sum of cosines of t"
	noDelays = "a delay is out of scope; a chain of lags comes near one, such as y1' = 2 (x - y1)/tau and " +
		"y2' = 2 (y1 - y2)/tau, with y2 for the delayed x"
	noComplex = "complex numbers are out of scope; write an equation for the real part and one for the " +
		"imaginary part, as the gallery's Ginzburg–Landau does"
	noPlanes     = "a second space dimension is out of scope; keep the derivatives in x alone"
	noTwoIndices = "two-level indices are out of scope; use one ring, with a field for each value of the other index"
	noIntegrals  = "an integral is out of scope; on a ring, mean(x[j]) averages over the sites"
	noMixed      = "a mixed derivative in x and t is out of scope; give u_t by u and its derivatives in x"
	noBranches   = "a condition is written with heav, which is 1 from 0 up; for a if x > 0 else b, " +
		"write b + (a - b) heav(x)"
	noResets   = "a reset is out of scope, since it makes the state jump; use a smooth model of the spike or the impact"
	noArrays   = "an array is a ring here, whose ends meet; write i in 1..10 and x[i]' = …, with i for j"
	noPrograms = "this line runs a solver or draws a plot, which is done for you; remove it"
)

// outOfScope holds the words that give a refusal away, unless the text declares them.
var outOfScope = [][2]string{
	{"dW dW_t dW1 dW_1 dB dB_t wiener randn rand random normal noise RAND RANDN WhiteNoise", noNoise},
	{"delay", noDelays}, {"global", noResets}, {`conj real imag im \Re \Im \imath`, noComplex},
	{`\int ∫ \oint`, noIntegrals}, {"if where ? < >", noBranches},
	{"ode45 ode23 ode15s solve_ivp odeint ODEProblem linspace plot plot3 plt", noPrograms},
}

// refusalOfSuffix says why a derivative by some letters cannot be taken.
func refusalOfSuffix(letters string) string {
	switch {
	case strings.ContainsAny(letters, "yz"):
		return noPlanes
	case strings.Contains(letters, "x") && strings.Contains(letters, "t"):
		return noMixed
	}
	return "a derivative is by t or by x; write u_t or u_xx"
}

// check refuses what is left in a statement that the parser has no meaning for.
func (r *reader) check(ts Tokens) {
	for i, t := range ts {
		if refusal := r.refusal(ts[i:]); refusal == noPrograms {
			r.refuse(t.Fault("%s", refusal).Offer(Fix{"Remove it", ts.Span().Write("").Text}))
		} else if refusal != "" {
			r.refuse(t.Fault("%s", refusal))
		}
	}
	for i, t := range ts {
		switch {
		case r.isLaTeX && t.Kind == Suffix && ts.at(i-1).Kind == Number:
			r.refuse(t.Fault("a subscript comes before a power; write u_x^2, or (u^2)_x for the power's derivative"))
		case r.isLaTeX && ts[i:].matches("NUMBER / NUMBER pi") && !ts.at(i-1).is("^ /") && !ts.at(i+4).is("^"):
			r.refuse(ts[i:i+4].Span().TwoWays("whether pi is in the denominator",
				"("+t.Text+"/("+ts[i+2].Text+" pi))", "("+t.Text+" pi/"+ts[i+2].Text+")"))
		case strings.HasPrefix(t.Source(), `\partial`) && t.Text == "d":
			r.refuse(t.Fault(`this derivative is not understood; write it as in u_xx, or \partial_x^2 u`))
		case t.Kind != Sign || t.is("+ - * / ^ ( ) [ ] , = ' ± +- .."):
		case t.Text == "%":
			r.refuse(t.Fault("%% may begin a comment or take a remainder; write # before a comment, " +
				"and a - b floor(a/b) for a remainder").Offer(t.Write("#")))
		case t.Text[0] == '\\':
			r.refuse(t.Fault("%.40s is not among the commands of LaTeX that are read; write a plain name or sign", t.Text))
		default:
			r.refuse(t.Fault("%q has no meaning here; remove it, or put # before a comment", []rune(t.Text)[0]))
		}
	}
}

// refusal returns the one for whatever is at the head of some tokens, or "".
func (r *reader) refusal(ts Tokens) string {
	t, i := ts[0], strings.LastIndexByte(ts[0].Text, '_')
	isNew := !r.knows(t.Text) && !r.functions[t.Text] && t.Kind != Label
	switch {
	case len(r.variables) == 0 && ts.matches("NAME ( NAME + 1 ) =", "NAME [ NAME + 1 ] =", "NAME [ n - 1 ]"):
		return noMaps
	case ts.matches("NAME [ ANY , ANY ]", "' [ ANY , ANY ]", "] [") && !ts[1].Spaced:
		return noTwoIndices
	case ts.matches("NAME ( t -", "NAME ( t +", "NAME ( x , t -") && r.variables[t.Text] && !ts[1].Spaced:
		return noDelays
	case ts.matches("NAME [ NUMBER .. NUMBER ]"):
		return noArrays
	case !isNew:
	case strings.HasSuffix(t.Text, "bar") && r.variables[strings.TrimSuffix(t.Text, "bar")]:
		return noComplex
	case i > 0 && r.variables[t.Text[:i]] && t.Text[i+1:] == "tau":
		return noDelays
	case ts.matches("xi ( t )", "eta ( t )", "xi ( x , t )", "eta ( x , t )"):
		return noNoise
	case i > 0 && r.variables[t.Text[:i]] && len(t.Text) > i+1 && strings.Trim(t.Text[i+1:], "xyzt") == "":
		return refusalOfSuffix(t.Text[i+1:])
	case i > 0 && r.ring != nil && t.Text[i+1:] == "ij":
		return noTwoIndices
	case t.is("i j") && r.ring == nil && !ts.at(1).is("] + -") && r.mentions["sum"] == 0:
		return noComplex
	}
	if k := slices.IndexFunc(outOfScope, func(words [2]string) bool { return t.is(words[0]) }); k >= 0 && isNew {
		return outOfScope[k][1]
	}
	return ""
}
