package view

import (
	"slices"
	"strings"

	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/app/internal/plot"
	"example.com/shadowlab/core/study"
)

// Some views need a method for a part of their own, whichever the case has. Each
// is the first in the engine's list that fits.
var (
	// baseline is the method that others are measured from, and whose operator
	// has the harmonic modes.
	baseline = firstMethod(func(m study.Method) bool { return m.Kind == study.Exact && m.Adjoint })
	// byResolvent and byDamped apply the resolvent, without and with eddy viscosity.
	byResolvent = firstMethod(func(m study.Method) bool { return m.Kind == study.Approximate && !m.Damped })
	byDamped    = firstMethod(func(m study.Method) bool { return m.Damped })
	// shooting solves in segments of time, as a shadow is found.
	shooting = firstMethod(func(m study.Method) bool { return m.Kind == study.Exact && !m.Adjoint })
	// exploding shows what happens without shadowing.
	exploding = firstMethod(func(m study.Method) bool { return m.Unbounded })
	// averaging takes long averages, and so tells what a long run costs.
	averaging = firstMethod(func(m study.Method) bool { return !m.HasFields && !m.Streams })
	// streaming finds the response curve, and so the true slope.
	streaming = firstMethod(func(m study.Method) bool { return m.Streams })
)

func firstMethod(fits func(study.Method) bool) string { return link.MethodsThat(fits)[0] }

// methodsThat returns those of the names whose methods fit.
func methodsThat(names []string, fits func(study.Method) bool) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !fits(study.MethodNamed(name)) })
}

// including returns the names, with one more if it is not among them.
func including(names []string, name string) []string {
	if slices.Contains(names, name) {
		return names
	}
	return append(slices.Clone(names), name)
}

// spectral returns the case's frequency-domain methods, or else the baseline.
func (p *Plan) spectral() []string {
	methods := methodsThat(p.Case.Methods, func(m study.Method) bool { return m.Adjoint })
	if len(methods) == 0 {
		return []string{baseline}
	}
	return methods
}

// repairs returns the methods that mend one, and that apply to the case.
func (p *Plan) repairs(method string) (list []study.Method) {
	for _, m := range study.Methods() {
		if m.Repairs == method && (!m.Damped || p.hasGrid()) {
			list = append(list, m)
		}
	}
	return list
}

// inText returns a method's title as it stands inside a sentence.
func inText(title string) string {
	if len(title) > 2 && title[1:3] == strings.ToLower(title[1:3]) {
		return strings.ToLower(title[:1]) + title[1:]
	}
	return title
}

func unbounded(method string) bool { return study.MethodNamed(method).Unbounded }

func methodTitle(method string) string { return study.MethodNamed(method).Title }

func methodTitles(methods []string) string {
	titles := make([]string, len(methods))
	for i, method := range methods {
		titles[i] = methodTitle(method)
	}
	return strings.Join(titles, ", ")
}

func methodColor(method string) plot.Color { return plot.Color(study.MethodNamed(method).Color) }

func methodSeries(method string, style plot.Style, x, y []float64) plot.Series {
	return plot.Series{Name: method, Label: methodTitle(method), Color: methodColor(method), Style: style, X: x, Y: y}
}
