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
				done[n] = g.Mul(g.slope(n), done[n])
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
		return g.Mul(g.Scale(2, da), n.A)
	case n.Op == vm.Mul:
		return g.Add(g.Mul(da, n.B), g.Mul(n.A, db))
	case n.Op == vm.Div:
		return g.Div(g.Sub(da, g.Mul(n, db)), n.B)
	}
	lead := g.Sub(n.A, n.B) // positive where the result is A
	if n.Op == vm.Min {
		lead = g.Sub(n.B, n.A)
	}
	first := g.Call(Step, lead)
	return g.Add(g.Mul(first, da), g.Mul(g.Sub(g.Number(1), first), db))
}

// slope returns the derivative of a Call by its argument.
func (g *Graph) slope(n *Node) *Node {
	switch Function(n.Index) {
	case Sin:
		return g.Call(Cos, n.A)
	case Cos:
		return g.Scale(-1, g.Call(Sin, n.A))
	case Exp:
		return n
	case Log:
		return g.Div(g.Number(1), n.A)
	case Tanh:
		return g.Sub(g.Number(1), g.Mul(n, n))
	case Sqrt:
		return g.Div(g.Number(0.5), n)
	case Abs:
		return g.Sub(g.Call(Step, n.A), g.Call(Step, g.Scale(-1, n.A)))
	}
	return g.Number(0)
}
