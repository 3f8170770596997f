package equation

import (
	"math"
	"slices"

	"example.com/shadowlab/core/internal/dynamics/grid"
	"example.com/shadowlab/core/system"
)

// This file finds the shape of the state: named variables, a ring, or a grid.

// takeNumber makes a constant of a name that would be a parameter, and returns its value.
func (r *reader) takeNumber(name string) (value float64, at place, found bool) {
	for _, list := range []*[]definition{&r.all.numbers, &r.all.lets} {
		if i := slices.IndexFunc(*list, func(d definition) bool { return d.head.Text == name }); i >= 0 {
			d := (*list)[i]
			*list = slices.Delete(*list, i, i+1)
			value = r.size(d.body, name)
			r.define(name, meaning{Place: d.head.Place, formula: r.g.Number(value)})
			return value, d.head.Place, true
		}
	}
	return 0, at, false
}

// size returns a number that fixes the shape. The names in it become constants.
func (r *reader) size(e *syntax, what string) float64 {
	e.walk(func(part *syntax) { r.takeNumber(part.Text) })
	return r.constant(e, what)
}

func (r *reader) readShape() {
	ring, periodic, conditions := r.all.ring, r.all.periodic, r.all.conditions
	switch r.hasGrid = periodic != nil || conditions != nil; {
	case r.all.rates == nil:
		place{}.Fail("there is no equation; write one with a prime for the derivative in time, such as x' = a - x^3")
	case periodic != nil && conditions != nil:
		periodic.Fail("a domain is periodic or has walls, not both; remove one")
	case ring != nil && r.hasGrid:
		ring.head.Fail("a ring wraps round by itself, and has no domain; remove this line, or periodic and walls")
	case ring != nil:
		r.index, r.firstSite = ring.head.Text, r.size(ring.low, "the ring's first site")
		sites := r.size(ring.high, "the ring's last site") - r.firstSite + 1
		if sites < 2 || sites > maxState || math.Mod(sites, 1) != 0 {
			ring.low.first().Fail("a ring has a whole number of sites, from 2 to %d; write i in 1..40", maxState)
		}
		r.Layout = system.Layout{Shape: system.Ring, Nodes: int(sites), Folded: true}
	case r.hasGrid:
		r.readGrid()
	default:
		r.Layout.Shape = system.Variables
	}
}

// length stands for L in a formula, as a parameter that no text can have. It takes its
// value from the grid that a system is built on. spacing is the same for dx.
const length, spacing = -1, -2

// openCells is the count of cells that a text with no spacing starts from.
const openCells = 64

func (r *reader) readGrid() {
	size, at, found := r.takeNumber("L")
	if head := r.all.rates[0].head; !found {
		panic(head.Fault("the domain has no length; add a line such as L = 10").Offer(head.Add("L = 10")))
	}
	r.takeNumber("dx")
	isCount := func(d definition) bool { return d.head.Text == "N" && r.all.mentions["N"] == 1 && r.mayCount }
	dx := size / openCells
	switch given := r.names["dx"]; {
	case given != nil:
		dx = given.formula.Value()
	case slices.ContainsFunc(r.all.numbers, isCount):
		count, at, _ := r.takeNumber("N")
		if count < 1 || math.Mod(count, 1) != 0 {
			at.Fail("N counts the cells of the grid; write a whole number, such as N = 128")
		}
		dx, r.Counted = size/count, true
	default:
		r.OpenGrid = true
	}
	if r.names["dx"] == nil {
		r.define("dx", meaning{Place: at})
	}
	cells, err := grid.Cells(size, dx, 0, size)
	if err != nil {
		at.Fail("%v", err)
	}
	r.names["L"].formula, r.names["dx"].formula = r.g.Parameter(length), r.g.Parameter(spacing)
	if r.Layout.Shape = system.Walls; r.all.periodic != nil {
		r.Layout = system.Layout{Shape: system.Periodic, Folded: true}
	}
	r.Layout = r.Layout.OnGrid(cells, dx)
}
