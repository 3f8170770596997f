package stencil

import (
	"slices"

	"example.com/shadowlab/core/internal/codegen/expr"
)

// Stepping is the classical Runge–Kutta method for du/dt = f, compiled as a whole. Its
// arithmetic is that of package rk4, to the bit.
type Stepping struct{ *compiled }

// NewStepping compiles the steps for f, which has a formula of g for each field, and so
// many parameters.
func NewStepping(g *expr.Graph, grid Grid, f []*expr.Node, parameters int) *Stepping {
	c := newCompiler(g, grid)
	u, even, odd, first, middle := c.state, c.array(len(f)), c.array(len(f)), c.array(len(f)), c.array(len(f))
	dt := g.Parameter(parameters)
	half, sixth := g.Div(dt, g.Number(2)), g.Div(dt, g.Number(6))
	for stage, from := range []array{u, odd, even, odd} {
		c.fillGhosts(from, f, 0)
		l := c.newLoop(grid.Nodes, from, 0)
		for field, slope := range f {
			old := func(a array) *expr.Node { return l.load(a.at(field)) }
			advance := func(to array, step, slope *expr.Node) { l.store(to.at(field), g.Add(old(u), g.Mul(step, slope))) }
			switch stage {
			case 0:
				l.store(first.at(field), slope)
				advance(odd, half, slope)
			case 1:
				l.store(middle.at(field), slope)
				advance(even, half, slope)
			case 2:
				l.store(middle.at(field), g.Add(old(middle), slope))
				advance(odd, dt, slope)
			default:
				advance(u, sixth, g.Add(g.Add(old(first), slope), g.Add(old(middle), old(middle))))
			}
		}
	}
	return &Stepping{c.finish()}
}

// Native says whether the steps run as machine code.
func (s *Stepping) Native() bool { return s.program.Native() }

// Stepper returns a function that takes so many steps of dt at the parameters p.
func (s *Stepping) Stepper(p []float64) func(u []float64, dt float64, steps int) {
	w, p := s.newWorkspace(), append(slices.Clone(p), 0)
	batch := 1 + 200_000/s.work // steps in one call of the program
	return func(u []float64, dt float64, steps int) {
		p[len(p)-1] = dt
		w.setParameters(p)
		w.gather(u)
		for ; steps > 0; steps -= batch {
			s.program.Run(w.memory, min(steps, batch))
		}
		w.scatter(u, s.state)
	}
}
