package stencil

import (
	"slices"

	"example.com/shadowlab/core/internal/codegen/expr"
	"example.com/shadowlab/core/internal/codegen/vm"
)

// array is where some fields lie in memory.
type array struct{ first, stride int }

// at returns the address of a field's node 0.
func (a array) at(field int) int { return a.first + field*a.stride }

// compiled is a program, and what it expects in its memory.
type compiled struct {
	grid    Grid
	program *vm.Program
	// inOrder says that the state lies in memory as it does in a vector.
	inOrder                bool
	state, positions, push array
	uniforms               *expr.Evaluator
	uniformsAt             []int
	// profiles, unless nil, computes the terms that depend on the position and not on the state.
	profiles *vm.Program
	// work counts the operations in one run.
	work int
}

type compiler struct {
	compiled
	g        *expr.Graph
	size     int
	loops    []*loop
	formulas []*expr.Node // of the uniforms
	// profiler is the loop of the profiles, and profilesAt says where each has its node 0.
	profiler   *loop
	profilesAt map[*expr.Node]int
}

func newCompiler(g *expr.Graph, grid Grid) *compiler {
	c := &compiler{compiled: compiled{grid: grid}, g: g, profilesAt: map[*expr.Node]int{}}
	c.inOrder = (grid.Fields == 1 || grid.Nodes == 1) && slices.IsSorted(grid.Order)
	c.state = c.array(grid.Fields)
	return c
}

// reserve returns the address of so many new numbers. It is aligned with a cache line.
func (c *compiler) reserve(count int) int {
	at := c.size
	c.size += (count + 7) &^ 7
	return at
}

// array reserves room for so many fields, with their ghosts and a loop's overrun.
func (c *compiler) array(fields int) array {
	if c.grid.Nodes == 1 {
		return array{c.reserve(fields), 1}
	}
	ghosts := (ReachOf(c.grid.Nodes) + 7) &^ 7
	stride := (c.grid.Nodes + 2*ghosts + vm.Lanes + 7) &^ 7
	return array{c.reserve(fields*stride) + ghosts, stride}
}

func (c *compiler) uniform(formula *expr.Node) int {
	i := slices.Index(c.formulas, formula)
	if i < 0 {
		i = len(c.formulas)
		c.formulas, c.uniformsAt = append(c.formulas, formula), append(c.uniformsAt, c.reserve(vm.Lanes))
	}
	return c.uniformsAt[i]
}

// profile returns the address of a formula of the position, which is computed once for
// each set of parameters.
func (c *compiler) profile(formula *expr.Node) int {
	if c.profiler == nil {
		c.positions = c.array(1) // a kernel's margin is one node at most
		c.profiler = &loop{Loop: vm.Loop{Count: c.grid.Nodes + 2}, compiler: c, first: -1, values: map[*expr.Node]int{}}
	}
	if formula.Kind == expr.Position {
		return c.positions.first
	}
	if _, found := c.profilesAt[formula]; !found {
		c.profilesAt[formula] = c.array(1).first
		c.profiler.store(c.profilesAt[formula]+c.profiler.first, formula)
	}
	return c.profilesAt[formula]
}

// fillGhosts adds a loop that sets the ghosts that the formulas read, when they are
// evaluated so far beyond the ends.
func (c *compiler) fillGhosts(a array, formulas []*expr.Node, margin int) {
	if c.grid.Nodes == 1 {
		return
	}
	depths := make([]int, c.grid.Fields)
	for _, leaf := range expr.Leaves(expr.State, formulas...) {
		depths[leaf.Index] = max(depths[leaf.Index], margin+max(leaf.Offset, -leaf.Offset))
	}
	l := c.newLoop(1, a, 0)
	loading := c.g.Rewrite(func(n *expr.Node) *expr.Node {
		if n.Kind == expr.State {
			return l.load(a.at(n.Index) + n.Offset)
		}
		return nil
	})
	for field, depth := range depths {
		for d := 1; d <= depth; d++ {
			for _, node := range []int{-d, c.grid.Nodes - 1 + d} {
				ghost, sum := c.grid.Ghost(field, node), c.g.Number(0)
				for _, term := range ghost.Terms {
					sum = c.g.Add(sum, c.g.Scale(term.Weight, l.load(a.at(field)+term.Node)))
				}
				if ghost.Source != nil {
					sum = c.g.Add(sum, loading(ghost.Source))
				}
				l.store(a.at(field)+node, sum)
			}
		}
	}
}

func (c *compiler) finish() *compiled {
	var loops []vm.Loop
	for _, l := range c.loops {
		loops, c.work = append(loops, l.Loop), c.work+1+l.Count*len(l.Code)
	}
	c.uniforms, c.program = expr.NewEvaluator(c.formulas...), vm.Compile(loops, c.size)
	if len(c.profilesAt) > 0 {
		c.profiles = vm.Compile([]vm.Loop{c.profiler.Loop}, c.size)
	}
	done := c.compiled
	return &done
}

// loop is a vm.Loop that is being written.
type loop struct {
	vm.Loop
	*compiler
	// The loop reads the state in source, from the node first on.
	source array
	first  int
	// values holds the instruction that gives each formula.
	values map[*expr.Node]int
}

func (c *compiler) newLoop(count int, source array, first int) *loop {
	l := &loop{Loop: vm.Loop{Count: count}, compiler: c, source: source, first: first, values: map[*expr.Node]int{}}
	c.loops = append(c.loops, l)
	return l
}

// raw stands for a field in a State whose offset is an address.
const raw = -1

// load returns the formula for what is at an address.
func (l *loop) load(at int) *expr.Node { return l.g.State(raw, at) }

func (l *loop) emit(in vm.Instruction) int {
	l.Code = append(l.Code, in)
	return len(l.Code) - 1
}

// store adds the code that puts a formula's value at an address.
func (l *loop) store(at int, formula *expr.Node) {
	known := func(n *expr.Node) bool { _, ok := l.values[n]; return ok }
	isProfile := func(n *expr.Node) bool { return n.Kind == expr.Position || n.Fixed() && l != l.profiler }
	whole := func(n *expr.Node) bool { return known(n) || n.Uniform() || isProfile(n) }
	expr.Walk([]*expr.Node{formula}, whole, func(n *expr.Node) {
		switch {
		case known(n):
		case n.Uniform():
			l.values[n] = l.emit(vm.Instruction{Op: vm.Uniform, At: l.uniform(n)})
		case isProfile(n):
			l.values[n] = l.emit(vm.Instruction{Op: vm.Load, At: l.profile(n) + l.first})
		case n.Kind == expr.Call:
			l.values[n] = l.values[n.B]
		case n.Kind == expr.Arithmetic:
			l.values[n] = l.emit(vm.Instruction{Op: n.Op, A: l.values[n.A], B: l.values[n.B]})
		case n.Index == raw:
			l.values[n] = l.emit(vm.Instruction{Op: vm.Load, At: n.Offset})
		default:
			l.values[n] = l.emit(vm.Instruction{Op: vm.Load, At: l.source.at(n.Index) + l.first + n.Offset})
		}
	})
	l.emit(vm.Instruction{Op: vm.Store, A: l.values[formula], At: at})
}
