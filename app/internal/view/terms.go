package view

import (
	"cmp"
	"fmt"
	"strings"

	"example.com/shadowlab/core/study"
)

// Term is a word or a symbol, with its meaning.
type Term struct{ Word, Meaning string }

// Subscripts writes the derivatives in a description as they are printed.
var Subscripts = strings.NewReplacer("_xxxx", "ₓₓₓₓ", "_xxx", "ₓₓₓ", "_xx", "ₓₓ", "_x", "ₓ")

// Terms explains what the first screen shows, and the words of its warnings.
func (p *Plan) Terms() []Term {
	name, objective := p.Symbol(p.wrt()), p.objectives[0]
	flow := "How the variables change with the time t. In the equations, a prime is a rate of change."
	picture := "The attractor is the path that the variables trace together. The upright line marks the present time."
	if p.HasContours() {
		flow = "How the values at the sites i of a ring change with the time t. A prime is a rate of change."
		picture = "Time runs upwards. Red is above zero, and blue below. The curve on top is the slice at the moving line."
	}
	if p.hasGrid() {
		flow = "How a quantity changes with the place x and the time t. In the equation, a small x or t is a derivative."
	}
	var parameters, meanings []string
	for _, parameter := range p.System.Parameters {
		if parameters = append(parameters, p.Symbol(parameter.Name)); parameter.Meaning != "" {
			meanings = append(meanings, p.Symbol(parameter.Name)+": "+Subscripts.Replace(parameter.Meaning)+".")
		}
	}
	terms := []Term{
		{"The flow, u", flow + " In chaos, two flows that start almost alike soon part."},
		{"The pictures", picture},
		{strings.Join(parameters, ", "), cmp.Or(strings.Join(meanings, " "), "The numbers that you can change.")},
		{"Slope", fmt.Sprintf("How much an average over a long time changes, for each unit of %s. The average of %s is "+
			"written %s, and its slope %s.", name, p.Symbol(objective), p.average(objective), p.derivative(objective))},
		{"Shadow", "A flow at a changed " + name + " that starts a little elsewhere, and stays close to the first. Its " +
			"clock runs fast or slow by η."},
		{"v", "The step from the flow to its shadow, for each unit of " + name + ". Its average gives the slopes."},
	}
	if p.Tab.Question != "" {
		terms = append(terms[:2], Term{"Push", "A steady term that is added to the equation: your shape, times the strength."},
			Term{"Slope", "How much an average over a long time changes for each unit of strength, while that is small."},
			Term{"Map", "The slope for a push at each place alone. Long runs measure it, and each method predicts it."},
			Term{"Best push", "Takes the shape that the measured map makes steepest, and has long runs try its strengths."})
	}
	for _, method := range p.Case.Methods {
		terms = append(terms, Term{methodTitle(method), about(method)})
	}
	return append(terms,
		Term{"Seed", "The number of a random start. Each gives a flow of length T, and one dot. The ringed dot is the " +
			"seed on show, and a triangle is off the scale."},
		Term{"✓ ✗ ?", "A method agrees with the long runs as far as the noise lets one tell, differs by more than noise " +
			"explains, or cannot be judged. Press its row for the reasons, and for its warnings (⚠)."},
		Term{"Forcing", "The push that a change of " + name + " gives the flow. Where a small push gives a huge v, a " +
			"method resonates, or is nearly singular, and that seed may be far out."},
	)
}

// about says what a method is. Those of the opening screen are put in a newcomer's words.
func about(method string) string {
	switch method {
	case baseline:
		return "Writes v as a sum of q waves in time, called harmonics, and solves for all of them together."
	case byResolvent:
		return "Resolvent-based shadowing puts the average flow in place of the changing one, so that each wave can be " +
			"solved alone. That is far cheaper, but only an approximation."
	case streaming:
		return "Takes very long averages at nearby values of the parameter, and the slope of a curve through them."
	}
	return "In short: " + study.MethodNamed(method).Help + "."
}
