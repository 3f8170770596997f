// Package typeset prints names and equations as a book would, in MathML. No Go
// library for that could be had, and one in JavaScript would not serve the build.
package typeset

import (
	"slices"
	"strings"
)

// The Greek letters that have a shape of their own, and their names.
var (
	letters = []rune("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ")
	names   = strings.Fields(`alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau
		upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega`)
)

// Letter returns the Greek letter that a name spells, or else the name.
func Letter(name string) string {
	if i := slices.Index(names, name); i >= 0 {
		return string(letters[i])
	}
	return name
}
