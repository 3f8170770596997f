package equation

import (
	"cmp"
	"slices"

	"example.com/shadowlab/core/internal/codegen/expr"
	"example.com/shadowlab/core/internal/codegen/stencil"
	"example.com/shadowlab/core/internal/equation/spelling"
	"example.com/shadowlab/core/system"
)

// wall holds the conditions on one field at one end.
type wall struct {
	// value, unless nil, is the field's. flux, unless nil, is its first derivative, and may hold the field.
	value, flux *expr.Node
	// sets says which derivatives there is a condition on. The second and the third are zero.
	sets [4]bool
	// count is how many conditions there are, and at where the last one stands.
	count int
	at    place
}

var sideNames = [2]string{"left", "right"}

func (r *reader) readWalls() {
	r.walls = make([][2]wall, len(r.rates))
	for _, c := range r.all.conditions {
		name, order := spelling.CutSuffix(c.head.Text, "x")
		field, value := r.field(name, c.head.Place), r.formula(c.body)
		isOther := func(leaf *expr.Node) bool { return leaf.Index != field }
		switch {
		case order > 3:
			c.head.Fail("a wall sets %[1]s, %[1]s_x, %[1]s_xx or %[1]s_xxx; use one or two of those", name)
		case order > 1 && !value.Is(0):
			c.body.first().Fail("a second or third derivative at a wall can only be zero; write %s = 0", c.head.Text)
		case value.Has(expr.Position, expr.Time, expr.Derivative) || order == 0 && !value.Uniform() ||
			slices.ContainsFunc(expr.Leaves(expr.State, value), isOther):
			c.body.first().Fail("a wall's value may use parameters only, and %[1]s_x may use %[1]s too; "+
				"use left and right for two values", name)
		}
		for _, side := range c.sides {
			w := &r.walls[field][side]
			switch {
			case w.sets[order]:
				c.head.Fail("%s is set twice on the %s; keep one", c.head.Text, sideNames[side])
			case order == 0:
				w.value = value
			case !value.Is(0):
				w.flux = value
			}
			w.sets[order], w.count, w.at = true, w.count+1, c.head.Place
		}
	}
}

// checkWalls tests that each field has as many conditions as the differences need.
func (r *reader) checkWalls(reaches []int) {
	examples := [...]string{1: "walls %[1]s = 0", 2: "walls %[1]s = 0, %[1]s_x = 0"}
	for field, needed := range reaches {
		name, at := r.Layout.Fields[field], r.names[r.Layout.Fields[field]].Place
		for side, w := range r.walls[field] {
			switch {
			case needed > 2:
				at.Fail("between walls, the derivatives of %s go up to the fourth in all; use a lower order, or periodic", name)
			case w.count < needed:
				at.Fail("%[1]s has too few conditions on the %[2]s: %[3]d, where its derivatives need %[4]d; write, say, "+
					examples[needed], name, sideNames[side], w.count, needed)
			case w.count > needed:
				w.at.Fail("%s has too many conditions on the %s: %d, where its derivatives need %d; remove one",
					name, sideNames[side], w.count, needed)
			case w.count == 1 && !w.sets[0] && !w.sets[1]:
				w.at.Fail("this alone does not fix a second-order equation; set %[1]s or %[1]s_x", name)
			}
		}
	}
}

// beyond is a value beyond the interior. It is a weighted sum of the first three nodes, the
// wall's own value, and the rise that the wall's flux gives over one cell inwards.
type beyond [5]float64

const ofValue, ofRise = 3, 4

// outwards returns a field at the wall, and at each step behind it up to the given depth.
// Where the conditions say nothing, as for an average's derivatives, it goes on as a parabola.
func (w wall) outwards(depth int) beyond {
	line := []beyond{{2: 1}, {1: 1}, {0: 1}}            // the third node, the second and the first
	combine := func(rise float64, weights ...float64) { // of the latest value, the one before, …
		next := beyond{ofRise: rise}
		for back, weight := range weights {
			for i, v := range line[len(line)-1-back] {
				next[i] += float64(weight * v)
			}
		}
		line = append(line, next)
	}
	// A condition on an odd derivative is a one-sided difference of second order: of u, or of u_xx.
	switch {
	case w.sets[0]:
		line = append(line, beyond{ofValue: 1})
	case w.sets[1] && w.sets[2]:
		combine(-1, 1)
	case w.sets[1]:
		combine(-2.0/3, 4.0/3, -1.0/3)
	case w.sets[2] && w.sets[3]:
		combine(0, 2.25, -1.5, 0.25)
	}
	switch {
	case w.count < 2:
	case w.sets[3] && !w.sets[2]:
		combine(0, 10.0/3, -4, 2, -1.0/3)
	case w.sets[1]: // a mirror
		combine(-2, 0, 1)
	default:
		combine(0, 2, -1)
	}
	for len(line) < 4+depth {
		combine(0, 3, -3, 1)
	}
	return line[3+depth]
}

// ghost returns what a field is at a node outside the state.
func (m *Model) ghost(d *discretizer, field, node int) (ghost stencil.Ghost) {
	g, n := d.g, d.layout.Nodes
	if d.layout.Shape != system.Walls {
		return stencil.Ghost{Terms: []stencil.Term{{Node: (node%n + n) % n, Weight: 1}}}
	}
	w, depth, first, inwards := m.walls[field][0], -1-node, 0, 1
	if node >= n {
		w, depth, first, inwards = m.walls[field][1], node-n, n-1, -1
	}
	weights, atWall := w.outwards(depth), w.outwards(0)
	guess := g.Number(0) // the field at the wall, were there no flux
	for i, weight := range weights[:ofValue] {
		if guess = g.Add(guess, g.Scale(atWall[i], g.State(field, first+i*inwards))); weight != 0 {
			ghost.Terms = append(ghost.Terms, stencil.Term{Node: first + i*inwards, Weight: weight})
		}
	}
	if w.value != nil {
		if guess = d.at(w.value, 0); weights[ofValue] != 0 {
			ghost.Source = g.Scale(weights[ofValue], guess)
		}
	}
	if w.flux != nil {
		flux := g.Scale(float64(inwards)*d.layout.Spacing, d.at(w.flux, 0))
		rise := solveRise(g, flux, g.State(field, 0), guess, atWall[ofRise])
		ghost.Source = g.Add(cmp.Or(ghost.Source, g.Number(0)), g.Scale(weights[ofRise], rise))
	}
	return ghost
}

// newtonSteps leave of a condition that is not linear far less than the differences' own error.
const newtonSteps = 3

// solveRise returns the rise that equals flux(u), where u = guess + weight × rise is the field at the wall.
func solveRise(g *expr.Graph, flux, u, guess *expr.Node, weight float64) *expr.Node {
	slope, rise := g.Partial(u)(flux), g.Number(0)
	for step := 0; step == 0 || step < newtonSteps && !slope.Uniform(); step++ {
		at := g.Substitute(u, g.Add(guess, g.Scale(weight, rise)))
		rise = g.Add(rise, g.Div(g.Sub(at(flux), rise), g.Plus(g.Scale(-weight, at(slope)), 1)))
	}
	return rise
}
