package postlink

import "slices"

// This file writes a function again with real branches and loops, by the method of
// Ramsey, "Beyond Relooper" (2022). The dispatch is kept for where a goroutine resumes, and
// for the loops that it can resume inside. Such code runs faster, and a browser spends far
// less time on optimising it.

// node is a basic block's place in the graph of branches. Its root is the dispatch.
type node struct {
	// rank is the place in reverse postorder, or 0 if the node is never reached.
	rank      int
	dominator int
	// entry says that the dispatch leads here, and heads that a loop starts here.
	entry, heads bool
	// arrivals counts the forward branches to it.
	arrivals int
	// joins lists, by rank, the nodes under it in the dominator tree that need a label.
	joins []int
}

type writer struct {
	*function
	nodes []node
	root  int
	out   []byte
	// open lists the constructs around the present place, from the outermost.
	open []label
}

// label is a construct that a branch can name: the block before a node, or the loop at it.
type label struct {
	node int
	loop bool
}

func (f *function) structured() []byte {
	w := &writer{function: f, nodes: make([]node, len(f.blocks)+1), root: len(f.blocks), out: slices.Clone(f.head)}
	order := w.rankNodes()
	for !w.findDominators(order) {
		continue
	}
	for _, i := range order {
		if w.labelled(i) {
			above := &w.nodes[w.nodes[i].dominator]
			above.joins = append(above.joins, i)
		}
	}
	w.writeTree(w.root, nowhere)
	return append(w.out, opUnreachable, opEnd)
}

// rankNodes returns the basic blocks that can be reached, in reverse postorder.
func (w *writer) rankNodes() (order []int) {
	seen := make([]bool, len(w.blocks))
	var visit func(i int)
	visit = func(i int) {
		if i < 0 || seen[i] {
			return
		}
		seen[i] = true
		for _, s := range w.blocks[i].steps {
			visit(s.to)
		}
		order = append(order, i)
	}
	for i, b := range w.blocks {
		if w.nodes[i].entry = b.resumes; b.resumes {
			visit(i)
		}
	}
	slices.Reverse(order)
	for rank, i := range order {
		w.nodes[i].rank = rank + 1
	}
	return order
}

// findDominators goes by the forward branches alone. A backward one to a node that does not
// dominate it must use the dispatch. If that makes a new entry, it reports false: all must be done again.
func (w *writer) findDominators(order []int) (settled bool) {
	for _, i := range order {
		n := &w.nodes[i]
		if n.dominator, n.arrivals, n.heads = nowhere, 0, false; n.entry {
			n.dominator = w.root
		}
	}
	settled = true
	for _, from := range order {
		for _, s := range w.blocks[from].steps {
			if s.to < 0 {
				continue
			}
			switch to := &w.nodes[s.to]; {
			case to.rank > w.nodes[from].rank:
				to.dominator, to.arrivals = w.meet(from, to.dominator), to.arrivals+1
			case w.meet(from, s.to) == s.to:
				to.heads = true
			case !to.entry:
				to.entry, settled = true, false
			}
		}
	}
	return settled
}

// meet returns the lowest node that dominates both a and b, or a if b is nowhere.
func (w *writer) meet(a, b int) int {
	for a != b && b != nowhere {
		if w.nodes[a].rank < w.nodes[b].rank {
			a, b = b, a
		}
		a = w.nodes[a].dominator
	}
	return a
}

// labelled says whether a node is branched to. Any other is written at its one branch.
func (w *writer) labelled(i int) bool { return w.nodes[i].entry || w.nodes[i].arrivals > 1 }

func (w *writer) begin(op byte, l label) { w.out, w.open = append(w.out, op, void), append(w.open, l) }

func (w *writer) end() { w.out, w.open = append(w.out, opEnd), w.open[:len(w.open)-1] }

// distance returns the operand of a branch to a label, or −1 if that is not open.
func (w *writer) distance(l label) int {
	if at := slices.Index(w.open, l); at >= 0 {
		return len(w.open) - 1 - at
	}
	return -1
}

// writeTree writes node i and all that it dominates. next is the node that comes straight after.
func (w *writer) writeTree(i, next int) {
	n := w.nodes[i]
	if n.heads || i == w.root {
		w.begin(opLoop, label{i, true})
		defer w.end()
	}
	for _, join := range slices.Backward(n.joins) {
		w.begin(opBlock, label{node: join})
	}
	following := append(slices.Clone(n.joins), next)
	if i == w.root {
		w.writeDispatch()
	} else {
		w.writeSteps(i, following[0])
	}
	for k, join := range n.joins {
		w.end()
		w.writeTree(join, following[k+1])
	}
}

// writeDispatch traps at a pc where nothing should enter.
func (w *writer) writeDispatch() {
	w.begin(opBlock, label{node: nowhere})
	w.out = appendNumber(append(w.out, opLocalGet, pcLocal, opBrTable), len(w.table))
	for _, i := range w.table {
		distance := 0
		if w.nodes[i].entry {
			distance = w.distance(label{node: i})
		}
		w.out = appendNumber(w.out, distance)
	}
	w.out = append(w.out, 0)
	w.end()
	w.out = append(w.out, opUnreachable)
}

func (w *writer) writeSteps(from, next int) {
	steps, outside := w.blocks[from].steps, len(w.open)
	for k, s := range steps {
		w.out = append(w.out, s.code...)
		for range s.depth {
			w.open = append(w.open, label{node: nowhere})
		}
		if k < len(steps)-1 {
			w.writeBranch(from, s, nowhere)
		} else {
			w.writeBranch(from, s, next)
		}
		w.open = w.open[:outside]
	}
}

func (w *writer) writeBranch(from int, s step, next int) {
	if s.to == nowhere || s.to == next {
		return
	}
	if s.to == unwind { // unlike a branch, this is the same bytes everywhere, and packs away
		w.out = append(w.out, opIf, void, opI32Const, 1, opReturn, opEnd)
		return
	}
	backward := w.nodes[s.to].rank <= w.nodes[from].rank
	if distance := w.distance(label{s.to, backward}); distance >= 0 {
		op := byte(opBr)
		if s.conditional {
			op = opBrIf
		}
		w.out = appendNumber(append(w.out, op), distance)
		return
	}
	if s.conditional {
		w.begin(opIf, label{node: nowhere})
		defer w.end()
	}
	if !backward {
		w.writeTree(s.to, next)
		return
	}
	// The constant is signed, so its last byte must be below 64.
	if w.out = appendNumber(append(w.out, opI32Const), slices.Index(w.table, s.to)); w.out[len(w.out)-1] >= 0x40 {
		w.out[len(w.out)-1] |= 0x80
		w.out = append(w.out, 0)
	}
	w.out = appendNumber(append(w.out, opLocalSet, pcLocal, opBr), w.distance(label{w.root, true}))
}
