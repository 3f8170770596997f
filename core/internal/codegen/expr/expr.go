// Package expr holds formulas as a graph in which equal parts are one node. It
// differentiates them, and evaluates them to the same bits on every platform.
package expr

import (
	"errors"
	"math"

	"example.com/shadowlab/core/internal/codegen/vm"
)

// Kind says what a node is.
type Kind uint8

// The kinds of node.
const (
	Number     Kind = iota // Value
	Parameter              // the one with the Index
	State                  // the field with the Index, Offset nodes along
	Position               // x, or a site's number
	Time                   // t
	Arithmetic             // Op of A and B
	Call                   // the Function with the Index, of A; B is the same in arithmetic
	Derivative             // of A in space, Index times
)

// Uses is a set of the kinds of node that a formula holds.
type Uses uint8

// Node is a formula. It never changes.
type Node struct {
	key
	depth int
	uses  Uses
	// steep says that this is a derivative, which may be infinite where its formula is finite.
	steep bool
}

// key is what tells nodes apart.
type key struct {
	Kind          Kind
	Op            vm.Op
	Index, Offset int
	bits          uint64
	A, B          *Node
	exponent      *Node // of a power
}

// Value returns that of a Number.
func (n *Node) Value() float64 { return math.Float64frombits(n.bits) }

// Has says whether the formula holds a node of any of the kinds.
func (n *Node) Has(kinds ...Kind) bool {
	for _, kind := range kinds {
		if n.uses&(1<<kind) != 0 {
			return true
		}
	}
	return false
}

// Uniform says that the formula depends on the parameters at most.
func (n *Node) Uniform() bool { return !n.Has(State, Position, Time) }

// Fixed says that the formula depends on the parameters and the position at most.
func (n *Node) Fixed() bool { return !n.Has(State, Time) }

// Is says whether the formula is that number.
func (n *Node) Is(v float64) bool { return n.Kind == Number && n.Value() == v }

// The limits of a graph. They bound the work that any text can cause.
const (
	maxNodes = 60000
	maxDepth = 1200
)

// ErrTooLarge is what a Limited graph panics with when it passes its limits.
var ErrTooLarge = errors.New("the equations are too large: with their derivatives they come to more than " +
	"60,000 operations, or to over 1,000 in a chain; simplify them")

// Graph makes nodes. The zero Graph is ready for use, by one goroutine at a time. Its
// formulas may have parts from other graphs.
type Graph struct {
	// Limited is for formulas that come from a user's text.
	Limited bool
	nodes   map[key]*Node
}

func (g *Graph) node(k key) *Node {
	if n := g.nodes[k]; n != nil {
		return n
	}
	n := &Node{key: k, uses: 1 << k.Kind, steep: k.Kind == Call && Function(k.Index) == pole}
	for _, part := range []*Node{k.A, k.B} {
		if part != nil {
			n.depth, n.uses, n.steep = max(n.depth, part.depth+1), n.uses|part.uses, n.steep || part.steep
		}
	}
	if g.Limited && (len(g.nodes) > maxNodes || n.depth > maxDepth) {
		panic(ErrTooLarge)
	}
	if g.nodes == nil {
		g.nodes = map[key]*Node{}
	}
	g.nodes[k] = n
	return n
}

// Number returns a constant.
func (g *Graph) Number(v float64) *Node { return g.node(key{Kind: Number, bits: math.Float64bits(v)}) }

// Parameter returns the parameter with an index.
func (g *Graph) Parameter(index int) *Node { return g.node(key{Kind: Parameter, Index: index}) }

// State returns a field's value so many nodes along.
func (g *Graph) State(field, offset int) *Node {
	return g.node(key{Kind: State, Index: field, Offset: offset})
}

// Position returns x.
func (g *Graph) Position() *Node { return g.node(key{Kind: Position}) }

// Time returns t.
func (g *Graph) Time() *Node { return g.node(key{Kind: Time}) }

// Derivative returns a derivative in space, which has yet to be made a difference.
func (g *Graph) Derivative(a *Node, order int) *Node {
	switch {
	case !a.Has(State, Position):
		return g.Number(0)
	case a.Kind == Derivative:
		a, order = a.A, order+a.Index
	}
	return g.node(key{Kind: Derivative, A: a, Index: order})
}

// Apply returns an operation on a and b. One that takes a single operand has it twice.
// Constants are folded and zeros and ones dropped, but nothing is ever reordered.
func (g *Graph) Apply(op vm.Op, a, b *Node) *Node {
	switch {
	case a.Kind == Number && b.Kind == Number:
		return g.Number(vm.Apply(op, a.Value(), b.Value()))
	case op == vm.Add && a.Is(0), op == vm.Mul && (a.Is(1) || b.Is(0)), op == vm.And && b.Is(0):
		return b
	case (op == vm.Add || op == vm.Sub) && b.Is(0), (op == vm.Mul || op == vm.Div) && (b.Is(1) || a.Is(0)),
		op == vm.And && a.Is(0):
		return a
	}
	return g.node(key{Kind: Arithmetic, Op: op, A: a, B: b})
}

// Add returns a + b.
func (g *Graph) Add(a, b *Node) *Node { return g.Apply(vm.Add, a, b) }

// Sub returns a − b.
func (g *Graph) Sub(a, b *Node) *Node { return g.Apply(vm.Sub, a, b) }

// Mul returns a b.
func (g *Graph) Mul(a, b *Node) *Node { return g.Apply(vm.Mul, a, b) }

// Div returns a / b.
func (g *Graph) Div(a, b *Node) *Node { return g.Apply(vm.Div, a, b) }

// Scale returns a number times a.
func (g *Graph) Scale(factor float64, a *Node) *Node { return g.Mul(g.Number(factor), a) }

// Plus returns a and a number added.
func (g *Graph) Plus(a *Node, term float64) *Node { return g.Add(a, g.Number(term)) }

// Rewrite returns a function that copies formulas into g. Where replace returns a
// node, that stands for the part that it was given.
func (g *Graph) Rewrite(replace func(*Node) *Node) func(*Node) *Node {
	done := map[*Node]*Node{}
	var rewrite func(*Node) *Node
	rewrite = func(n *Node) *Node {
		if done[n] == nil {
			if done[n] = replace(n); done[n] == nil {
				done[n] = g.Copy(n, rewrite)
			}
		}
		return done[n]
	}
	return rewrite
}

// Substitute returns a function that copies formulas into g, with another in place of a leaf.
func (g *Graph) Substitute(leaf, other *Node) func(*Node) *Node {
	return g.Rewrite(func(n *Node) *Node {
		if n == leaf {
			return other
		}
		return nil
	})
}

// Copy returns a node like n, with its parts changed by part.
func (g *Graph) Copy(n *Node, part func(*Node) *Node) *Node {
	switch n.Kind {
	case Arithmetic:
		return g.Apply(n.Op, part(n.A), part(n.B))
	case Call:
		if n.exponent != nil {
			return g.raise(part(n.A), part(n.exponent))
		}
		return g.Call(Function(n.Index), part(n.A))
	case Derivative:
		return g.Derivative(part(n.A), n.Index)
	}
	return g.node(n.key)
}
