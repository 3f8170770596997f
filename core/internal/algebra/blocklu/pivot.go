package blocklu

import (
	"errors"
	"slices"

	"example.com/shadowlab/core/internal/algebra/kernel"
)

const (
	// worstCondition bounds a pivot block's condition number in the Frobenius
	// norm, over its size. In KS about one block in sixty is worse, and pivoting
	// there is cheaper than the step of refinement that it usually saves.
	worstCondition = 2000
	// worstGrowth bounds the border's blocks against their size in the first
	// startNodes. Where a flow carries disturbances down a long domain, the band's
	// inverse grows exponentially along it, though the bordered matrix's does not.
	// Without pivoting the border grows with it, and all digits are lost.
	worstGrowth = 1e4
	startNodes  = 8
)

// errUpstream says that the border row grows. Exchanging rows cures only a
// growing border column, so the nodes must be taken in the other order.
var errUpstream = errors.New("elimination runs against the flow")

// borderGrowth holds the size of the border's blocks at the start.
type borderGrowth struct{ column, row float64 }

// at reports whether the border column and row have grown too much by node k.
func (g *borderGrowth) at(w *window, k int) (column, row bool) {
	if !w.Border {
		return false, false
	}
	right, below := kernel.Norm(w.dense(k, w.Nodes).Data), kernel.Norm(w.dense(w.Nodes, k).Data)
	if k < startNodes {
		g.column, g.row = max(g.column, right), max(g.row, below)
	}
	return right > worstGrowth*g.column, below > worstGrowth*g.row
}

// reverse starts again with the nodes in the opposite order, in the same memory.
func (w *window) reverse() {
	w.Reversed, w.spare = true, slices.Clone(w.allocated)
	clear(w.blocks)
}

// invertIfSafe inverts the pivot block k, unless it is ill-conditioned.
func (w *window) invertIfSafe(k int) bool {
	pivot, original := w.dense(k, k), w.blank()
	copy(original.Data, pivot.Data)
	safe := w.inverter.Invert(pivot) && kernel.Norm(pivot.Data)*kernel.Norm(original.Data) <= worstCondition*float64(w.Size)
	if !safe {
		copy(pivot.Data, original.Data)
	}
	w.spare = append(w.spare, original)
	return safe
}

// choosePivots brings to node k the rows that partial pivoting picks in block
// column k, and returns the exchanges, or nil if the column is singular. The
// border's rows are left out: they would fill the whole band.
func (w *window) choosePivots(k int, columns []int) []int {
	size, nodes := w.Size, min(w.Width+1, w.Nodes-k)
	var scratch kernel.Arena
	defer scratch.Release()
	panel := scratch.New(size, nodes*size)
	for i := range nodes {
		kernel.Transpose(panel.ColRange(i*size, (i+1)*size), w.dense(k+i, k))
	}
	chosen := w.inverter.Pivots(panel)
	if chosen == nil {
		return nil
	}
	// Each chosen row from further down takes the place of one that was not chosen.
	swaps := make([]int, size)
	incoming := slices.DeleteFunc(slices.Clone(chosen), func(r int) bool { return r < size })
	for r := range swaps {
		if swaps[r] = r; !slices.Contains(chosen, r) {
			swaps[r], incoming = incoming[0], incoming[1:]
		}
	}
	held, blocks := scratch.Floats(size), make([]kernel.Matrix, nodes)
	for _, j := range append([]int{k}, columns...) {
		for i := range blocks {
			blocks[i] = w.dense(k+i, j)
		}
		for r, other := range swaps {
			a, b := blocks[0].Row(r), blocks[other/size].Row(other%size)
			copy(held, a)
			copy(a, b)
			copy(b, held)
		}
	}
	return swaps
}
