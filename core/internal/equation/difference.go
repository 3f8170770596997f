package equation

import (
	"example.com/shadowlab/core/internal/codegen/expr"
	"example.com/shadowlab/core/internal/codegen/vm"
	"example.com/shadowlab/core/system"
)

// This file puts formulas on a grid, in central differences of second order.

// discretizer copies a model's formulas into its graph, with differences for derivatives.
type discretizer struct {
	g      *expr.Graph
	layout system.Layout
	done   map[located]*expr.Node
}

// located is a formula so many half cells from the node.
type located struct {
	*expr.Node
	halves int
}

func newDiscretizer(layout system.Layout) *discretizer {
	return &discretizer{g: &expr.Graph{Limited: true}, layout: layout, done: map[located]*expr.Node{}}
}

// at returns a formula so many half cells from the node.
func (d *discretizer) at(n *expr.Node, halves int) *expr.Node {
	if n.Uniform() {
		halves = 0
	}
	key, g := located{n, halves}, d.g
	switch {
	case d.done[key] != nil:
	case n.Kind == expr.Parameter && n.Index == length:
		return g.Number(d.layout.Length())
	case n.Kind == expr.Parameter && n.Index == spacing:
		return g.Number(d.layout.Spacing)
	case n.Kind == expr.Position:
		return g.Plus(g.Position(), float64(halves)/2*d.layout.Spacing)
	case n.Kind == expr.State && halves%2 != 0:
		return g.Scale(0.5, g.Add(d.at(n, halves-1), d.at(n, halves+1)))
	case n.Kind == expr.State:
		return g.State(n.Index, n.Offset+halves/2)
	case n.Kind == expr.Derivative:
		d.done[key] = d.difference(n, halves)
	default:
		d.done[key] = g.Copy(n, func(part *expr.Node) *expr.Node { return d.at(part, halves) })
	}
	return d.done[key]
}

// difference returns a derivative's difference. An odd derivative of an odd one, as in
// (k u_x)_x, is taken between the nodes: over whole cells it would let odd and even nodes part.
func (d *discretizer) difference(n *expr.Node, halves int) *expr.Node {
	g, order := d.g, n.Index
	staggered := halves%2 != 0
	for _, inner := range expr.Leaves(expr.Derivative, n.A) {
		staggered = staggered || inner.Index%2 == 1
	}
	sum := func(by int) *expr.Node { return g.Add(d.at(n.A, halves+by), d.at(n.A, halves-by)) }
	change := func(by int) *expr.Node { return g.Sub(d.at(n.A, halves+by), d.at(n.A, halves-by)) }
	scale := 1.0
	for range order {
		scale /= d.layout.Spacing
	}
	switch {
	case order == 1 && staggered:
		return g.Scale(scale, change(1))
	case order == 1:
		return g.Scale(scale/2, change(2))
	case order == 2:
		return g.Scale(scale, g.Sub(sum(2), g.Scale(2, d.at(n.A, halves))))
	case order == 3 && staggered:
		return g.Scale(scale, g.Sub(change(3), g.Scale(3, change(1))))
	case order == 3:
		return g.Scale(scale/2, g.Sub(change(4), g.Scale(2, change(2))))
	case order == 4:
		return g.Scale(scale, g.Add(g.Sub(sum(4), g.Scale(4, sum(2))), g.Scale(6, d.at(n.A, halves))))
	case order == 5 && staggered:
		return g.Scale(scale, g.Add(g.Sub(change(5), g.Scale(5, change(3))), g.Scale(10, change(1))))
	case order == 5:
		return g.Scale(scale/2, g.Add(g.Sub(change(6), g.Scale(4, change(4))), g.Scale(5, change(2))))
	}
	outer := g.Add(g.Sub(sum(6), g.Scale(6, sum(4))), g.Scale(15, sum(2)))
	return g.Scale(scale, g.Sub(outer, g.Scale(20, d.at(n.A, halves))))
}

// maxDegree bounds the polynomials that are put in conservative form.
const maxDegree = 12

// advection is the formula P(u) u_x + rest, where P has uniform coefficients.
type advection struct {
	// speed holds P's coefficients from the constant up.
	speed []*expr.Node
	rest  *expr.Node
}

// conserver finds the advection of one field.
type conserver struct {
	g           *expr.Graph
	u           *expr.Node
	polynomials map[*expr.Node][]*expr.Node
	advections  map[*expr.Node]advection
}

// conservative rewrites each P(u) u_x in a formula as (∫P du)_x. Its differences then keep the
// mean of u, and do not blow up on a coarse grid.
func conservative(g *expr.Graph, formula *expr.Node, fields int) *expr.Node {
	for field := range fields {
		c := conserver{g, g.State(field, 0), map[*expr.Node][]*expr.Node{}, map[*expr.Node]advection{}}
		if found := c.advection(formula); len(found.speed) > 1 {
			flux := g.Number(0)
			for k := len(found.speed); k > 0; k-- {
				flux = g.Mul(g.Add(flux, g.Scale(1/float64(k), found.speed[k-1])), c.u)
			}
			formula = g.Add(g.Derivative(flux, 1), found.rest)
		}
	}
	return formula
}

// polynomial returns the coefficients of a polynomial in u, or nil if n is none.
func (c conserver) polynomial(n *expr.Node) []*expr.Node {
	found, done := c.polynomials[n]
	switch {
	case n.Uniform():
		return []*expr.Node{n}
	case n == c.u:
		return []*expr.Node{c.g.Number(0), c.g.Number(1)}
	case done || n.Kind != expr.Arithmetic:
		return found
	}
	if a, b := c.polynomial(n.A), c.polynomial(n.B); a != nil && b != nil {
		found = c.combine(n.Op, a, b)
	}
	c.polynomials[n] = found
	return found
}

// combine returns an operation on two polynomials, or nil if that is none.
func (c conserver) combine(op vm.Op, a, b []*expr.Node) (result []*expr.Node) {
	add := func(op vm.Op, power int, term *expr.Node) {
		for len(result) <= power {
			result = append(result, c.g.Number(0))
		}
		result[power] = c.g.Apply(op, result[power], term)
	}
	switch {
	case op == vm.Add, op == vm.Sub:
		result = append(result, a...)
		for power, term := range b {
			add(op, power, term)
		}
	case op == vm.Mul && len(a)+len(b) <= maxDegree, op == vm.Div && len(b) == 1:
		for i, x := range a {
			for j, y := range b {
				add(vm.Add, i+j, c.g.Apply(op, x, y))
			}
		}
	}
	return result
}

func (c conserver) advection(n *expr.Node) advection {
	found, done := c.advections[n]
	switch {
	case done:
		return found
	case n.Kind == expr.Derivative && n.A == c.u && n.Index == 1:
		return advection{[]*expr.Node{c.g.Number(1)}, c.g.Number(0)}
	case n.Kind != expr.Arithmetic || !n.Has(expr.Derivative):
		return advection{rest: n}
	}
	a, b := c.advection(n.A), c.advection(n.B)
	x, y := a.speed, b.speed
	switch {
	case n.Op == vm.Add, n.Op == vm.Sub:
	case x != nil && c.polynomial(n.B) != nil:
		y = c.polynomial(n.B)
	case n.Op == vm.Mul && y != nil && c.polynomial(n.A) != nil:
		x = c.polynomial(n.A)
	default:
		x, y = nil, nil
	}
	if found = (advection{c.combine(n.Op, x, y), n}); found.speed != nil {
		found.rest = c.g.Apply(n.Op, a.rest, b.rest)
	}
	c.advections[n] = found
	return found
}
