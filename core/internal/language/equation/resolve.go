package equation

import (
	"maps"
	"math"
	"slices"
	"strings"

	"example.com/shadowlab/core/internal/codegen/expr"
	"example.com/shadowlab/core/internal/codegen/vm"
)

// This file turns what was written into formulas.

var functionNames = []string{"sin", "cos", "tan", "exp", "log", "ln", "sqrt", "tanh", "sinh", "cosh", "abs", "min", "max"}

// missingFunctions are those that people expect, and that look like a slip for another.
var missingFunctions = []string{"sign", "sgn", "asin", "acos", "atan", "cot", "sec", "sech", "sinc", "step", "floor", "mod", "pow"}

// meaning is what a name stands for. A derivative in time has its primes in its name.
type meaning struct {
	place
	formula *expr.Node
	// body, if there is no formula yet, is what to make it from.
	body       *syntax
	busy, used bool
}

// scope knows the names of one text.
type scope struct {
	g     *expr.Graph
	names map[string]*meaning
	// index names the ring's index. hasGrid says that there are walls or periodic ends.
	index   string
	hasGrid bool
	depth   int
}

func primed(name string, primes int) string { return name + strings.Repeat("'", primes) }

func (s *scope) define(name string, m meaning) {
	if other := s.names[name]; other != nil {
		m.fail("%s has a meaning already, on line %d; keep one, or rename it", name, other.line)
	}
	s.names[name] = &m
}

// constant returns the value of an expression that may hold no variable or parameter.
func (s *scope) constant(e *syntax, what string) float64 {
	n := s.formula(e)
	if n.Kind != expr.Number || math.IsNaN(n.Value()-n.Value()) {
		e.first().fail("%s must be a finite number, such as 2 or 8/3", what)
	}
	return n.Value()
}

// first returns where an expression begins.
func (e *syntax) first() place {
	for len(e.parts) == 2 && e.kind == signToken {
		e = e.parts[0]
	}
	return e.place
}

func (s *scope) formula(e *syntax) *expr.Node {
	if s.depth++; s.depth > 1000 {
		panic(expr.ErrTooLarge)
	}
	defer func() { s.depth-- }()
	parts := make([]*expr.Node, len(e.parts))
	for i, part := range e.parts {
		parts[i] = s.formula(part)
	}
	var n *expr.Node
	switch {
	case e.kind == numberToken:
		return s.g.Number(e.value)
	case e.kind == suffixToken:
		stem, order := cutSuffix(e.text, "x")
		if stem != "" {
			e.fail("%v is no derivative in space; write _x, _xx, _xxx or _xxxx", e.token)
		}
		return s.derivative(e.place, parts[0], order)
	case e.kind == nameToken && e.parts == nil:
		return s.shifted(e, s.lookUp(e))
	case e.kind == nameToken:
		n = s.call(e, parts)
	case len(parts) == 1:
		n = s.g.Scale(-1, parts[0])
	case e.text == "^":
		n = s.g.Power(parts[0], parts[1])
	case e.text == "/" && parts[1].Is(0):
		e.fail("this divides by zero")
	case e.text == "/":
		n = s.g.Quotient(parts[0], parts[1])
	default:
		n = s.g.Apply([]vm.Op{vm.Add, vm.Sub, vm.Mul}[strings.Index("+-*", e.text)], parts[0], parts[1])
	}
	if n.Kind == expr.Number && math.IsNaN(n.Value()-n.Value()) {
		e.fail("this is not a finite number; check its arguments")
	}
	return n
}

func (s *scope) call(e *syntax, parts []*expr.Node) *expr.Node {
	g, a := s.g, parts[0]
	if op, ok := map[string]vm.Op{"min": vm.Min, "max": vm.Max}[e.text]; ok {
		if len(parts) != 2 {
			e.fail("%s takes two arguments; write %s(a, b)", e.text, e.text)
		}
		return g.Apply(op, a, parts[1])
	}
	if len(parts) != 1 {
		e.fail("%s takes one argument; write %s(x)", e.text, e.text)
	}
	switch e.text {
	case "tan":
		return g.Div(g.Call(expr.Sin, a), g.Call(expr.Cos, a))
	case "sinh":
		return g.Mul(g.Call(expr.Tanh, a), s.cosh(a))
	case "exp":
		return g.Exponential(a)
	case "cosh":
		return s.cosh(a)
	}
	return g.Call(map[string]expr.Function{
		"sin": expr.Sin, "cos": expr.Cos, "log": expr.Log, "ln": expr.Log,
		"sqrt": expr.Sqrt, "tanh": expr.Tanh, "abs": expr.Abs,
	}[e.text], a)
}

func (s *scope) cosh(a *expr.Node) *expr.Node {
	growing := s.g.Exponential(a)
	return s.g.Scale(0.5, s.g.Add(growing, s.g.Quotient(s.g.Number(1), growing)))
}

func (s *scope) derivative(at place, of *expr.Node, order int) *expr.Node {
	if !s.hasGrid {
		at.fail("a derivative in x needs a domain; add L = 10; dx = 0.5, and a line periodic or walls u = 0")
	}
	n := s.g.Derivative(of, order)
	if n.Kind == expr.Derivative && n.Index > 4 {
		at.fail("derivatives go up to _xxxx; use a lower order")
	}
	return n
}

func (s *scope) lookUp(e *syntax) *expr.Node {
	if n := s.known(primed(e.text, e.primes), e.place); n != nil {
		return n
	}
	if stem, order := cutSuffix(e.text, "t"); order > 0 {
		if n := s.known(primed(stem, order+e.primes), e.place); n != nil {
			return n
		}
	}
	if stem, order := cutSuffix(e.text, "x"); order > 0 {
		if n := s.known(primed(stem, e.primes), e.place); n != nil {
			return s.derivative(e.place, n, order)
		}
	}
	if slices.Contains(functionNames, e.text) {
		e.fail("%s needs its argument in brackets; write %s(x), and a power after them", e.text, e.text)
	}
	e.fail("%.40s is not defined; %s", primed(e.text, e.primes), s.suggest(e))
	return nil
}

// known returns what a name stands for, or nil.
func (s *scope) known(name string, at place) *expr.Node {
	m := s.names[name]
	if m != nil {
		m.used = true
	}
	switch {
	case m != nil && m.busy:
		at.fail("%s depends on itself; give it an equation of its own, or break the circle", name)
	case m != nil && m.formula == nil:
		m.busy = true
		m.formula, m.busy = s.formula(m.body), false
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

// suggest returns the likeliest remedy for a name that is not defined.
func (s *scope) suggest(e *syntax) string {
	name := e.text
	if pieces := s.split(name, 4); len(pieces) > 1 {
		return "for a product, write " + strings.Join(pieces, " ")
	}
	names := slices.Concat(slices.Sorted(maps.Keys(s.names)), functionNames)
	like := slices.IndexFunc(names, func(other string) bool { return alike(name, other) })
	switch {
	case e.primes > 0:
		return "a prime is a derivative in time, and needs an equation such as " + primed(name, e.primes) + " = …"
	case strings.HasPrefix(name, "d_"):
		return "a derivative is written on what it acts on, as in u_xx or (u^2)_x, so multiply an operator out"
	case slices.Contains(missingFunctions, name):
		return "the functions are " + strings.Join(functionNames, ", ")
	case name == "e":
		return "write exp(x) for e^x"
	case like >= 0:
		return "did you mean " + names[like] + "?"
	case slices.ContainsFunc(functionNames, func(f string) bool { return strings.Contains(name, f) }):
		return "the functions are " + strings.Join(functionNames, ", ")
	}
	return "add a line such as " + clip(name) + " = 1 for a parameter, or " + clip(name) + "' = … for a variable"
}

func clip(text string) string { return string([]rune(text)[:min(40, len([]rune(text)))]) }

// split returns up to so many known names that spell a word, or nil.
func (s *scope) split(word string, most int) []string {
	for end := min(len(word), 20); end > 0 && most > 0; end-- {
		head := word[:end]
		if stem, _ := cutSuffix(head, "x"); s.names[stem] == nil && head != "t" && head != "pi" {
			continue
		}
		if rest := s.split(word[end:], most-1); rest != nil || end == len(word) {
			return append([]string{head}, rest...)
		}
	}
	return nil
}

// alike says whether two names differ only in case, or longer ones by a slip of the hand.
func alike(a, b string) bool {
	if a, b = strings.ToLower(a), strings.ToLower(b); a == b || min(len(a), len(b)) < 3 {
		return a == b
	}
	for a != "" && b != "" && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for a != "" && b != "" && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	return max(len(a), len(b)) == 1 || len(a) == 2 && len(b) == 2 && a[0] == b[1] && a[1] == b[0]
}

// offset returns how far a name's index is from the ring's own.
func (s *scope) offset(e *syntax) int {
	if e.index == nil {
		return 0
	}
	if s.index == "" {
		e.fail("an index needs a ring; add a line such as i in 1..40")
	}
	index := s.formula(e.index)
	offset := s.g.Rewrite(func(n *expr.Node) *expr.Node {
		if n.Kind == expr.Position {
			return s.g.Number(0)
		}
		return nil
	})(index)
	if !s.g.Partial(s.g.Position())(index).Is(1) || offset.Kind != expr.Number || math.Mod(offset.Value(), 1) != 0 ||
		math.Abs(offset.Value()) > maxRingReach {
		e.index.first().fail("an index is %s plus or minus a whole number up to %d, as in %s[%s+1]",
			s.index, maxRingReach, e.text, s.index)
	}
	return int(offset.Value())
}

// shifted returns a formula at the site that the name's index points to.
func (s *scope) shifted(e *syntax, n *expr.Node) *expr.Node {
	offset := s.offset(e)
	if offset == 0 {
		return n
	}
	return s.g.Rewrite(func(n *expr.Node) *expr.Node {
		switch {
		case n.Kind == expr.Position:
			e.fail("%s depends on the site's number, so it cannot be shifted; write it out", e.text)
		case n.Kind == expr.State && math.Abs(float64(n.Offset+offset)) > maxRingReach:
			e.fail("this reaches more than %d sites along; keep to nearer ones", maxRingReach)
		case n.Kind == expr.State:
			return s.g.State(n.Index, n.Offset+offset)
		}
		return nil
	})(n)
}
