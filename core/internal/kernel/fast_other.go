//go:build !amd64 && !(js && wasm && shadowlab_simd)

package kernel

const fastName = "plain"

var fast = false

// The plain kernels stand in where there are no others.
var (
	mulAddFast     = mulAddPlain
	mulVecAddFast  = mulVecAddPlain
	combineFast    = combinePlain
	productAddFast = productAddPlain
)
