// Package typeset prints names and equations as a book would, in MathML. No Go
// library for that could be had, and one in JavaScript would not serve the build.
package typeset

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// The Greek letters that have a shape of their own, and their names.
var (
	letters = []rune("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ")
	names   = strings.Fields(`alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau
		upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega`)
)

// Letter returns a name or a formula with Greek letters for the words that spell them, as in θ′².
func Letter(text string) string {
	end := strings.IndexFunc(text, func(c rune) bool { return !unicode.IsLetter(c) })
	if end >= 0 {
		_, width := utf8.DecodeRuneInString(text[end:])
		return Letter(text[:end]) + text[end:end+width] + Letter(text[end+width:])
	}
	if i := slices.Index(names, text); i >= 0 {
		return string(letters[i])
	}
	return text
}
