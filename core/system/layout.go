package system

import "fmt"

// Shape is the kind of thing that a state is.
type Shape string

// The shapes of a state.
const (
	// Variables is a list of named numbers.
	Variables Shape = "variables"
	// Ring is one or more fields on sites numbered from 1, where the last site
	// is followed by the first.
	Ring Shape = "ring"
	// Walls is one or more fields on a grid between two walls. The state holds
	// the interior nodes, at x = dx, 2 dx, …, L − dx.
	Walls Shape = "walls"
	// Periodic is one or more fields on a grid whose ends meet. The state holds
	// the nodes at x = 0, dx, …, L − dx.
	Periodic Shape = "periodic"
)

// Layout says what the numbers in a state vector are. Each belongs to a field
// and a node; a named variable is a field with one node.
//
// The fields of a node are adjacent, which keeps the Jacobian banded. With the
// fields u and w on four nodes, the state is
//
//	u₀ w₀ u₁ w₁ u₂ w₂ u₃ w₃,   or if Folded,   u₀ w₀ u₃ w₃ u₁ w₁ u₂ w₂.
type Layout struct {
	Shape Shape `json:"shape"`
	// Fields names the fields, or the variables.
	Fields []string `json:"fields"`
	// Nodes counts the nodes or the sites. It is ignored for Variables.
	Nodes int `json:"nodes,omitempty"`
	// Spacing is dx. It is ignored without a grid.
	Spacing float64 `json:"spacing,omitempty"`
	// Phases counts the last Variables that are only the clocks of a forcing. Plots leave them out.
	Phases int `json:"phases,omitempty"`
	// Folded orders n nodes as 0, n−1, 1, n−2, …. Neighbours on a ring or a
	// periodic grid are then at most two nodes apart, so its Jacobian is banded.
	Folded bool `json:"folded,omitempty"`
}

// HasGrid says whether the nodes are points in space. Eddy viscosity and the
// settings L, dx and window need that.
func (l Layout) HasGrid() bool { return l.Shape == Walls || l.Shape == Periodic }

// Size returns the length of the state.
func (l Layout) Size() int { return len(l.Fields) * l.nodes() }

func (l Layout) nodes() int {
	if l.Shape == Variables {
		return 1
	}
	return l.Nodes
}

// Index returns where a field's value at a node lies in the state.
func (l Layout) Index(field, node int) int {
	place := node
	if l.Folded {
		place = min(2*node, 2*(l.nodes()-node)-1)
	}
	return place*len(l.Fields) + field
}

// Order returns the indices of the state as files list them: each field in
// turn, from its first node to its last.
func (l Layout) Order() []int {
	order := make([]int, 0, l.Size())
	for field := range l.Fields {
		for node := range l.nodes() {
			order = append(order, l.Index(field, node))
		}
	}
	return order
}

// Positions returns the coordinate of each node: x on a grid, and the site's
// number on a ring. Variables have none.
func (l Layout) Positions() []float64 {
	if l.Shape == Variables {
		return nil
	}
	first, step := 1, l.Spacing
	switch l.Shape {
	case Periodic:
		first = 0
	case Ring:
		step = 1
	}
	positions := make([]float64, l.Nodes)
	for node := range positions {
		positions[node] = float64(first+node) * step
	}
	return positions
}

// Length returns L, the length of the grid, or zero if there is none.
func (l Layout) Length() float64 {
	if !l.HasGrid() {
		return 0
	}
	return float64(l.Nodes+l.spareCells()) * l.Spacing
}

// OnGrid returns the layout on a grid of so many cells, each dx long.
func (l Layout) OnGrid(cells int, dx float64) Layout {
	l.Nodes, l.Spacing = cells-l.spareCells(), dx
	return l
}

// spareCells is how many more cells than nodes the grid has.
func (l Layout) spareCells() int {
	if l.Shape == Walls {
		return 1
	}
	return 0
}

// LayoutOf returns what can be told of a system that has no [Description]: one
// field u between walls if it is [Gridded], and otherwise the variables u1, u2, ….
func LayoutOf(sys System) Layout {
	size := sys.Info().Size
	if grid, ok := sys.(Gridded); ok {
		return Layout{Shape: Walls, Fields: []string{"u"}, Nodes: size, Spacing: grid.Spacing()}
	}
	layout := Layout{Shape: Variables}
	for i := range size {
		layout.Fields = append(layout.Fields, fmt.Sprint("u", i+1))
	}
	return layout
}
