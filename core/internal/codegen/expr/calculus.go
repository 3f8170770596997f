package expr

import "example.com/shadowlab/core/internal/codegen/vm"

// Partial returns a function that differentiates formulas by one leaf. They must hold
// no Derivative in space, unless the leaf is not in it.
func (g *Graph) Partial(leaf *Node) func(*Node) *Node {
	done := map[*Node]*Node{leaf: g.Number(1)}
	var partial func(*Node) *Node
	partial = func(n *Node) *Node {
		switch {
		case done[n] != nil:
		case !n.Has(leaf.Kind) || n.A == nil:
			return g.Number(0)
		case n.Kind == Call:
			if done[n] = partial(n.A); !done[n].Is(0) {
				done[n] = g.times(g.slope(n), done[n])
			}
			if n.exponent != nil && !partial(n.exponent).Is(0) {
				done[n] = g.Add(done[n], g.times(g.slopeByExponent(n), partial(n.exponent)))
			}
		default:
			done[n] = g.chain(n, partial(n.A), partial(n.B))
		}
		return done[n]
	}
	return partial
}

// chain returns the derivative of an operation, from those of its operands.
func (g *Graph) chain(n, da, db *Node) *Node {
	switch {
	case n.Op == vm.Add, n.Op == vm.Sub:
		return g.Apply(n.Op, da, db)
	case n.Op == vm.Mul && n.A == n.B:
		return g.times(g.Scale(2, da), n.A)
	case n.Op == vm.Mul:
		return g.Add(g.times(da, n.B), g.times(n.A, db))
	case n.Op == vm.Div:
		return g.Div(g.Sub(da, g.times(n, db)), n.B)
	case n.Op == vm.And: // A is a mask
		return g.Apply(vm.And, n.A, db)
	case n.Op == vm.Less:
		return g.Number(0)
	}
	lead := g.Sub(n.A, n.B) // positive where the result is A
	if n.Op == vm.Min {
		lead = g.Sub(n.B, n.A)
	}
	first := g.Call(Step, lead)
	return g.Add(g.times(first, da), g.times(g.Sub(g.Number(1), first), db))
}

// times returns a product in a derivative, where a factor of zero prevails over an infinite
// slope. So x √x and √max(x, 0) have the derivative 0 where they should.
func (g *Graph) times(a, b *Node) *Node {
	beside := func(n, other *Node) *Node {
		if !n.steep || other.Kind == Number {
			return n
		}
		return g.below(g.Number(0), g.Call(Abs, other), n)
	}
	return g.Mul(beside(a, b), beside(b, a))
}

// slope returns the derivative of a Call by its argument.
func (g *Graph) slope(n *Node) *Node {
	switch Function(n.Index) {
	case Sin:
		return g.Call(Cos, n.A)
	case Cos:
		return g.Scale(-1, g.Call(Sin, n.A))
	case Exp:
		return g.Apply(vm.Min, g.Number(steepest), n)
	case overflow:
		return g.infiniteAbove(steepest, n.A)
	case raised:
		return g.times(n.exponent, g.Call(pole, g.raise(n.A, g.Plus(n.exponent, -1))))
	case pole:
		return g.Number(1)
	case Atan:
		return g.Div(g.Number(1), g.Plus(g.Mul(n.A, n.A), 1))
	case Log:
		return g.Div(g.Number(1), n.A)
	case Tanh:
		return g.Sub(g.Number(1), g.Mul(n, n))
	case Sqrt:
		return g.Call(pole, g.Div(g.Number(0.5), n))
	case Abs:
		return g.Sub(g.Call(Step, n.A), g.Call(Step, g.Scale(-1, n.A)))
	}
	return g.Number(0)
}
