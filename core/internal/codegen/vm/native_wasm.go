//go:build js && shadowlab_simd

package vm

import (
	"os"
	"runtime"
)

// The page's shell compiles and keeps the modules: see web/shell/run.js. It returns a
// negative number for one that the browser refuses.

//go:wasmimport shadowlab_vm compile
//go:noescape
func compileModule(module *byte, length int32) (id int32)

//go:wasmimport shadowlab_vm run
//go:noescape
func runModule(id int32, memory *float64, times int32)

//go:wasmimport shadowlab_vm release
func releaseModule(id int32)

// native is a module that the shell holds.
type native struct{ id int32 }

func compileNative(p *Program) *native {
	if os.Getenv("SHADOWLAB_SIMD") != "1" {
		return nil
	}
	module := p.Module()
	n := &native{compileModule(&module[0], int32(len(module)))}
	if n.id < 0 {
		return nil
	}
	runtime.AddCleanup(n, func(id int32) { releaseModule(id) }, n.id)
	return n
}

func (n *native) run(memory []float64, times int) {
	runModule(n.id, &memory[0], int32(times))
	runtime.KeepAlive(n)
}
