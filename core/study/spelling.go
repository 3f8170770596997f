package study

import "example.com/shadowlab/core/internal/equation"

// EquationLines returns a text's equations as they are understood, in the form of a
// Description's Equation. It is quick, and takes a text that is only half typed.
func EquationLines(text string) []string { return equation.Lines(text) }
