//go:build js && wasm

// Command browser is the WebAssembly program: the page or one of its workers,
// as SHADOWLAB_ROLE says. One program serves as both because two would each
// carry Go's runtime, and double much of the download.
package main

import (
	"os"

	"example.com/shadowlab/app/internal/ui"
	"example.com/shadowlab/app/internal/worker"
)

func main() {
	if os.Getenv("SHADOWLAB_ROLE") == "worker" {
		worker.Serve()
	}
	ui.Run()
}
