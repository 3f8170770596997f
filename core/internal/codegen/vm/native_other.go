//go:build !(amd64 && unix) && !(js && wasm && shadowlab_simd)

package vm

// native is never made where there is no generator of machine code.
type native struct{}

func compileNative(*Program) *native { return nil }

func (*native) run([]float64, int) {}
