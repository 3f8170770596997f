package samplefile

import (
	"cmp"
	"errors"
	"math"
)

// This file looks at a field's ends, and at how finely it is resolved.

// size returns the root mean square, over the rows and the fields, of a weighted sum of some
// nodes. A negative node is counted back from the end.
func (t *Table) size(fields int, weights []float64, nodes ...int) float64 {
	n, squares := t.Columns/fields, 0.0
	for start := 0; start < len(t.Values); start += n {
		sum := 0.0
		for k, node := range nodes {
			sum += weights[k] * t.Values[start+(node+n)%n]
		}
		squares += sum * sum
	}
	return math.Sqrt(squares / float64(t.Rows*fields))
}

// ends is what a table's fields do at their ends.
type ends struct {
	// still says which of them never change, and zero which are also zero.
	still, zero [2]bool
	// flat says that they have the same values as each other, and as their neighbours.
	flat bool
	// repeats says that the last node is the first again. smooth says that the field then goes on
	// across the seam as it does inside, and unwalled that it does so far better than against a wall.
	repeats, smooth, unwalled bool
}

func (t *Table) ends(fields int) (e ends) {
	n, scale := t.Columns/fields, 0.0
	for _, u := range t.Values {
		scale = max(scale, math.Abs(u))
	}
	// A wall computed as, say, sin(π) is zero only to rounding.
	rounding := 1e-12 * scale
	for side, node := range []int{0, n - 1} {
		e.still[side], e.zero[side] = true, t.size(fields, []float64{1}, node) < rounding
		for j := node; j < t.Columns; j += n {
			e.still[side] = e.still[side] && t.column(j).all(func(u float64) bool { return math.Abs(u-t.Values[j]) < rounding })
		}
	}
	if n < 8 {
		return e
	}
	apart := func(nodes ...int) float64 { return t.size(fields, []float64{1, -1}, nodes...) }
	fourth := func(nodes ...int) float64 { return t.size(fields, []float64{1, -4, 6, -4, 1}, nodes...) }
	againstWall := func(nodes ...int) float64 { return t.size(fields, []float64{7, -4, 1}, nodes...) }
	e.flat = max(apart(0, -1), apart(0, 1), apart(-1, -2)) < 1e-6*scale
	across, wall := fourth(-2, -1, 0, 1, 2), min(againstWall(0, 1, 2), againstWall(-1, -2, -3))
	// A field that is symmetric about the seam has equal ends too, but is smoother with both.
	if dropped := fourth(-3, -2, 0, 1, 2); apart(0, -1) < apart(0, 1)/100 && dropped < 3*across {
		e.repeats, across = true, dropped
	}
	if e.zero[0] { // an odd field has no fourth difference at its zero, however rough it is there
		last := -1
		if e.repeats {
			last = -2
		}
		across, wall = max(across, fourth(last, 0, 1, 2, 3)), t.size(fields, []float64{-8, 2}, 1, 2)
	}
	e.smooth, e.unwalled = across <= 3*max(fourth(0, 1, 2, 3, 4), fourth(1, 2, 3, 4, 5)), 3*across < wall
	return e
}

// findEnds sets Spacing and Periodic, and drops the nodes that are walls, or that repeat the
// first. x is the file's own grid, if it has one.
func (t *Table) findEnds(x spaced, opt Options) error {
	t.Spacing = x.step
	fields := opt.fields()
	n := t.Columns / fields
	if !opt.Walls && !opt.Periodic || n < 3 || t.Columns%fields != 0 {
		return nil
	}
	e := t.ends(fields)
	// Where the values cannot tell, it may show that the nodes reach from one end to the other.
	spacing := cmp.Or(x.step, opt.Spacing)
	spans := func(cells int) bool { return math.Abs(float64(cells)*spacing-opt.Length) < spacing/4 }
	switch {
	case !opt.Walls:
		e.repeats = e.repeats || e.flat && spans(n-1)
		t.Periodic = e.repeats || e.smooth && e.unwalled
	case e.still[0] || e.still[1]:
		t.Periodic = opt.Periodic && e.smooth && e.unwalled
	default:
		t.Periodic = fields == 1 && e.smooth && (e.repeats || e.unwalled)
	}
	switch moves := !t.column(1).all(func(u float64) bool { return u == t.Values[1] }); {
	case t.Periodic && e.repeats:
		t.keepNodes(fields, 0, n-1, 1)
		t.notef("The last node repeats the first, and was dropped.")
	case !opt.Walls && e.flat && !spans(n):
		t.notef("The field is flat at its ends, so its last node was kept. If that repeats the first, delete it.")
	case t.Periodic || !opt.Walls:
	case e.zero[0] && e.zero[1]:
		t.keepNodes(fields, 1, n-1, 1)
		t.notef("The first and last columns of the state are zero and were dropped as the walls.")
	case e.still[0] && e.still[1] && moves, x.step > 0 && x.first == 0 && spans(n-1):
		t.keepNodes(fields, 1, n-1, 1)
		t.notef("The first and last nodes were dropped as the walls.")
	case e.zero[0] != e.zero[1]:
		return errors.New("one end of the state is zero in every row, like a wall, but the other is not; include both walls or neither")
	}
	return nil
}

// keepNodes keeps some of each field's nodes: those a stride apart, from one up to another.
func (t *Table) keepNodes(fields, from, end, stride int) {
	var columns []int
	for field := range fields {
		for i := from; i < end; i += stride {
			columns = append(columns, field*t.Columns/fields+i)
		}
	}
	t.keep(columns)
}
