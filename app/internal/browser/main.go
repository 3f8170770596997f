//go:build js && wasm

// Command browser is the WebAssembly program: the page or one of its workers,
// as SHADOWLAB_ROLE says. One program serves as both because two would each
// carry Go's runtime, and double much of the download.
package main

import (
	"os"
	"runtime"
	"runtime/debug"

	"example.com/shadowlab/app/internal/ui"
	"example.com/shadowlab/app/internal/worker"
)

func main() {
	if os.Getenv("SHADOWLAB_ROLE") == "worker" {
		collectLate(20) // WebAssembly memory never shrinks, and this heap is cheap to collect
		worker.Serve()
	}
	collectLate(100)
	ui.Run()
}

// collectLate puts the first garbage collection off until the heap has 32 MB, so that the
// first picture need not wait for it. Later ones come at the given growth.
func collectLate(percent int) {
	debug.SetGCPercent(800) // of the least heap, which is 4 MB
	runtime.AddCleanup(new([64]byte), func(percent int) { debug.SetGCPercent(percent) }, percent)
}
