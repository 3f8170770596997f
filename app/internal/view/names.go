package view

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/app/internal/typeset"
	"example.com/shadowlab/core/study"
	"example.com/shadowlab/core/system"
)

// This file says what the parts of a case are called on the page.

// Parameters returns the names of a case's parameters.
func Parameters(c study.Case) (names []string) {
	for _, parameter := range c.Description().Parameters {
		names = append(names, parameter.Name)
	}
	return names
}

// Wrt returns the parameter that a case's sensitivities are by. Where it asks for
// all of them, that is the first.
func Wrt(c study.Case) string {
	if parameters := Parameters(c); !slices.Contains(parameters, c.Wrt) {
		return parameters[0]
	}
	return c.Wrt
}

func (p *Plan) wrt() string { return Wrt(p.Case) }

// parameter returns the range and the value of the parameter with that name.
func (p *Plan) parameter(name string) (system.ParameterRange, float64) {
	i := slices.Index(Parameters(p.Case), name)
	return p.System.Parameters[i], p.Case.Parameters[i]
}

// Symbol returns how a setting, a parameter or an objective is printed.
func (p *Plan) Symbol(name string) string {
	if setting, _ := p.Case.Setting(name); setting.Parameter != "" {
		name = setting.Parameter
	}
	return typeset.Letter(cmp.Or(p.System.Symbols[name], name))
}

func (p *Plan) average(objective string) string { return "⟨" + p.Symbol(objective) + "⟩" }

func (p *Plan) derivative(objective string) string { return p.derivativeBy(p.wrt(), objective) }

func (p *Plan) derivativeBy(parameter, objective string) string {
	return "d" + p.average(objective) + "/d" + p.Symbol(parameter)
}

// delta writes a text's δ as the symbol for a change of the parameter.
func (p *Plan) delta(text string) string { return strings.ReplaceAll(text, "δ", p.Change()) }

// Change returns that symbol: δ, unless a parameter is written so.
func (p *Plan) Change() string {
	if slices.ContainsFunc(Parameters(p.Case), func(name string) bool { return p.Symbol(name) == "δ" }) {
		return "Δ" + p.Symbol(p.wrt())
	}
	return "δ"
}

func (p *Plan) forcingLabel() string { return "∂f/∂" + p.Symbol(p.wrt()) }

// caption returns what the system's description says about a section or a figure
// of this case. ran says whether a method has a result.
func (p *Plan) caption(id string, ran func(method string) bool) system.Caption {
	for _, c := range p.System.Captions {
		fitsParameter := c.Wrt == "" || c.Wrt == p.wrt()
		fitsMethods := c.Methods == nil || slices.ContainsFunc(c.Methods, ran)
		if c.Of == id && fitsParameter && fitsMethods && p.Case.Runs >= c.Runs {
			return c
		}
	}
	return system.Caption{}
}

// Sentence closes an error's text with a full stop, and capitalises it unless it
// may start with a setting's name.
func Sentence(message string) string {
	for _, word := range []string{"the ", "this ", "it ", "no ", "eddy "} {
		if strings.HasPrefix(message, word) {
			message = strings.ToUpper(word[:1]) + message[1:]
		}
	}
	if strings.HasSuffix(message, "?") {
		return message
	}
	return strings.TrimSuffix(message, ".") + "."
}

func plural(count int, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", count, noun)
}

// Question says what is being asked of the case.
func (p *Plan) Question() string {
	if p.Tab.Question != "" {
		return p.Tab.Question
	}
	subject := "do the averages"
	if len(p.objectives) == 1 {
		subject = "does the average"
	}
	return "How " + subject + " respond to " + p.Symbol(p.wrt()) + "?"
}

// Subject names the system. The grid of a typed field may be the engine's choice, so that is named too.
func (p *Plan) Subject() string {
	if p.hasGrid() && p.Case.Get(link.Equations) != "" {
		return fmt.Sprintf("%s, on a grid of dx = %.4g", p.System.Title, p.System.Layout.Spacing)
	}
	return p.System.Title
}
