package view

import (
	"fmt"
	"strings"
	"unicode"

	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/core/study"
)

// PointAt returns the part of a text's line around a fault, and under it a line with a caret.
func PointAt(text string, fault *study.EquationError) string {
	const around = 36 // characters
	lines := strings.Split(text, "\n")
	line := []rune(strings.Map(func(c rune) rune {
		if !unicode.IsGraphic(c) {
			return ' '
		}
		return c
	}, lines[min(fault.Line, len(lines))-1]))
	at := min(fault.Column-1, len(line))
	from := max(0, at-around)
	return string(line[from:min(len(line), at+around)]) + "\n" + strings.Repeat(" ", at-from) + "^"
}

// Scales says in a sentence what the pilot run found for typed equations.
func Scales(c study.Case) string {
	found := map[string]string{}
	for part := range strings.SplitSeq(c.Get(link.Scales), ",") {
		name, value, _ := strings.Cut(part, "=")
		found[name] = value
	}
	grid := ""
	if found["cells"] != "" && c.Layout().HasGrid() {
		grid = fmt.Sprintf(" The grid has dx = %.4g.", c.Layout().Spacing)
	}
	if step := found["chebyshev"]; step != "" {
		grid += " The Chebyshev stepper takes dt = " + step + "."
	}
	return fmt.Sprintf("A pilot run chose the defaults dt = %s, spinup = %s, T = %s, q = %sT and segment = %s, and seeds "+
		"that differ by %s.",
		found["dt"], found["spinup"], found["T"], found["cutoff"], found["segment"], spreads(c, found["spread"])) +
		grid
}

// spreads lists the first few variables' spreads.
func spreads(c study.Case, list string) string {
	layout, values := c.Layout(), strings.Split(list, ":")
	var phrases []string
	for i, name := range layout.Fields[:min(3, len(layout.Fields)-layout.Phases)] {
		phrases = append(phrases, "±"+values[i]+" in "+name)
	}
	return strings.Join(phrases, ", ")
}
