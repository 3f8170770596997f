package system

import (
	"example.com/shadowlab/core/internal/codegen/expr"
	"example.com/shadowlab/core/internal/codegen/stencil"
)

// compile hands the arithmetic of terms.at to the generator that typed equations use. The
// operations and their order are the same, so a seed keeps its trajectory to the bit.
func (s *ks) compile() *stencil.Stepping {
	var g expr.Graph
	centre, near, far, drift, square := g.Parameter(0), g.Parameter(1), g.Parameter(2), g.Parameter(3), g.Parameter(4)
	u := func(offset int) *expr.Node { return g.State(0, offset) }
	sum := g.Add(u(-1), u(1))
	f := g.Add(g.Add(g.Mul(centre, u(0)), g.Mul(near, sum)), g.Mul(far, g.Add(u(-2), u(2))))
	f = g.Add(f, g.Mul(g.Sub(u(1), u(-1)), g.Add(drift, g.Mul(square, sum))))

	n := len(s.weights)
	mirrors := map[int][]stencil.Term{-2: {{Node: 0, Weight: 1}}, n + 1: {{Node: n - 1, Weight: 1}}}
	grid := stencil.Grid{
		Fields: 1, Nodes: n, Order: LayoutOf(s).Order(),
		Ghost: func(_, node int) stencil.Ghost { return stencil.Ghost{Terms: mirrors[node]} },
	}
	return stencil.NewStepping(&g, grid, []*expr.Node{f}, 5)
}

// CompiledStepper is what package trajectory looks for. Without machine code, RHS is faster.
func (s *ks) CompiledStepper(p []float64) func(u []float64, dt float64, steps int) {
	if !s.stepping().Native() {
		return nil
	}
	k := s.terms(p[0], p[1], p[2], 1)
	return s.stepping().Stepper([]float64{k.centre, k.near, k.far, k.drift, k.square})
}
