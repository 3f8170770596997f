package view

import (
	"cmp"
)

// Term is a word or a symbol, with its meaning.
type Term struct{ Word, Meaning string }

// Terms explains what the first screen shows.
func (p *Plan) Terms() []Term {
	name, first := p.Symbol(p.wrt()), p.Symbol(p.plotted()[0])
	flow := "How the variables change with the time t. In the equations, a prime is a rate of change."
	switch {
	case p.hasGrid():
		flow = "How " + first + " changes with the place x and the time t. In the equation, a small x or t is a derivative."
	case p.HasContours():
		flow = "How " + first + " changes at each site i of a ring, with the time t. A prime is a rate of change."
	}
	terms := []Term{{"The flow, u", flow + " In chaos, two flows that start almost alike soon part."}}
	for _, parameter := range p.System.Parameters {
		terms = append(terms, Term{p.Symbol(parameter.Name), Sentence("A parameter: " + cmp.Or(parameter.Meaning, "a number that you can change"))})
	}
	terms = append(terms,
		Term{"Slope", "How much an average over a long time changes, for each unit of " + name + ". The average of " +
			p.Symbol(p.objectives[0]) + " is written " + p.average(p.objectives[0]) + ", and its slope " + p.derivative(p.objectives[0]) + "."},
		Term{"Shadow", "A flow at a changed " + name + " that starts a little elsewhere, and stays close to the first for good."},
		Term{"v", "The step from the flow u to its shadow, for each unit of " + name + ". It gives the slopes. A method " +
			"resonates if it makes a few frequencies of v far too large."},
		Term{"Seed", "The number of a random start. Each gives another flow, and so another dot."},
	)
	for _, method := range p.Case.Methods {
		terms = append(terms, Term{methodTitle(method), about(method)})
	}
	return append(terms, Term{"✓ ✗ ?", "A method agrees with the long runs, differs by more than chance explains, or cannot be " +
		"judged. A precise method can differ by little. Press its row for the reasons, and for any warnings (⚠)."})
}
