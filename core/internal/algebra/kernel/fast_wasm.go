//go:build js && wasm && shadowlab_simd

package kernel

import (
	"os"
	"unsafe"
)

// The page's shell sets this variable once it has linked simd.wat. Other wasm
// hosts lack the imports, hence the build tag.
var fast = os.Getenv("SHADOWLAB_SIMD") == "1"

// Strides and widths are in bytes. simd.wat describes each function.

//go:wasmimport shadowlab_kernel mulAdd
//go:noescape
func mulAdd(c, a, b *float64, rows, width, depth, cStride, aStride, bStride int32, alpha float64)

//go:wasmimport shadowlab_kernel mulVecAdd
//go:noescape
func mulVecAdd(y, a, x *float64, rows, width, aStride int32, alpha float64)

//go:wasmimport shadowlab_kernel combine
//go:noescape
func combine(c, a, b *float64, rows, width, cStride, aStride, bStride int32, alpha, beta float64)

//go:wasmimport shadowlab_kernel productAdd
//go:noescape
func productAdd(c, a, b *float64, rows, width, cStride, aStride, bStride int32, alpha float64)

func bytes(n int) int32 { return int32(8 * n) }

func (m Matrix) first() *float64 { return unsafe.SliceData(m.Data) }

func mulAddFast(c Matrix, alpha float64, a, b Matrix) {
	// A slab of B this deep stays in the second-level cache.
	const slab = 128
	for k := 0; k < a.Cols; k += slab {
		mulAdd(c.first(), &a.Data[k], &b.Data[k*b.Stride], int32(c.Rows), bytes(Pad(c.Cols)),
			bytes(min(slab, a.Cols-k)), bytes(c.Stride), bytes(a.Stride), bytes(b.Stride), alpha)
	}
}

func mulVecAddFast(y []float64, alpha float64, a Matrix, x []float64) {
	mulVecAdd(&y[0], a.first(), &x[0], int32(len(y)), bytes(len(x)), bytes(a.Stride), alpha)
}

func combineFast(c Matrix, alpha float64, a Matrix, beta float64, b Matrix) {
	combine(c.first(), a.first(), b.first(), int32(c.Rows), bytes(c.Cols),
		bytes(c.Stride), bytes(a.Stride), bytes(b.Stride), alpha, beta)
}

func productAddFast(c Matrix, alpha float64, a, b Matrix) {
	productAdd(c.first(), a.first(), b.first(), int32(c.Rows), bytes(c.Cols),
		bytes(c.Stride), bytes(a.Stride), bytes(b.Stride), alpha)
}
