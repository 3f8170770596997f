package equation

import (
	"maps"
	"math"

	"example.com/shadowlab/core/internal/codegen/expr"
	"example.com/shadowlab/core/internal/codegen/stencil"
	"example.com/shadowlab/core/internal/equation/spelling"
)

// This file resolves indices and sums. A formula holds at the ring's own site, and knows the
// others by how far along they are.

// offset returns how far a name's index is from the ring's own.
func (s *scope) offset(e *syntax) int {
	if e.index == nil {
		return 0
	}
	if s.index == "" {
		ring := "i in 1..40"
		e.index.walk(func(part *syntax) {
			if part.Kind == spelling.Name && part.Text != runner {
				ring = part.Text + " in 1..40"
			}
		})
		panic(e.Fault("an index needs a ring; add a line such as %s", ring).Offer(e.Add(ring)))
	}
	f := s.frame
	if f.away != nil { // an index needs no wrapping
		f.locals = map[string]*expr.Node{runner: s.g.Add(s.g.Position(), f.away)}
	}
	index := s.within(f, e.index)
	offset := s.g.Substitute(s.g.Position(), s.g.Number(0))(index)
	if !s.g.Partial(s.g.Position())(index).Is(1) || offset.Kind != expr.Number || math.Mod(offset.Value(), 1) != 0 ||
		math.Abs(offset.Value()) > maxState || index.Has(expr.Call) {
		e.index.first().Fail("an index is %[1]s plus or minus a whole number, as in %[2]s[%[1]s+1]", s.index, e.Text)
	}
	return int(offset.Value())
}

// site returns the number of the site that is so far along.
func (s *scope) site(offset int) *expr.Node {
	g, n := s.g, s.model.Layout.Nodes
	site := g.Plus(g.Position(), float64((offset%n+n)%n))
	beyond := g.Call(expr.Step, g.Plus(site, 0.5-s.model.firstSite-float64(n)))
	return g.Sub(site, g.Scale(float64(n), beyond))
}

// shift returns a formula at the site that is so far along.
func (s *scope) shift(at *syntax, n *expr.Node, offset int) *expr.Node {
	if offset == 0 {
		return n
	}
	sites := s.model.Layout.Nodes
	return s.g.Rewrite(func(n *expr.Node) *expr.Node {
		switch s.spend(); n.Kind {
		case expr.Position:
			return s.site(offset)
		case expr.State:
			to := n.Offset + offset
			if max(to, -to) > stencil.Reach { // the shorter way round
				to = ((to+sites/2)%sites+sites)%sites - sites/2
			}
			if max(to, -to) > stencil.ReachOf(sites) {
				at.Fail("this reaches more than %d sites along; keep to nearer ones, or to a ring of %d sites",
					stencil.Reach, stencil.SmallGrid)
			}
			return s.g.State(n.Index, to)
		}
		return nil
	})(n)
}

// runner is the index that runs over the ring inside a sum.
const runner = "j"

// total returns a sum over the ring. A term with no index at all, as in mean(x^2), is taken at each site.
func (s *scope) total(e *syntax) *expr.Node {
	term, layout := e.parts[0], s.model.Layout
	mentions := func(name string) bool { return term.holds(func(e *syntax) bool { return e.Text == name }) }
	switch {
	case s.hasGrid:
		e.Fail("an integral over a field is out of scope; %s is for a ring, such as i in 1..12", e.Text)
	case s.index == "":
		panic(e.Fault("%s runs over a ring; add a line such as i in 1..12", e.Text).Offer(e.Add("i in 1..12")))
	case layout.Size() > stencil.SmallGrid:
		e.Fail("%s joins every site to every other, so it is for rings of up to %d numbers, and this has %d; use fewer sites",
			e.Text, stencil.SmallGrid, layout.Size())
	case s.away != nil:
		e.Fail("a sum inside a sum has a two-level index, which is out of scope; name the inner one with let")
	case s.index == runner || !mentions(runner) && mentions(s.index):
		e.Fail("inside %[1]s, j runs over the ring while i is the site itself; write i in 1..12 and %[1]s(x[j])", e.Text)
	}
	sum, runs := s.g.Number(0), mentions(runner)
	for k := range layout.Nodes {
		away := k - layout.Nodes/2
		f := frame{map[string]*expr.Node{}, s.g.Number(float64(away))}
		maps.Copy(f.locals, s.locals)
		if f.locals[runner] = s.site(away); runs {
			sum = s.g.Add(sum, s.within(f, term))
		} else {
			sum = s.g.Add(sum, s.shift(e, s.within(f, term), away))
		}
	}
	return sum
}
