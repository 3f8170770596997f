// Package stencil compiles formulas that hold at every node of a grid. It serves the
// built-in fields and typed equations alike; an ODE is a grid of one node.
//
// In memory each field is one array, with ghost nodes beyond its ends. The ghosts are
// filled first, and then one loop takes all the nodes, several at a time.
package stencil

import (
	"slices"
	"sync"

	"example.com/shadowlab/core/internal/codegen/expr"
	"example.com/shadowlab/core/internal/codegen/vm"
)

// Reach is how far a formula may look beyond the nodes at which it is evaluated.
const Reach = 8

// SmallGrid is the most nodes on which a formula may look half way round.
const SmallGrid = 64

// ReachOf returns how far a formula may look on so many nodes.
func ReachOf(nodes int) int {
	if nodes > SmallGrid {
		return Reach
	}
	return max(Reach, nodes/2)
}

// Grid is where formulas are evaluated.
type Grid struct {
	Fields, Nodes int
	// Order holds the place in the state of each field's nodes, one field after another.
	Order []int
	// Node i lies at the position First + i Spacing.
	First, Spacing float64
	// Ghost says what a field is at a node below 0, or from Nodes up.
	Ghost func(field, node int) Ghost
}

// Ghost is a weighted sum of a field's own nodes and, unless it is nil, a Source. That is a
// formula of the parameters, and of States whose Offset is the number of a node.
type Ghost struct {
	Terms  []Term
	Source *expr.Node
}

// Term is a node with a weight.
type Term struct {
	Node   int
	Weight float64
}

// Kernel evaluates formulas at a range of nodes. It is safe for concurrent use.
type Kernel struct {
	*compiled
	outputs array
	count   int
	idle    sync.Pool
}

// NewKernel compiles formulas for the nodes from −margin to Nodes + margin − 1. The margin is 0 or 1.
func NewKernel(grid Grid, formulas []*expr.Node, margin int) *Kernel {
	c := newCompiler(&expr.Graph{}, grid)
	k := &Kernel{outputs: c.array(len(formulas)), count: grid.Nodes + 2*margin}
	k.outputs.first -= margin
	c.fillGhosts(c.state, formulas, margin)
	l := c.newLoop(k.count, c.state, -margin)
	for i, formula := range formulas {
		l.store(k.outputs.at(i), formula)
	}
	k.compiled = c.finish()
	return k
}

// Values holds the results of a Kernel, until they are released.
type Values struct {
	*workspace
	kernel *Kernel
}

// Evaluate returns the formulas' values for the state u and the parameters p.
func (k *Kernel) Evaluate(u, p []float64) *Values {
	v, _ := k.idle.Get().(*Values)
	if v == nil {
		v = &Values{k.newWorkspace(), k}
	}
	v.setParameters(p)
	v.gather(v.state, u)
	k.program.Run(v.memory, 1)
	return v
}

// Of returns one formula's value at each node.
func (v *Values) Of(formula int) []float64 {
	return v.memory[v.kernel.outputs.at(formula):][:v.kernel.count]
}

// Scatter sets a state to the values of some formulas, one for each field.
func (v *Values) Scatter(dst []float64, first int) {
	v.scatter(dst, array{v.kernel.outputs.at(first), v.kernel.outputs.stride})
}

// Release gives the memory back.
func (v *Values) Release() { v.kernel.idle.Put(v) }

// workspace is the memory of one run of a program.
type workspace struct {
	*compiled
	memory []float64
	// p holds the parameters that the uniforms were computed for.
	p []float64
}

func (c *compiled) newWorkspace() *workspace {
	w := &workspace{compiled: c, memory: vm.NewMemory(c.program, c.profiles)}
	for node := -Reach; c.positions.stride > 0 && node < c.grid.Nodes+Reach; node++ {
		w.memory[c.positions.first+node] = c.grid.First + float64(float64(node)*c.grid.Spacing)
	}
	return w
}

func (w *workspace) setParameters(p []float64) {
	if w.p != nil && slices.Equal(p, w.p) {
		return
	}
	w.p = append(w.p[:0], p...)
	for i, value := range w.uniforms.At(p, nil) {
		for lane := range vm.Lanes {
			w.memory[w.uniformsAt[i]+lane] = value
		}
	}
	if w.profiles != nil {
		w.profiles.Run(w.memory, 1)
	}
}

func (w *workspace) gather(to array, u []float64) {
	if w.inOrder {
		copy(w.memory[to.first:], u[:len(w.grid.Order)])
		return
	}
	for field, nodes := 0, w.grid.Nodes; field < w.grid.Fields; field++ {
		values := w.memory[to.at(field):][:nodes]
		for node, place := range w.grid.Order[field*nodes:][:nodes] {
			values[node] = u[place]
		}
	}
}

func (w *workspace) scatter(u []float64, from array) {
	if w.inOrder {
		copy(u[:len(w.grid.Order)], w.memory[from.first:])
		return
	}
	for field, nodes := 0, w.grid.Nodes; field < w.grid.Fields; field++ {
		values := w.memory[from.at(field):][:nodes]
		for node, place := range w.grid.Order[field*nodes:][:nodes] {
			u[place] = values[node]
		}
	}
}
