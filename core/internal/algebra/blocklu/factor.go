// Package blocklu solves block-banded systems with a border of one block row
// and column. gonum has no general banded LU.
package blocklu

import (
	"context"
	"errors"

	"example.com/shadowlab/core/internal/algebra/kernel"
	"example.com/shadowlab/core/internal/progress"
)

// ErrSingular is the error of a pivot block that has no inverse.
var ErrSingular = errors.New("the matrix is singular")

// Matrix has Nodes × Nodes blocks of Size × Size, nonzero where |i − j| ≤ Width.
// With Border it has one more block row and column, of index Nodes, both full.
type Matrix struct {
	Nodes, Size, Width int
	Border             bool
	// Reversed asks for elimination from the last node to the first. Without
	// across, Factor finds out by itself when that is needed.
	Reversed bool
	// Block returns the block (i, j). A dense one has Scale 1, and is written
	// into a zero matrix from blank.
	Block func(i, j int, blank func() kernel.Matrix) Block
}

// placed is a block and the block row or column that it belongs to.
type placed struct {
	Block
	index int
}

// step is the elimination of one node, whose pivot block is D.
type step struct {
	swaps   []int // row exchanges among this node and the next Width, as in LAPACK
	inverse Block
	lower   []placed // the blocks under D
	upper   []placed // D⁻¹ times the blocks to the right of D
}

// LU is a factored Matrix.
type LU struct {
	size  int
	steps []step
	// Reversed says that the nodes were eliminated from the last to the first.
	Reversed bool
	// tail is the inverse of what is left: the last node together with the
	// border, since the band alone is singular on a periodic orbit.
	tail kernel.Matrix
}

// Factor eliminates node by node. For Width 2 with multiples of the identity as
// outer blocks, that is 18 Size³ operations and five stored blocks a node.
//
// It always pivots within a block. Choosing a node's rows among the next Width
// nodes' too is stable, but takes 2.7 times the work and 1.8 times the memory. It
// does that at a node whose pivot block is ill-conditioned, at every node after
// the border column has begun to grow, and with across at all of them.
func Factor(ctx context.Context, arena *kernel.Arena, m Matrix, across bool) (*LU, error) {
	w := &window{Matrix: m, arena: arena, blocks: map[[2]int]Block{}}
	w.inverter = kernel.NewInverter(arena, max(2, m.Width+1)*m.Size)
	lu, err := w.factor(ctx, across)
	if errors.Is(err, errUpstream) {
		w.reverse()
		lu, err = w.factor(ctx, across)
	}
	return lu, err
}

func (w *window) factor(ctx context.Context, across bool) (*LU, error) {
	lu := &LU{size: w.Size, steps: make([]step, w.Nodes-1), Reversed: w.Reversed}
	var growth borderGrowth
	for k := range lu.steps {
		column, row := growth.at(w, k)
		if row && !across && !w.Reversed {
			return nil, errUpstream
		}
		s, columns := &lu.steps[k], w.after(k, 2*w.Width)
		if across = across || column; across || !w.invertIfSafe(k) {
			if s.swaps = w.choosePivots(k, columns); s.swaps == nil || !w.inverter.Invert(w.dense(k, k)) {
				return nil, ErrSingular
			}
		}
		s.inverse = w.take(k, k)
		s.upper = w.divideRow(k, columns, s.inverse.Dense)
		for _, i := range w.after(k, w.Width) {
			if lower := w.take(i, k); lower.Scale != 0 {
				s.lower = append(s.lower, placed{lower, i})
				w.update(i, lower, s.upper)
			}
			if err := progress.Tick(ctx, float64(k)/float64(w.Nodes)); err != nil {
				return nil, err
			}
		}
	}
	lu.tail = w.gatherTail()
	if !w.inverter.Invert(lu.tail) {
		return nil, ErrSingular
	}
	return lu, nil
}

// divideRow returns the inverse times the blocks of row k in the given columns.
func (w *window) divideRow(k int, columns []int, inverse kernel.Matrix) []placed {
	var upper []placed
	for _, j := range columns {
		switch b := w.take(k, j); {
		case b.IsDense():
			x := w.blank()
			kernel.MulAdd(x, 1, inverse, b.Dense)
			w.spare = append(w.spare, b.Dense)
			upper = append(upper, placed{Block{1, x}, j})
		case b.Scale != 0:
			upper = append(upper, placed{Block{b.Scale, inverse}, j})
		}
	}
	return upper
}

// update subtracts lower times the pivot row from block row i.
func (w *window) update(i int, lower Block, upper []placed) {
	for _, x := range upper {
		c, alpha := w.dense(i, x.index), -lower.Scale*x.Scale
		if lower.IsDense() {
			kernel.MulAdd(c, alpha, lower.Dense, x.Dense)
		} else {
			kernel.AddScaled(c.Data, alpha, x.Dense.Data)
		}
	}
}

func (w *window) gatherTail() kernel.Matrix {
	last := w.Nodes - 1
	indices := append([]int{last}, w.after(last, 0)...)
	tail := w.arena.New(len(indices)*w.Size, len(indices)*w.Size)
	for bi, i := range indices {
		for bj, j := range indices {
			block := w.dense(i, j)
			for r := range w.Size {
				copy(tail.Row(bi*w.Size + r)[bj*w.Size:], block.Row(r))
			}
		}
	}
	return tail
}
