//go:build !amd64 && !(js && wasm && shadowlab_simd)

package kernel

var fast = false

// The plain kernels stand in where there are no others.

func mulAddFast(c Matrix, alpha float64, a, b Matrix) { mulAddPlain(c, alpha, a, b) }

func mulVecAddFast(y []float64, alpha float64, a Matrix, x []float64) { mulVecAddPlain(y, alpha, a, x) }

func combineFast(c Matrix, alpha float64, a Matrix, beta float64, b Matrix) {
	combinePlain(c, alpha, a, beta, b)
}

func productAddFast(c Matrix, alpha float64, a, b Matrix) { productAddPlain(c, alpha, a, b) }
