package equation

import (
	"example.com/shadowlab/core/internal/codegen/expr"
	"example.com/shadowlab/core/internal/codegen/stencil"
	"example.com/shadowlab/core/system"
)

// wall holds the conditions on one field at one end.
type wall struct {
	// value, unless nil, is the field's. flat and straight say that its first and its
	// second derivative are zero.
	value          *expr.Node
	flat, straight bool
	// count is how many conditions there are, and at where the last one stands.
	count int
	at    place
}

var sideNames = [2]string{"left", "right"}

func (r *reader) readWalls() {
	r.walls = make([][2]wall, len(r.rates))
	for _, c := range r.all.conditions {
		name, order := cutSuffix(c.head.text, "x")
		field, value := r.field(name, c.head.place), r.formula(c.body)
		switch {
		case order > 2:
			c.head.fail("a wall sets %s, %s_x or %s_xx; use two of those", name, name, name)
		case order > 0 && !value.Is(0):
			c.body.first().fail("a derivative at a wall can only be zero; write %s = 0", c.head.text)
		case !value.Uniform():
			c.body.first().fail("a wall's value may use parameters only; use left and right for two values")
		}
		for _, side := range c.sides {
			w := &r.walls[field][side]
			if []bool{w.value != nil, w.flat, w.straight}[order] {
				c.head.fail("%s is set twice on the %s; keep one", c.head.text, sideNames[side])
			}
			if order == 0 {
				w.value = value
			}
			w.flat, w.straight, w.count, w.at = w.flat || order == 1, w.straight || order == 2, w.count+1, c.head.place
		}
	}
}

// checkWalls tests that each field has as many conditions as the differences need.
func (r *reader) checkWalls(reaches []int) {
	examples := [...]string{1: "walls %[1]s = 0", 2: "walls %[1]s = 0, %[1]s_x = 0"}
	for field, needed := range reaches {
		name, at := r.Layout.Fields[field], r.names[r.Layout.Fields[field]].place
		for side, w := range r.walls[field] {
			switch {
			case needed > 2:
				at.fail("between walls, the derivatives of %s go up to the fourth in all; use a lower order", name)
			case w.count < needed:
				at.fail("%[1]s has too few conditions on the %[2]s: %[3]d, where its derivatives need %[4]d; write, say, "+
					examples[needed], name, sideNames[side], w.count, needed)
			case w.count > needed:
				w.at.fail("%s has too many conditions on the %s: %d, where its derivatives need %d; remove one",
					name, sideNames[side], w.count, needed)
			case w.count == 1 && w.straight:
				w.at.fail("%s_xx alone does not fix a second-order equation; set %s or %s_x", name, name, name)
			}
		}
	}
}

// beyond is a value beyond the interior: a weighted sum of the first three nodes and, last,
// the wall's own value.
type beyond [4]float64

// outwards returns a field at the wall, and at each step behind it up to the given depth.
// Where the conditions say nothing, as for an average's derivatives, it goes on as a parabola.
func (w wall) outwards(depth int) beyond {
	line := []beyond{{2: 1}, {1: 1}, {0: 1}} // the third node, the second and the first
	combine := func(weights ...float64) {    // of the latest value, the one before, …
		var next beyond
		for back, weight := range weights {
			for i, v := range line[len(line)-1-back] {
				next[i] += weight * v
			}
		}
		line = append(line, next)
	}
	switch {
	case w.value != nil:
		line = append(line, beyond{3: 1})
	case w.flat && w.straight:
		combine(1)
	case w.flat: // the one-sided difference of second order
		combine(4.0/3, -1.0/3)
	}
	switch {
	case w.count == 2 && w.flat: // a mirror
		combine(0, 1)
	case w.count == 2:
		combine(2, -1)
	}
	for len(line) < 4+depth {
		combine(3, -3, 1)
	}
	return line[3+depth]
}

// ghost returns what a field is at a node outside the state. constant puts a formula on the grid.
func (m *Model) ghost(layout system.Layout, field, node int, constant func(float64, *expr.Node) *expr.Node) stencil.Ghost {
	n := layout.Nodes
	if layout.Shape != system.Walls {
		return stencil.Ghost{Terms: []stencil.Term{{Node: (node%n + n) % n, Weight: 1}}}
	}
	w, depth, first, inwards := m.walls[field][0], -1-node, 0, 1
	if node >= n {
		w, depth, first, inwards = m.walls[field][1], node-n, n-1, -1
	}
	var ghost stencil.Ghost
	for i, weight := range w.outwards(depth) {
		switch {
		case weight == 0:
		case i < 3:
			ghost.Terms = append(ghost.Terms, stencil.Term{Node: first + i*inwards, Weight: weight})
		default:
			ghost.Source = constant(weight, w.value)
		}
	}
	return ghost
}
