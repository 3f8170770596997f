package kernel

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

var fast = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// Strides are in bytes. fast_amd64.s describes each function.

//go:noescape
func mulAdd6(c, a, b *float64, width, depth, cStride, aStride, bStride int, alpha float64)

//go:noescape
func mulAdd1(c, a, b *float64, width, depth, bStride int, alpha float64)

//go:noescape
func mulVecAdd(y, a, x *float64, rows, width, aStride int, alpha float64)

//go:noescape
func combine(c, a, b *float64, rows, cols, cStride, aStride, bStride int, alpha, beta float64)

//go:noescape
func productAdd(c, a, b *float64, rows, cols, cStride, aStride, bStride int, alpha float64)

func (m Matrix) at(i, j int) *float64 { return unsafe.SliceData(m.Data[i*m.Stride+j : cap(m.Data)]) }

func mulAddFast(c Matrix, alpha float64, a, b Matrix) {
	// A slab of B this deep stays in the second-level cache.
	const slab = 128
	width := Pad(c.Cols)
	for k := 0; k < a.Cols; k += slab {
		depth, i := min(slab, a.Cols-k), 0
		for ; i+6 <= c.Rows; i += 6 {
			mulAdd6(c.at(i, 0), a.at(i, k), b.at(k, 0), width, depth, 8*c.Stride, 8*a.Stride, 8*b.Stride, alpha)
		}
		for ; i < c.Rows; i++ {
			mulAdd1(c.at(i, 0), a.at(i, k), b.at(k, 0), width, depth, 8*b.Stride, alpha)
		}
	}
}

func mulVecAddFast(y []float64, alpha float64, a Matrix, x []float64) {
	mulVecAdd(&y[0], a.at(0, 0), &x[0], len(y), len(x), 8*a.Stride, alpha)
}

func combineFast(c Matrix, alpha float64, a Matrix, beta float64, b Matrix) {
	combine(c.at(0, 0), a.at(0, 0), b.at(0, 0), c.Rows, c.Cols, 8*c.Stride, 8*a.Stride, 8*b.Stride, alpha, beta)
}

func productAddFast(c Matrix, alpha float64, a, b Matrix) {
	productAdd(c.at(0, 0), a.at(0, 0), b.at(0, 0), c.Rows, c.Cols, 8*c.Stride, 8*a.Stride, 8*b.Stride, alpha)
}
