package study

import (
	"strings"

	"example.com/shadowlab/core/internal/methods"
)

// MethodKind says how a method's answer is to be taken.
type MethodKind string

// The kinds of method.
const (
	// Exact is a method that solves a shadowing problem in full.
	Exact MethodKind = "exact"
	// Approximate is a method that drops some of that problem's terms.
	Approximate MethodKind = "approximate"
	// Reference is a method that does not shadow, and is there to compare with.
	Reference MethodKind = "reference"
)

// Method describes a way to compute sensitivities.
type Method struct {
	Name, Help string
	// Adjoint says that the method works in the frequency domain, and so has an
	// adjoint.
	Adjoint bool
	// Title is the name in words, and Color the method's colour in every plot,
	// as #rrggbb.
	Title, Color string
	// Caption says what to see in the method's v. It may be empty.
	Caption string
	Kind    MethodKind
	// HasFields says that the method finds v, and Unbounded that its v grows
	// without end in chaos.
	HasFields, Unbounded bool
	// Damped says that it uses an eddy viscosity, and so needs a grid.
	Damped bool
	// Quick says that it takes about as long as the trajectory does, or less.
	Quick bool
	// Repairs names the method whose scatter this one was made to cure, if any.
	Repairs string
	// Streams says that it is made of many runs, which [Case.Response] puts together
	// as they come. It gives a [Curve], and the other methods a [Verdict].
	Streams bool
}

// Methods returns the methods that a [Case] can name.
func Methods() (list []Method) {
	for _, m := range methods.All {
		list = append(list, MethodNamed(m.Name))
	}
	return list
}

// MethodNamed returns the method of that name, or the zero Method.
func MethodNamed(name string) Method {
	m := entryOf(name)
	return Method{
		m.Name, m.Help, m.Adjoint, m.Title, m.Color, m.Caption, MethodKind(m.Kind),
		m.HasFields, m.Unbounded, m.Damped, m.Quick, m.Repairs, m.Streams,
	}
}

// entryOf returns what runs the method of that name. It is empty if there is none.
func entryOf(name string) *methods.Method {
	for _, m := range methods.All {
		if m.Name == name {
			return m
		}
	}
	return &methods.Method{}
}

// checkMethod refuses a name that no method has.
func checkMethod(name string) error {
	if entryOf(name).Name != "" {
		return nil
	}
	var names []string
	for _, m := range methods.All {
		names = append(names, m.Name)
	}
	return badInput("method cannot be %q; choose one or more of %s", clip(name), strings.Join(names, ", "))
}

var errNoMethod = badInput("no method is chosen; choose at least one, such as %s", methods.All[0].Name)

// chosen returns the case's methods.
func (c Case) chosen() (list []*methods.Method) {
	for _, name := range c.Methods {
		list = append(list, entryOf(name))
	}
	return list
}

// runs says whether one of the case's seeds runs a method.
func (c Case) runs(method string, seed int) bool {
	m := entryOf(method)
	return m.Seeds == nil || seed < c.Seed+m.Seeds(c.FDRuns)
}
