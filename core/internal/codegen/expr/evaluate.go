package expr

import "example.com/shadowlab/core/internal/codegen/vm"

// Walk visits each node of some formulas once, after its parts, and a function through
// its arithmetic. It does not look inside a node for which whole, unless nil, is true.
func Walk(roots []*Node, whole func(*Node) bool, visit func(*Node)) {
	seen := map[*Node]bool{}
	var walk func(*Node)
	walk = func(n *Node) {
		if n == nil || seen[n] {
			return
		}
		if seen[n] = true; whole == nil || !whole(n) {
			if n.Kind != Call {
				walk(n.A)
			}
			walk(n.B)
		}
		visit(n)
	}
	for _, root := range roots {
		walk(root)
	}
}

// Leaves returns the nodes of one kind in some formulas.
func Leaves(kind Kind, roots ...*Node) (leaves []*Node) {
	Walk(roots, func(n *Node) bool { return !n.Has(kind) }, func(n *Node) {
		if n.Kind == kind {
			leaves = append(leaves, n)
		}
	})
	return leaves
}

// Operations counts the arithmetic in some formulas, but for their parts that are known.
func Operations(known func(*Node) bool, roots ...*Node) (count int) {
	Walk(roots, known, func(n *Node) {
		if n.Kind == Arithmetic && !known(n) {
			count++
		}
	})
	return count
}

// Evaluator finds the values of some formulas, one number at a time. It is safe for
// concurrent use.
type Evaluator struct {
	steps   []step
	results []int
}

// step is a node, with the places of its parts.
type step struct {
	*Node
	a, b int
}

// NewEvaluator returns an Evaluator of formulas that hold no Derivative.
func NewEvaluator(roots ...*Node) *Evaluator {
	e, place := &Evaluator{}, map[*Node]int{}
	Walk(roots, nil, func(n *Node) {
		place[n], e.steps = len(e.steps), append(e.steps, step{n, place[n.A], place[n.B]})
	})
	for _, root := range roots {
		e.results = append(e.results, place[root])
	}
	return e
}

// At returns the formulas' values for the parameters p. leaf gives those of the state, the
// position and the time, and may be nil if the formulas are Uniform.
func (e *Evaluator) At(p []float64, leaf func(*Node) float64) []float64 {
	values := make([]float64, len(e.steps), len(e.steps)+len(e.results))
	for i, s := range e.steps {
		switch s.Kind {
		case Number:
			values[i] = s.Value()
		case Parameter:
			values[i] = p[s.Index]
		case Arithmetic:
			values[i] = vm.Apply(s.Op, values[s.a], values[s.b])
		case Call:
			values[i] = values[s.b]
		default:
			values[i] = leaf(s.Node)
		}
	}
	for _, place := range e.results {
		values = append(values, values[place])
	}
	return values[len(e.steps):]
}
