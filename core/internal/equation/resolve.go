package equation

import (
	"math"
	"strings"

	"example.com/shadowlab/core/internal/codegen/expr"
	"example.com/shadowlab/core/internal/codegen/vm"
	"example.com/shadowlab/core/internal/equation/spelling"
)

// This file turns what was written into formulas.

// maxWork bounds the steps of resolving a text, where functions that call functions could be exponential.
const maxWork = 2_000_000

// meaning is what a name stands for. A derivative in time has its primes in its name.
type meaning struct {
	spelling.Place
	formula *expr.Node
	// body, if there is no formula yet, is what to make it from. A function has arguments.
	body      *syntax
	arguments []*syntax
	busy      bool
}

// scope knows the names of one text.
type scope struct {
	model *Model
	g     *expr.Graph
	names map[string]*meaning
	frame
	// index names the ring's index. hasGrid says that there are walls or periodic ends.
	index       string
	hasGrid     bool
	depth, work int
}

// frame holds the names that mean something in a part of a formula only.
type frame struct {
	// locals holds a function's arguments, and in a sum the number of the site j.
	locals map[string]*expr.Node
	// away, unless nil, is how far that site is from the ring's own.
	away *expr.Node
}

func primed(name string, primes int) string { return name + strings.Repeat("'", primes) }

func (s *scope) define(name string, m meaning) {
	if other := s.names[name]; other != nil {
		m.Fail("%s has a meaning already, on line %d; keep one, or rename it", name, other.Line())
	}
	s.names[name] = &m
}

// constant returns the value of an expression that may hold no variable or parameter.
func (s *scope) constant(e *syntax, what string) float64 {
	n := s.formula(e)
	if n.Kind != expr.Number || math.IsNaN(n.Value()-n.Value()) {
		e.first().Fail("%s must be a finite number, such as 2 or 8/3", what)
	}
	return n.Value()
}

// first returns where an expression begins.
func (e *syntax) first() place {
	for len(e.parts) == 2 && e.Kind == spelling.Sign {
		e = e.parts[0]
	}
	return e.Place
}

// spend counts one step of work.
func (s *scope) spend() {
	if s.work++; s.work > maxWork || s.depth > maxChain {
		panic(expr.ErrTooLarge)
	}
}

// within returns a formula that has a frame of its own.
func (s *scope) within(f frame, e *syntax) *expr.Node {
	defer func(outer frame) { s.frame = outer }(s.frame)
	s.frame = f
	return s.formula(e)
}

func (s *scope) formula(e *syntax) *expr.Node {
	s.depth++
	defer func() { s.depth-- }()
	s.spend()
	n := s.evaluate(e)
	if n.Kind == expr.Number && math.IsNaN(n.Value()-n.Value()) {
		e.Fail("this is not a finite number; check its arguments")
	}
	return n
}

func (s *scope) evaluate(e *syntax) *expr.Node {
	switch {
	case e.Kind == spelling.Number:
		return s.g.Number(e.Value)
	case e.Kind == spelling.Name:
		offset := s.offset(e)
		return s.shift(e, s.lookUp(e), offset)
	case e.Kind == spelling.Function:
		return s.call(e)
	case e.Text == "^" && e.parts[0].Text == "e" && s.known("e", e.Place) == nil && !e.parts[1].isNumeral():
		return s.g.Exponential(s.formula(e.parts[1]))
	}
	a := s.formula(e.parts[0])
	if e.Kind == spelling.Suffix {
		stem, order := spelling.CutSuffix(e.Text, "x")
		if stem != "" {
			e.Fail("%s is no derivative in space; write _x, _xx and so on, and put _t on a variable", quoted(e.token))
		}
		return s.derivative(e.Place, a, order)
	}
	if len(e.parts) == 1 {
		return s.g.Scale(-1, a)
	}
	switch b := s.formula(e.parts[1]); {
	case e.Text == "^":
		return s.g.Power(a, b)
	case e.Text != "/":
		return s.g.Apply([]vm.Op{vm.Add, vm.Sub, vm.Mul}[strings.Index("+-*", e.Text)], a, b)
	case b.Is(0):
		panic(e.Fault("this divides by zero"))
	default:
		return s.g.Quotient(a, b)
	}
}

func (s *scope) derivative(at place, of *expr.Node, order int) *expr.Node {
	if !s.hasGrid {
		domain := "periodic"
		if s.names["L"] == nil {
			domain = "L = 10; periodic"
		}
		panic(at.Fault("a derivative in x needs a domain; add a length such as L = 10, and a line periodic or walls u = 0").
			Offer(at.Add(domain)))
	}
	n := s.g.Derivative(of, order)
	if n.Kind == expr.Derivative && n.Index > maxOrder {
		at.Fail("derivatives go up to the sixth, _xxxxxx; use a lower order")
	}
	return n
}

func (s *scope) lookUp(e *syntax) *expr.Node {
	if n := s.known(primed(e.Text, e.primes), e.Place); n != nil {
		return n
	}
	if stem, order := spelling.CutSuffix(e.Text, "t"); order > 0 {
		if n := s.known(primed(stem, order+e.primes), e.Place); n != nil {
			return n
		}
	}
	if stem, order := spelling.CutSuffix(e.Text, "x"); order > 0 {
		if n := s.known(primed(stem, e.primes), e.Place); n != nil {
			return s.derivative(e.Place, n, order)
		}
	}
	panic(s.undefined(e))
}

// known returns what a name stands for, or nil.
func (s *scope) known(name string, at place) *expr.Node {
	m := s.names[name]
	switch {
	case s.locals[name] != nil:
		return s.locals[name]
	case m != nil && m.arguments != nil:
		return nil
	case m != nil && m.busy:
		at.Fail("%s depends on itself; give it an equation of its own, or break the circle", name)
	case m != nil && m.formula == nil:
		m.busy = true
		m.formula, m.busy = s.within(frame{}, m.body), false
		return m.formula
	case m != nil:
		return m.formula
	case name == "pi":
		return s.g.Number(math.Pi)
	case name == "t":
		return s.g.Time()
	case name == "x" && s.hasGrid, name == s.index:
		return s.g.Position()
	}
	return nil
}
