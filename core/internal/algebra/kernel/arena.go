package kernel

import (
	"math/bits"
	"sync"
	"unsafe"
)

const (
	// chunkSize is the size of the blocks that small requests share.
	chunkSize = 1 << 18
	// stepBits sets the sizes of blocks: 2^stepBits to each doubling.
	stepBits = 4
)

// blocks holds released memory, one pool for each size.
var blocks [bits.UintSize << stepBits]sync.Pool

// blockFor returns the least size of block that holds n numbers, and its pool.
func blockFor(n int) (size int, pool *sync.Pool) {
	shift := bits.Len(uint(n-1)) - stepBits - 1
	steps := (n - 1) >> shift
	return (steps + 1) << shift, &blocks[shift<<stepBits+steps]
}

// Arena hands out zeroed memory that is given back all at once, so that one
// solve reuses the pages of the last. The zero Arena is ready to use, and a
// nil one allocates on the heap.
type Arena struct {
	held []*[]float64
	free []float64
}

// Floats returns n zeros, followed in capacity by zero padding.
func (a *Arena) Floats(n int) []float64 {
	size := Pad(n)
	if a == nil {
		return make([]float64, n, size)
	}
	var x []float64
	if size > chunkSize/4 {
		x = a.take(size)
	} else {
		if len(a.free) < size {
			a.free = a.take(chunkSize)
		}
		x, a.free = a.free, a.free[size:]
	}
	clear(x[:size])
	return x[:n:size]
}

func (a *Arena) take(n int) []float64 {
	size, pool := blockFor(n)
	block, reused := pool.Get().(*[]float64)
	if !reused {
		fresh := make([]float64, size)
		block = &fresh
	}
	a.held = append(a.held, block)
	return *block
}

// Complexes returns n complex zeros.
func (a *Arena) Complexes(n int) []complex128 { return AsComplex(a.Floats(2 * n)) }

// AsComplex views x as interleaved real and imaginary parts.
func AsComplex(x []float64) []complex128 {
	return unsafe.Slice((*complex128)(unsafe.Pointer(unsafe.SliceData(x))), len(x)/2)
}

// New returns a zero matrix.
func (a *Arena) New(rows, cols int) Matrix {
	return Matrix{Rows: rows, Cols: cols, Stride: Pad(cols), Data: a.Floats(rows * Pad(cols))}
}

// Square returns a zero block for a factorisation. Its rows are never a multiple of
// 512 bytes apart, since they would crowd into a few sets of the cache.
func (a *Arena) Square(size int) Matrix {
	width := Pad(size)
	if width%64 == 0 {
		width += Lanes
	}
	return a.New(size, width).ColRange(0, size)
}

// Release gives the memory back. Nothing taken from a may be used afterwards.
func (a *Arena) Release() {
	for _, block := range a.held {
		_, pool := blockFor(len(*block))
		pool.Put(block)
	}
	*a = Arena{}
}
