// Package blocklu solves block-banded systems with a border of one block row
// and column. gonum has no general banded LU.
package blocklu

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/lapack/gonum"

	"example.com/shadowlab/core/internal/kernel"
	"example.com/shadowlab/core/internal/progress"
)

// ErrSingular is the error of a pivot block that has no inverse.
var ErrSingular = errors.New("the matrix is singular")

// Matrix has Nodes × Nodes blocks of Size × Size, nonzero where |i − j| ≤ Width.
// With Border it has one more block row and column, of index Nodes, both full.
type Matrix struct {
	Nodes, Size, Width int
	Border             bool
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
	// tail is the inverse of what is left: the last node together with the
	// border, since the band alone is singular on a periodic orbit.
	tail kernel.Matrix
}

// Factor eliminates node by node. For Width 2 with multiples of the identity as
// outer blocks, that is 18 Size³ operations and five stored blocks a node.
//
// It always pivots within a block. With across it also chooses each node's rows
// among the next Width nodes', which is stable but about three times the work.
func Factor(ctx context.Context, arena *kernel.Arena, m Matrix, across bool) (*LU, error) {
	w := &window{Matrix: m, arena: arena, blocks: map[[2]int]Block{}}
	inverter := kernel.NewInverter(arena, 2*m.Size)
	lu := &LU{size: m.Size, steps: make([]step, m.Nodes-1)}
	reach := m.Width
	if across {
		reach *= 2
	}
	for k := range lu.steps {
		s, columns := &lu.steps[k], w.after(k, reach)
		if across {
			s.swaps = w.choosePivots(k, columns)
		}
		if !inverter.Invert(w.dense(k, k)) {
			return nil, ErrSingular
		}
		s.inverse = w.take(k, k)
		s.upper = w.divideRow(k, columns, s.inverse.Dense)
		for _, i := range w.after(k, m.Width) {
			if lower := w.take(i, k); lower.Scale != 0 {
				s.lower = append(s.lower, placed{lower, i})
				w.update(i, lower, s.upper)
			}
			if err := progress.Tick(ctx, float64(k)/float64(m.Nodes)); err != nil {
				return nil, err
			}
		}
	}
	lu.tail = w.gatherTail()
	if !inverter.Invert(lu.tail) {
		return nil, ErrSingular
	}
	return lu, nil
}

// divideRow returns the inverse times the blocks of row k in the given columns.
func (w *window) divideRow(k int, columns []int, inverse kernel.Matrix) []placed {
	var upper []placed
	for _, j := range columns {
		switch b := w.take(k, j); {
		case b.isDense():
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
		if lower.isDense() {
			kernel.MulAdd(c, alpha, lower.Dense, x.Dense)
		} else {
			kernel.AddScaled(c.Data, alpha, x.Dense.Data)
		}
	}
}

// choosePivots brings to node k the rows that partial pivoting picks in block
// column k. The border's rows are left out: they would fill the whole band.
func (w *window) choosePivots(k int, columns []int) []int {
	size, nodes := w.Size, min(w.Width+1, w.Nodes-k)
	panel := kernel.New(nodes*size, size)
	for i := range nodes {
		copy(panel.Padded(i * size)[:size*panel.Stride], w.dense(k+i, k).Data)
	}
	swaps := make([]int, size)
	gonum.Implementation{}.Dgetrf(panel.Rows, size, panel.Data, panel.Stride, swaps)
	held := make([]float64, size)
	for _, j := range append([]int{k}, columns...) {
		for r, other := range swaps {
			a, b := w.dense(k, j).Row(r), w.dense(k+other/size, j).Row(other%size)
			copy(held, a)
			copy(a, b)
			copy(b, held)
		}
	}
	return swaps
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
