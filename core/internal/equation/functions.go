package equation

import (
	"math"
	"slices"

	"example.com/shadowlab/core/internal/codegen/expr"
	"example.com/shadowlab/core/internal/codegen/vm"
)

// call returns a function's value, be it the text's own or built in.
func (s *scope) call(e *syntax) *expr.Node {
	own, count := s.names[e.Text], 1
	switch {
	case own != nil && own.arguments != nil:
		count = len(own.arguments)
	case e.Text == "min", e.Text == "max", e.Text == "pow":
		own, count = nil, 2
	default:
		own = nil
	}
	switch {
	case len(e.parts) != count:
		e.Fail("%s takes %d in brackets, and has %d here; part the arguments with commas", e.Text, count, len(e.parts))
	case own == nil && e.Text == "sum":
		return s.total(e)
	case own == nil && e.Text == "mean":
		return s.g.Div(s.total(e), s.g.Number(float64(s.model.Layout.Nodes)))
	}
	values := make([]*expr.Node, count)
	for i, part := range e.parts {
		values[i] = s.formula(part)
	}
	if own == nil {
		return s.builtIn(e.Text, values[0], values[count-1])
	}
	if own.busy {
		e.Fail("%s calls itself, and would never end; write it out", e.Text)
	}
	locals := map[string]*expr.Node{}
	for i, argument := range own.arguments {
		locals[argument.Text] = values[i]
	}
	own.busy = true
	defer func() { own.busy = false }()
	return s.within(frame{locals: locals}, own.body)
}

// builtIn returns a function of a, or of a and b.
func (s *scope) builtIn(name string, a, b *expr.Node) *expr.Node {
	g, one := s.g, s.g.Number(1)
	cosh := func() *expr.Node {
		return g.Scale(0.5, g.Add(g.Exponential(a), g.Quotient(one, g.Exponential(a))))
	}
	if name == "heav" || name == "sign" || name == "floor" {
		isOwn := func(parameter *expr.Node) bool { return parameter.Index >= 0 }
		s.model.Jumps = s.model.Jumps || !a.Fixed() || slices.ContainsFunc(expr.Leaves(expr.Parameter, a), isOwn)
	}
	switch name {
	case "min":
		return g.Apply(vm.Min, a, b)
	case "max":
		return g.Apply(vm.Max, a, b)
	case "pow":
		return g.Power(a, b)
	case "exp":
		return g.Exponential(a)
	case "log10":
		return g.Scale(1/math.Ln10, g.Call(expr.Log, a))
	case "tan":
		return g.Div(g.Call(expr.Sin, a), g.Call(expr.Cos, a))
	case "sinh":
		return g.Mul(g.Call(expr.Tanh, a), cosh())
	case "cosh":
		return cosh()
	case "sech":
		return g.Quotient(one, cosh())
	case "heav":
		return g.Sub(one, g.Call(expr.Step, g.Scale(-1, a)))
	case "sign":
		return g.Sub(g.Call(expr.Step, a), g.Call(expr.Step, g.Scale(-1, a)))
	}
	return g.Call(map[string]expr.Function{
		"sin": expr.Sin, "cos": expr.Cos, "log": expr.Log, "ln": expr.Log, "sqrt": expr.Sqrt, "tanh": expr.Tanh,
		"abs": expr.Abs, "atan": expr.Atan, "floor": expr.Floor,
	}[name], a)
}
