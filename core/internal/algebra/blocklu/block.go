package blocklu

import "example.com/shadowlab/core/internal/algebra/kernel"

// Block is Scale times Dense, or Scale times the identity if Dense is empty.
// The zero Block is the zero matrix.
type Block struct {
	Scale float64
	Dense kernel.Matrix
}

// IsDense says whether the block has a matrix of its own.
func (b Block) IsDense() bool { return b.Dense.Rows > 0 }

// subtractFrom computes y −= B x, or y −= Bᵀ x, for padded vectors.
func (b Block) subtractFrom(y, x []float64, transpose bool) {
	switch {
	case !b.IsDense():
		kernel.AddScaled(y, -b.Scale, x)
	case transpose:
		kernel.MulTransVecAdd(y, -b.Scale, b.Dense, x)
	default:
		kernel.MulVecAdd(y, -b.Scale, b.Dense, x)
	}
}

// window holds the blocks that elimination has touched but not finished with.
// A block is assembled on first use, while it is about to be in cache anyway.
type window struct {
	Matrix
	arena  *kernel.Arena
	blocks map[[2]int]Block
	// Of the matrices allocated, the spare ones are free.
	allocated, spare []kernel.Matrix
	inverter         *kernel.Inverter
}

func (w *window) blank() kernel.Matrix {
	if len(w.spare) == 0 {
		w.allocated = append(w.allocated, w.arena.Square(w.Size))
		return w.allocated[len(w.allocated)-1]
	}
	m := w.spare[len(w.spare)-1]
	w.spare = w.spare[:len(w.spare)-1]
	m.Zero()
	return m
}

// take removes the block (i, j) from the window.
func (w *window) take(i, j int) Block {
	if b, ok := w.blocks[[2]int{i, j}]; ok {
		delete(w.blocks, [2]int{i, j})
		return b
	}
	if max(i, j) < w.Nodes && max(i-j, j-i) > w.Width {
		return Block{}
	}
	return w.Block(w.node(i), w.node(j), w.blank)
}

// node returns the node that is eliminated in the given place.
func (w *window) node(place int) int {
	if w.Reversed && place < w.Nodes {
		return w.Nodes - 1 - place
	}
	return place
}

// dense returns the block (i, j) as a matrix to update in place.
func (w *window) dense(i, j int) kernel.Matrix {
	b := w.take(i, j)
	if !b.IsDense() {
		scale := b.Scale
		b = Block{Scale: 1, Dense: w.blank()}
		for k := range w.Size {
			b.Dense.Row(k)[k] = scale
		}
	}
	w.blocks[[2]int{i, j}] = b
	return b.Dense
}

// after lists the block rows or columns from k+1 to k+reach, and the border.
func (w *window) after(k, reach int) []int {
	list := make([]int, 0, reach+1)
	for i := k + 1; i <= k+reach && i < w.Nodes; i++ {
		list = append(list, i)
	}
	if w.Border {
		list = append(list, w.Nodes)
	}
	return list
}
