package equation

import (
	"example.com/shadowlab/core/internal/codegen/expr"
	"example.com/shadowlab/core/internal/codegen/vm"
)

// collected returns a sum of differences with its like terms gathered, so that each has one
// coefficient, which is computed once for all nodes. That saves a quarter of the work in KS.
func collected(g *expr.Graph, formula *expr.Node) *expr.Node {
	var terms []*expr.Node // in the order found, which fixes the bits
	coefficients, budget := map[*expr.Node]*expr.Node{}, 200
	var add func(coefficient, n *expr.Node)
	add = func(coefficient, n *expr.Node) {
		// Shared parts could make this walk exponential. A pair of neighbours stays one term.
		budget--
		opens := budget > 0 && n.Kind == expr.Arithmetic && !n.Uniform() && (n.A.Kind != expr.State || n.B.Kind != expr.State)
		switch {
		case opens && n.Op == vm.Add:
			add(coefficient, n.A)
			add(coefficient, n.B)
		case opens && n.Op == vm.Sub:
			add(coefficient, n.A)
			add(g.Scale(-1, coefficient), n.B)
		case opens && n.Op == vm.Mul && n.A.Uniform():
			add(g.Mul(coefficient, n.A), n.B)
		case coefficients[n] == nil:
			terms, coefficients[n] = append(terms, n), coefficient
		default:
			coefficients[n] = g.Add(coefficients[n], coefficient)
		}
	}
	add(g.Number(1), formula)
	sum := g.Number(0)
	for _, term := range terms {
		if coefficient := coefficients[term]; coefficient.Is(-1) {
			sum = g.Sub(sum, term)
		} else {
			sum = g.Add(sum, g.Mul(coefficient, term))
		}
	}
	if expr.Operations((*expr.Node).Uniform, sum) < expr.Operations((*expr.Node).Uniform, formula) {
		return sum
	}
	return formula
}
