package system

import (
	"sync"

	"example.com/shadowlab/core/internal/codegen/expr"
	"example.com/shadowlab/core/internal/codegen/stencil"
	"example.com/shadowlab/core/internal/dynamics/scheme"
)

// This file hands the built-in systems to the generator that typed equations use. The operations
// and their order are those of each RHS, so a seed keeps its trajectory to the bit.

// compile has the arithmetic of terms.at.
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
	return &stencil.Stepping{Grid: grid, F: []*expr.Node{f}, Parameters: 5}
}

// CompiledStepper makes the system a scheme.Compiled. Without machine code, RHS is faster.
func (s *ks) CompiledStepper(steps *scheme.Scheme, p, push []float64) scheme.Steps {
	k := s.terms(p[0], p[1], p[2], 1)
	return s.stepping().Native(steps, []float64{k.centre, k.near, k.far, k.drift, k.square}, push)
}

var lorenzSteps = sync.OnceValue(func() *stencil.Stepping {
	var g expr.Graph
	x, y, z, rho, sigma, beta := g.State(0, 0), g.State(1, 0), g.State(2, 0), g.Parameter(0), g.Parameter(1), g.Parameter(2)
	f := []*expr.Node{g.Mul(sigma, g.Sub(y, x)), g.Sub(g.Mul(x, g.Sub(rho, z)), y), g.Sub(g.Mul(x, y), g.Mul(beta, z))}
	return &stencil.Stepping{Grid: stencil.Grid{Fields: 3, Nodes: 1, Order: []int{0, 1, 2}}, F: f, Parameters: 3}
})

func (lorenz) CompiledStepper(steps *scheme.Scheme, p, push []float64) scheme.Steps {
	return lorenzSteps().Native(steps, p, push)
}
