package study

import (
	"context"
	"slices"
	"strings"

	"example.com/shadowlab/core/internal/dynamics/trajectory"
	"example.com/shadowlab/core/internal/methods/linear"
	"example.com/shadowlab/core/internal/methods/timedomain"
	"example.com/shadowlab/core/system"
)

// methods is the one list of methods. Each is described in a file method_*.go.
var methods []Method

// The lists are filled here because their entries' functions lead back to them.
func init() {
	methods = []Method{
		harmonicMethod,
		leastSquaresMethod,
		rbsMethod,
		dampedMethod,
		coupledMethod,
		gmresMethod,
		mssMethod,
		nilssMethod,
		responseMethod,
		differenceMethod,
		tangentMethod,
	}
	registerBuiltIn()
}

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

	// A method has one of factor, march and solve. One with solve has an adjoint only
	// if it has that function too.
	factor  factorFunc
	march   marchFunc
	solve   func(ctx context.Context, s *Session, r *MethodResult, keepFields bool) error
	adjoint func(ctx context.Context, s *Session, objective int) (*Adjoint, error)
	cost    func(setup) cost
	// verify, if set, tests the answer of a method that marches, and adds its warnings.
	verify func(context.Context, *Session, *MethodResult) error
	// check, if set, may refuse a case for a reason besides memory.
	check func(setup) error
	// seeds, if set, returns how many of a case's seeds run the method.
	seeds func(Case) int
	// undamped names the method to use in place of a Damped one.
	undamped string
	// byDefault puts the method in a new case.
	byDefault bool
	// kept says that a session keeps the factorisation, which is slow to repeat.
	kept bool
	// iterative says that solving takes longer than factoring.
	iterative bool
}

// factorFunc makes a frequency-domain method ready to solve.
type factorFunc func(context.Context, setup, *linear.Problem) (linear.Solver, error)

// marchFunc runs a time-domain method for the parameter with the given index.
type marchFunc func(ctx context.Context, s setup, tr *trajectory.Trajectory, parameter int) (*timedomain.Result, error)

// Methods returns the methods that a [Case] can name.
func Methods() []Method { return slices.Clone(methods) }

// MethodNamed returns the method of that name, or the zero Method.
func MethodNamed(name string) Method {
	for _, m := range methods {
		if m.Name == name {
			return m
		}
	}
	return Method{}
}

// findMethod is MethodNamed with an error for a name that no method has.
func findMethod(name string) (Method, error) {
	if m := MethodNamed(name); m.Name != "" {
		return m, nil
	}
	names := make([]string, len(methods))
	for i, m := range methods {
		names[i] = m.Name
	}
	return Method{}, badInput("method cannot be %q; choose one or more of %s", clip(name), strings.Join(names, ", "))
}

var errNoMethod = badInput("no method is chosen; choose at least one, such as %s", harmonicMethod.Name)

// chosen returns the case's methods.
func (c Case) chosen() []Method {
	list := make([]Method, len(c.Methods))
	for i, name := range c.Methods {
		list[i] = MethodNamed(name)
	}
	return list
}

// repair returns the name of the method that cures this one's scatter, or "".
func (m Method) repair() string {
	for _, other := range methods {
		if other.Repairs == m.Name {
			return other.Name
		}
	}
	return ""
}

func (m Method) appliesTo(layout system.Layout) bool { return !m.Damped || layout.HasGrid() }

// runsOn says whether one of the case's seeds runs the method.
func (m Method) runsOn(c Case, seed int) bool { return m.seeds == nil || seed < c.Seed+m.seeds(c) }
